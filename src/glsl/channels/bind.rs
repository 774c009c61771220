//! Finding the image or the buffer for each of a pass's samplers.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::channel::{Channel, Channels, Feed, PassId, Shape, remote_file};
use crate::field::{BufferId, Sampling, TextureId};
use crate::glsl::formulas::{Binding, Sampler};
use crate::glsl::inputs;
use crate::glsl::problem::{Problem, Result, Span};
use crate::glsl::syntax::scanner::{Kind, scan};
use crate::glsl::syntax::{Files, Token};
use crate::glsl::types::Type;
use crate::images::{Bitmap, Generated, is_image_name};
use crate::scene::Settings;

/// Shadertoy's sheet of letters. A fractal in its place would cover the picture in blots.
const FONT: &str = "08b42b43ae9d";

/// All the passes of a shader share one.
pub struct Binder {
    settings: Settings,
    /// The passes that are read as buffers, in the order of their ids, and where each is first named.
    buffers: Vec<(PassId, Span)>,
    /// The names after `--texture` that have found a sampler.
    used_options: BTreeSet<String>,
}

/// What a channel turns out to hold.
enum Found {
    Image(Bitmap),
    Buffer(BufferId),
    Black,
}

impl Binder {
    pub fn new(settings: &Settings) -> Self {
        Self {
            settings: settings.clone(),
            buffers: Vec::new(),
            used_options: BTreeSet::new(),
        }
    }

    pub fn pass_of(&self, BufferId(id): BufferId) -> PassId {
        self.buffers[usize::from(id) - 1].0
    }

    pub fn first_buffer_use(&self) -> Option<Span> {
        Some(self.buffers.first()?.1)
    }

    pub fn used_options(&self) -> impl Iterator<Item = &str> {
        self.used_options.iter().map(String::as_str)
    }

    /// Returns Shadertoy's channels, and then the samplers that `tokens` declare.
    pub fn bind(
        &mut self,
        pass: PassId,
        tokens: &[Token],
        mut channels: Channels,
        files: &mut Files,
    ) -> Result<Vec<Sampler>> {
        for number in 0..4 {
            let unset = || Channel::new(Feed::Nothing, Span::default());
            channels.entry(number).or_insert_with(unset);
        }
        let named = |(number, channel)| (format!("iChannel{number}"), channel);
        let mut all: Vec<(String, Channel)> = channels.into_iter().map(named).collect();
        for (name, shape) in declared_samplers(tokens) {
            let channel = Channel {
                shape,
                ..Channel::new(feed_of_declaration(name, pass, files), name.span)
            };
            match all.iter_mut().find(|(known, _)| name.is(known)) {
                Some((_, known)) if known.feed == Feed::Nothing => *known = channel,
                Some(_) => {}
                None => all.push((name.text.to_string(), channel)),
            }
        }
        let samplers = all.into_iter();
        samplers
            .map(|(name, channel)| self.sampler(name, &channel, files))
            .collect()
    }

    fn sampler(&mut self, name: String, channel: &Channel, files: &mut Files) -> Result<Sampler> {
        let (found, warning) = self.find(&name, channel, files)?;
        let sampling = |texture| Sampling {
            texture,
            filter: channel.filter,
            edge: channel.edge,
        };
        let binding = match found {
            Found::Image(Bitmap { texels, .. }) => {
                let id = TextureId::of_image(&texels);
                let id = id.map_err(|limit| channel.span.problem(limit.to_string()))?;
                Some(Binding {
                    sampling: sampling(id),
                    channels: texels.planes.len(),
                    size: [texels.size.width as f64, texels.size.height as f64].into(),
                    has_mips: channel.has_mips.unwrap_or(true),
                    is_upright: channel.is_upright,
                })
            }
            Found::Buffer(id) => Some(Binding {
                sampling: sampling(TextureId::Buffer(id)),
                channels: 4,
                size: inputs::picture_size(),
                has_mips: channel.has_mips.unwrap_or(false),
                is_upright: true,
            }),
            Found::Black => None,
        };
        Ok(Sampler {
            name,
            ty: channel.shape.sampler_type(),
            binding,
            warning,
        })
    }

