//! Reading and writing `#iChannel0`, as VS Code's Shader Toy has it.

use std::path::Path;

use super::channel::{Channel, Channels, Feed, PassId, Shape};
use crate::document::{has_ending, is_shader};
use crate::field::{Edge, Filter};
use crate::glsl::problem::Result;
use crate::glsl::syntax::scanner::Kind;
use crate::glsl::syntax::{Files, Token};

const SETTINGS: [&str; 5] = ["MinFilter", "MagFilter", "WrapMode", "Type", "VFlip"];
const MAG_FILTERS: [(&str, Filter); 2] = [("Linear", Filter::Linear), ("Nearest", Filter::Nearest)];
const MIN_FILTERS: [(&str, (Filter, bool)); 6] = [
    ("Linear", (Filter::Linear, false)),
    ("Nearest", (Filter::Nearest, false)),
    ("LinearMipMapLinear", (Filter::Linear, true)),
    ("LinearMipMapNearest", (Filter::Linear, true)),
    ("NearestMipMapLinear", (Filter::Nearest, true)),
    ("NearestMipMapNearest", (Filter::Nearest, true)),
];
const EDGES: [(&str, Edge); 3] = [
    ("Repeat", Edge::Wrap),
    ("Clamp", Edge::Clamp),
    ("Mirror", Edge::Mirror),
];
const SHAPES: [(&str, Shape); 3] = [
    ("Texture2D", Shape::Flat),
    ("Texture3D", Shape::Volume),
    ("CubeMap", Shape::Cube),
];
const FLIPS: [(&str, bool); 2] = [("true", true), ("false", false)];
const MEDIA: [(&str, [&str; 4]); 2] = [
    ("sound", ["mp3", "ogg", "wav", "flac"]),
    ("video", ["mp4", "webm", "ogv", "mov"]),
];

/// Each line is a directive's tokens after the `#`. `pass` is the one that has them.
pub fn read(lines: &[Vec<Token>], pass: PassId, files: &mut Files) -> Result<Channels> {
    let mut channels = Channels::new();
    // A sampler has one filter here, and what is seen up close matters most.
    let is_magnifying = |line: &&Vec<Token>| line.iter().any(|token| token.is("MagFilter"));
    let (last, first): (Vec<_>, Vec<_>) = lines.iter().partition(is_magnifying);
    for line in first.into_iter().chain(last) {
        let (name, rest) = (&line[0], &line[1..]);
        let number = name.text["iChannel".len()..]
            .parse()
            .ok()
            .filter(|&it: &u8| it < 10);
        let malformed = || {
            let hint = "write `#iChannel0 \"file://wood.png\"` or `#iChannel0::WrapMode \"Clamp\"`, with a number from 0 to 9";
            name.span.problem("this channel cannot be read").hint(hint)
        };
        let new = || Channel::new(Feed::Nothing, name.span);
        let channel = channels
            .entry(number.ok_or_else(malformed)?)
            .or_insert_with(new);
        match rest {
            [value] if value.kind == Kind::String => {
                (channel.feed, channel.span) = (feed(value, pass, files)?, value.span);
                if channel.feed.is_volume() {
                    channel.shape = Shape::Volume;
                }
            }
            [a, b, setting, value] if a.is(":") && b.is(":") => set(channel, setting, value)?,
            _ => return Err(malformed()),
        }
    }
    Ok(channels)
}

fn unquoted(token: &Token) -> &str {
    token.text.trim_matches('"')
}

fn file_name(token: &Token) -> &str {
    let text = unquoted(token);
    text.strip_prefix("file://").unwrap_or(text)
}

fn feed(value: &Token, pass: PassId, files: &mut Files) -> Result<Feed> {
    let (text, name) = (unquoted(value), file_name(value));
    let medium = MEDIA
        .iter()
        .find(|(_, endings)| has_ending(Path::new(name), endings));
    let kind = Feed::UNAVAILABLE.into_iter().find(|kind| *kind == text);
    Ok(match kind.or(medium.map(|&(kind, _)| kind)) {
        Some(kind) => Feed::Unavailable(kind),
        None if name == "self" => Feed::Pass(pass),
        None if name.contains("://") => Feed::remote(name),
        None if is_shader(Path::new(name)) => Feed::Pass(pass_named(value, files)?),
        None => Feed::Image(name.into()),
    })
}

pub fn pass_named(value: &Token, files: &mut Files) -> Result<PassId> {
    files
        .open_pass(file_name(value), value.span)
        .map(PassId::of_file)
}

fn set(channel: &mut Channel, setting: &Token, value: &Token) -> Result<()> {
    match setting.text.as_str() {
        "MinFilter" => {
            let (filter, has_mips) = choice(value, &MIN_FILTERS)?;
            (channel.filter, channel.has_mips) = (filter, Some(has_mips));
        }
        "MagFilter" => channel.filter = choice(value, &MAG_FILTERS)?,
        "WrapMode" => channel.edge = choice(value, &EDGES)?,
        "Type" => channel.shape = choice(value, &SHAPES)?,
        "VFlip" => channel.is_upright = choice(value, &FLIPS)?,
        other => {
            let problem = setting
                .span
                .problem(format!("a channel has no setting `{other}`"));
            let all = format!("it has {}", SETTINGS.join(", "));
            return Err(problem.suggest(other, SETTINGS).or_hint(Some(all)));
        }
    }
    Ok(())
}

fn choice<T: Copy>(value: &Token, choices: &[(&str, T)]) -> Result<T> {
    let found = choices
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(unquoted(value)));
    found.map(|&(_, it)| it).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
        let problem = value
            .span
            .problem(format!("this setting cannot be `{}`", unquoted(value)));
        problem.hint(format!("it can be {}", names.join(", ")))
    })
}

/// Returns the lines that [`read`] makes this channel of. `address` is what it reads.
pub fn write(number: u8, channel: &Channel, address: &str) -> String {
    fn name_of<T: PartialEq>(choices: &[(&'static str, T)], value: T) -> &'static str {
        let found = choices.iter().find(|(_, it)| *it == value);
        found.map_or("", |(name, _)| name)
    }
    let (filter, has_mips) = (channel.filter, channel.has_mips == Some(true));
    let is_read = !matches!(channel.feed, Feed::Unavailable(_));
    let settings = [
        (
            "Type",
            name_of(&SHAPES, channel.shape),
            channel.shape != Shape::Flat,
        ),
        (
            "MinFilter",
            name_of(&MIN_FILTERS, (filter, has_mips)),
            is_read,
        ),
        (
            "MagFilter",
            name_of(&MAG_FILTERS, filter),
            is_read && filter != Filter::Linear,
        ),
        ("WrapMode", name_of(&EDGES, channel.edge), is_read),
        ("VFlip", "false", is_read && !channel.is_upright),
    ];
    let mut lines = format!("#iChannel{number} \"{address}\"\n");
    for (setting, value, _) in settings.into_iter().filter(|&(.., is_needed)| is_needed) {
        lines += &format!("#iChannel{number}::{setting} \"{value}\"\n");
    }
    lines
}
