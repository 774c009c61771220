//! Reading the JSON that Shadertoy's export button or its API gives. The two spell some keys differently.

use serde_json::Value;

use crate::document::{Source, normalize_line_ends};
use crate::field::{Edge, Filter};
use crate::glsl::channels::{Channel, Channels, Feed, PassId, Shape};
use crate::glsl::problem::Span;
use crate::scene::Diagnostic;

/// The ids of the buffers A to D, in the API and in an export.
const BUFFER_IDS: [[&str; 2]; 4] = [
    ["257", "4dXGR8"],
    ["258", "XsXGR8"],
    ["259", "4sXGR8"],
    ["260", "XdfGR8"],
];
const MAX_TABS: usize = 16;

#[derive(Clone, Copy, PartialEq)]
pub enum TabKind {
    Common,
    Buffer,
    Image,
}

pub struct Tab {
    pub kind: TabKind,
    /// This is our own, and not the file's.
    pub name: String,
    pub code: String,
    pub channels: Channels,
}

pub struct Shadertoy {
    /// There is exactly one `Image` among them.
    pub tabs: Vec<Tab>,
    pub title: String,
    pub author: String,
    pub id: String,
    /// What the file has that is left out.
    pub warnings: Vec<String>,
}

#[derive(Debug, thiserror::Error)]
pub enum JsonError {
    #[error("this is not valid JSON: {}", .0.to_string().split(" at line ").next().unwrap_or_default())]
    Syntax(#[from] serde_json::Error),
    #[error("this is not a shader from Shadertoy, as it has no `renderpass`")]
    NotShadertoy,
    #[error("Shadertoy answered with an error, and no shader: {0}")]
    Refused(String),
    #[error("the shader {0}")]
    Malformed(String),
}

impl JsonError {
    pub fn in_file(self, source: &Source) -> Diagnostic {
        let Self::Syntax(error) = &self else {
            return Diagnostic::about(&source.origin.name(), self.to_string());
        };
        let (text, line) = (&source.text, error.line().max(1));
        let line_start: usize = text
            .split_inclusive('\n')
            .take(line - 1)
            .map(str::len)
            .sum();
        let at = text.floor_char_boundary(line_start + error.column().saturating_sub(1));
        Diagnostic::at(source, at..at, line, self.to_string())
    }
}

impl Shadertoy {
    pub fn parse(text: &str) -> Result<Self, JsonError> {
        let document: Value = serde_json::from_str(text)?;
        if let Some(error) = document["Error"].as_str() {
            return Err(JsonError::Refused(error.into()));
        }
        let list = document.as_array().or(document["shaders"].as_array());
        let first = list.and_then(|list| list.first()).unwrap_or(&document);
        let shader = first.get("Shader").unwrap_or(first);
        let passes = shader["renderpass"]
            .as_array()
            .ok_or(JsonError::NotShadertoy)?;
        if passes.len() > MAX_TABS {
            return Err(JsonError::Malformed(format!(
                "has more than {MAX_TABS} tabs"
            )));
        }
        let mut warnings = Vec::new();
        if let Some(count @ 2..) = list.map(Vec::len) {
            warnings.push(format!(
                "the file has {count} shaders, and only the first is used"
            ));
        }
        let mut kept = Vec::new();
        for (index, pass) in passes.iter().enumerate() {
            match text_of(&pass["type"]).as_str() {
                // The API lists the tabs of a few shaders twice.
                _ if passes[..index].contains(pass) => {}
                "common" => kept.push((TabKind::Common, pass)),
                "buffer" => kept.push((TabKind::Buffer, pass)),
                "image" => kept.push((TabKind::Image, pass)),
                "sound" => {
                    warnings.push("there is no sound here, so the Sound tab is left out".into())
                }
                // A channel that reads it has a warning of its own.
                "cubemap" => {}
                other => warnings.push(format!("a tab of the unknown type `{other}` is left out")),
            }
        }
        let info = |key: &str| text_of(&shader["info"][key]);
        Ok(Self {
            tabs: read_tabs(&kept)?,
            title: info("name"),
            author: info("username"),
            id: info("id"),
            warnings,
        })
    }

    pub fn numbered(&self) -> impl Iterator<Item = (PassId, &Tab)> {
        (0..).map(pass_of_tab).zip(&self.tabs)
    }

    pub fn common(&self) -> impl Iterator<Item = (PassId, &Tab)> {
        self.numbered()
            .filter(|(_, tab)| tab.kind == TabKind::Common)
    }

    pub fn buffers(&self) -> impl Iterator<Item = (PassId, &Tab)> {
        self.numbered()
            .filter(|(_, tab)| tab.kind == TabKind::Buffer)
    }