    /// Also returns what the user must be told if the sampler is read.
    fn find(
        &mut self,
        name: &str,
        channel: &Channel,
        files: &mut Files,
    ) -> Result<(Found, Option<Problem>)> {
        let (span, cache) = (channel.span, self.settings.images().clone());
        let black = |problem: Problem| Ok((Found::Black, Some(problem)));
        let unavailable = |kind: &str| {
            black(span.problem(format!("there is no {kind} here, so its channel is black")))
        };
        let image = |file: &str, read: std::result::Result<Bitmap, _>| {
            let cannot_read =
                |cause| span.problem(format!("cannot read the image `{file}`: {cause}"));
            let bitmap: Bitmap = read.map_err(cannot_read)?;
            let caveat = bitmap
                .caveat
                .as_ref()
                .map(|it| span.problem(format!("`{file}` {it}")));
            Ok((Found::Image(bitmap), caveat))
        };
        let generated = match &channel.feed {
            Feed::Remote(file) => Generated::for_file(file),
            _ => None,
        };
        match (channel.shape, generated) {
            (Shape::Cube, _) => return unavailable("cube map"),
            (Shape::Volume, Some(noise @ Generated::Volume(_))) => {
                return Ok((Found::Image(cache.generated(noise)), None));
            }
            (Shape::Volume, _) => return unavailable("3D texture but Shadertoy's noise"),
            (Shape::Flat, _) => {}
        }
        if let Some(path) = self.given_for(name, &channel.feed) {
            let read = cache.file(&path, None, files.imports_mut());
            return image(&path.display().to_string(), read);
        }
        let origin = files.origin(span.file).clone();
        match &channel.feed {
            Feed::Nothing => {
                let hint = format!("give it one with `--texture {name}=FILE`");
                black(
                    span.problem(format!("`{name}` has no image, so it is black"))
                        .hint(hint),
                )
            }
            Feed::Unavailable(kind) => unavailable(kind),
            Feed::Pass(pass) => Ok((Found::Buffer(self.buffer_of(*pass, span)?), None)),
            Feed::Image(file) => image(
                file,
                cache.named_by(&origin, file, None, files.imports_mut()),
            ),
            Feed::Remote(file) => {
                if let Some(path) = remote_file(origin.folder(), file) {
                    return image(file, cache.file(&path, None, files.imports_mut()));
                }
                files.watch_for(&origin.folder().join(file));
                let missing = |kind: &str, instead: &str| {
                    let short: String = file.chars().take(8).collect();
                    let hint = format!(
                        "put a file of that name beside the shader, or give one with `--texture {short}=FILE`"
                    );
                    span.problem(format!("the {kind} `{file}` is missing, so {instead}"))
                        .hint(hint)
                };
                match generated {
                    Some(noise) => Ok((Found::Image(cache.generated(noise)), None)),
                    None if file.starts_with(FONT) => {
                        black(missing("font", "its channel is black"))
                    }
                    None => {
                        let stand_in = Found::Image(cache.generated(Generated::StandIn));
                        Ok((
                            stand_in,
                            Some(missing("picture", "a fractal stands in for it")),
                        ))
                    }
                }
            }
        }
    }

    /// The command line names a sampler, its number, or the start of a remote file's name. It
    /// replaces anything but a pass.
    fn given_for(&mut self, name: &str, feed: &Feed) -> Option<PathBuf> {
        let number = name.strip_prefix("iChannel").or(name.strip_prefix("u_tex"));
        let is_meant = |given: &str| match feed {
            Feed::Pass(_) => false,
            Feed::Remote(file) if given.len() >= 4 && file.starts_with(given) => true,
            _ => given == name || Some(given) == number,
        };
        let options = &self.settings.shader_options().textures;
        let mut meant = options.iter().filter(|(given, _)| is_meant(given));
        self.used_options
            .extend(meant.clone().map(|(given, _)| given.clone()));
        meant.next_back().map(|(_, path)| path.clone())
    }

    fn buffer_of(&mut self, pass: PassId, span: Span) -> Result<BufferId> {
        let (known, BufferId(limit)) = (
            self.buffers.iter().position(|it| it.0 == pass),
            BufferId::LAST,
        );
        let index = known.unwrap_or(self.buffers.len()) as u8;
        if index == limit {
            return Err(span.problem(format!("the shader passed the limit of {limit} buffers")));
        }
        self.buffers.extend(known.is_none().then_some((pass, span)));
        Ok(BufferId(index + 1))
    }
}

/// The names that are declared as `uniform sampler2D a, b;`. An array of samplers gets no images.
fn declared_samplers(tokens: &[Token]) -> Vec<(&Token, Shape)> {
    let mut found = Vec::new();
    for statement in tokens.split(|token| matches!(token.text.as_str(), ";" | "{" | "}")) {
        let shape_of = |token: &Token| {
            let mut shapes = [Shape::Flat, Shape::Volume, Shape::Cube].into_iter();
            let ty = Type::named(&token.text)?;
            shapes.find(|shape| shape.sampler_type() == ty)
        };
        let declaration = statement.iter().skip_while(|token| !token.is("uniform"));
        let mut rest = declaration.skip_while(|token| shape_of(token).is_none());
        if let Some(shape) = rest.next().and_then(shape_of) {
            found.extend(
                rest.filter(|token| token.is_word())
                    .map(|name| (name, shape)),
            );
        }
    }
    found
}

/// glslViewer's names stand for the file's own passes. Any other sampler may name its image in a comment.
fn feed_of_declaration(name: &Token, pass: PassId, files: &Files) -> Feed {
    if files.is_sealed() {
        return Feed::Nothing;
    }
    let section = [("u_buffer", false), ("u_doubleBuffer", true)]
        .into_iter()
        .find_map(|(prefix, is_double)| {
            Some((is_double, name.text.strip_prefix(prefix)?.parse().ok()?))
        });
    let buffer = PassId { section, ..pass };
    if buffer.macro_name().is_some_and(|it| files.has_word(&it)) {
        return Feed::Pass(buffer);
    }
    let after = &files.text(name.span.file)[name.span.range().end..];
    let line: Vec<_> = scan(after).take(2).collect();
    let comment = match line[..] {
        [end, comment] if end.text == ";" && comment.kind == Kind::Comment => comment.text,
        _ => return Feed::Nothing,
    };
    let text = comment
        .trim_start_matches(['/', '*'])
        .trim_end_matches("*/")
        .trim();
    let file = text.trim_matches('"');
    // A remark that happens to end in a file's name has spaces, which a name may have only in quotes.
    if file == text && text.contains(' ') || !is_image_name(Path::new(file)) {
        Feed::Nothing
    } else if file.contains("://") {
        Feed::remote(file)
    } else {
        Feed::Image(file.into())
    }
}