    pub fn picture(&self) -> (PassId, &Tab) {
        let image = self.numbered().find(|(_, tab)| tab.kind == TabKind::Image);
        image.expect("parsing has checked that there is one")
    }
}

/// The JSON itself is file 0, and its tabs follow.
fn pass_of_tab(index: usize) -> PassId {
    PassId::of_file(index as u32 + 1)
}

/// Ids are numbers in one spelling and strings in the other, and so are truths.
fn text_of(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Number(_) | Value::Bool(_) => value.to_string(),
        _ => String::new(),
    }
}

/// A usual buffer's letter, or else the id as it is.
fn buffer_key(id: &Value) -> String {
    let id = text_of(id);
    let known = ('A'..).zip(BUFFER_IDS).find(|(_, ids)| ids.contains(&&*id));
    known.map_or(format!("id {id}"), |(letter, _)| letter.into())
}

fn read_tabs(passes: &[(TabKind, &Value)]) -> Result<Vec<Tab>, JsonError> {
    let malformed = |fault: &str| Err(JsonError::Malformed(fault.into()));
    match passes
        .iter()
        .filter(|(kind, _)| *kind == TabKind::Image)
        .count()
    {
        0 => return malformed("has no Image tab, so it draws nothing"),
        1 => {}
        _ => return malformed("has more than one Image tab"),
    }
    let key_of = |&(kind, pass): &(TabKind, &Value)| {
        let id = pass["outputs"][0]
            .get("id")
            .filter(|_| kind == TabKind::Buffer);
        id.map(buffer_key)
    };
    let keys: Vec<Option<String>> = passes.iter().map(key_of).collect();
    let mut tabs: Vec<Tab> = Vec::new();
    for (index, &(kind, pass)) in passes.iter().enumerate() {
        if keys[index].is_some() && keys[..index].contains(&keys[index]) {
            return malformed("has two buffers with one id");
        }
        let name = match (kind, &keys[index]) {
            (TabKind::Image, _) => "Image".into(),
            (TabKind::Common, _) if tabs.iter().all(|tab| tab.kind != kind) => "Common".into(),
            (TabKind::Common, _) => format!("Common {}", index + 1),
            (TabKind::Buffer, Some(letter)) if letter.len() == 1 => format!("Buffer {letter}"),
            (TabKind::Buffer, _) => format!("Buffer {}", index + 1),
        };
        let Some(code) = pass["code"].as_str() else {
            return malformed(&format!("has no code in its {name} tab"));
        };
        let mut channels = Channels::new();
        for input in pass["inputs"].as_array().into_iter().flatten() {
            let Some(number @ 0..=3) = input["channel"].as_u64() else {
                return malformed(&format!(
                    "has an input in its {name} tab whose channel is not 0 to 3"
                ));
            };
            let span = Span::new(pass_of_tab(index).file, 0..0);
            channels.insert(number as u8, read_channel(input, &keys, span));
        }
        let code = normalize_line_ends(code).replace('\0', " ");
        tabs.push(Tab {
            kind,
            name,
            code,
            channels,
        });
    }
    Ok(tabs)
}

/// `keys` has the key of each tab that is a buffer.
fn read_channel(input: &Value, keys: &[Option<String>], span: Span) -> Channel {
    let either = |api: &str, export: &str| text_of(input.get(api).unwrap_or(&input[export]));
    let remote = || Feed::remote(&either("src", "filepath"));
    let (feed, shape) = match either("ctype", "type").as_str() {
        "buffer" => {
            let tab = keys
                .iter()
                .position(|key| *key == Some(buffer_key(&input["id"])));
            (
                tab.map_or(Feed::Nothing, |tab| Feed::Pass(pass_of_tab(tab))),
                Shape::Flat,
            )
        }
        "texture" => (remote(), Shape::Flat),
        "volume" => (remote(), Shape::Volume),
        "cubemap" => (Feed::Unavailable("cube map"), Shape::Cube),
        "music" | "musicstream" => (Feed::Unavailable("sound"), Shape::Flat),
        "mic" => (Feed::Unavailable("microphone"), Shape::Flat),
        other => {
            let kind = Feed::UNAVAILABLE.into_iter().find(|kind| *kind == other);
            (kind.map_or(Feed::Nothing, Feed::Unavailable), Shape::Flat)
        }
    };
    // What the file leaves out is as Shadertoy sets it at first.
    let is_buffer = matches!(feed, Feed::Pass(_));
    let setting =
        |key: &str, for_buffer: &str, for_others: &str| match text_of(&input["sampler"][key]) {
            text if text.is_empty() => {
                String::from(if is_buffer { for_buffer } else { for_others })
            }
            text => text,
        };
    let filter = setting("filter", "linear", "mipmap");
    Channel {
        feed,
        shape,
        filter: if filter == "nearest" {
            Filter::Nearest
        } else {
            Filter::Linear
        },
        has_mips: Some(filter == "mipmap"),
        edge: if setting("wrap", "clamp", "repeat") == "repeat" {
            Edge::Wrap
        } else {
            Edge::Clamp
        },
        is_upright: is_buffer || setting("vflip", "true", "true") == "true",
        span,
        caveat: None,
    }
}
