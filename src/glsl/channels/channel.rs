//! What a sampler is asked to read, and how.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::field::{Edge, Filter};
use crate::glsl::problem::{Problem, Span};
use crate::glsl::types::Type;
use crate::images::Generated;

/// One pass of a shader.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PassId {
    /// This is an index into the shader's files.
    pub file: u32,
    /// glslViewer keeps all passes in one file, and compiles each with a macro of its own, such as
    /// `BUFFER_0`. This says whether it is a `DOUBLE_BUFFER`, and has its number.
    pub section: Option<(bool, u8)>,
}

impl PassId {
    pub fn of_file(file: u32) -> Self {
        Self {
            file,
            section: None,
        }
    }

    pub fn macro_name(self) -> Option<String> {
        let (is_double, number) = self.section?;
        let prefix = if is_double { "DOUBLE_" } else { "" };
        Some(format!("{prefix}BUFFER_{number}"))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Feed {
    Nothing,
    /// The path is relative to the file that names it.
    Image(String),
    /// The name of a file on Shadertoy or at another address. Nothing is ever downloaded.
    Remote(String),
    Pass(PassId),
    /// One of [`Feed::UNAVAILABLE`].
    Unavailable(&'static str),
}

impl Feed {
    pub const UNAVAILABLE: [&str; 6] = [
        "keyboard",
        "sound",
        "microphone",
        "video",
        "webcam",
        "cube map",
    ];

    /// Only the last part of an address counts, and only its plain characters, so that it can
    /// name nothing but a file beside the shader.
    pub fn remote(address: &str) -> Self {
        let path = address.split(['?', '#']).next().unwrap_or_default();
        let name = path.rsplit(['/', '\\']).next().unwrap_or_default();
        let is_plain = |c: char| c.is_alphanumeric() || " ._-".contains(c);
        let name: String = name.chars().filter(|&c| is_plain(c)).take(120).collect();
        Self::Remote(name.trim_start_matches('.').into())
    }

    /// Whether it is one of Shadertoy's two 3D noises.
    pub fn is_volume(&self) -> bool {
        matches!(self, Self::Remote(file) if matches!(Generated::for_file(file), Some(Generated::Volume(_))))
    }
}

/// Finds a remote file's copy in `folder`. A link that leads out of the folder does not count.
pub fn remote_file(folder: &Path, name: &str) -> Option<PathBuf> {
    let path = folder.join(name);
    let target = path.canonicalize().ok().filter(|it| it.is_file())?;
    let inside = Path::new(".").join(folder).canonicalize().ok()?;
    target.starts_with(inside).then_some(path)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Flat,
    Volume,
    Cube,
}

impl Shape {
    pub fn sampler_type(self) -> Type {
        Type::Sampler(match self {
            Self::Flat => "sampler2D",
            Self::Volume => "sampler3D",
            Self::Cube => "samplerCube",
        })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Channel {
    pub feed: Feed,
    pub shape: Shape,
    pub filter: Filter,
    /// Unless it is given, an image has mip levels and a buffer has none.
    pub has_mips: Option<bool>,
    pub edge: Edge,
    /// Whether (0, 0) is an image's lower left corner, and not its upper left one.
    pub is_upright: bool,
    /// Where it is asked for.
    pub span: Span,
    /// What is asked of it and cannot be done.
    pub caveat: Option<Problem>,
}

impl Channel {
    pub fn new(feed: Feed, span: Span) -> Self {
        Self {
            feed,
            shape: Shape::Flat,
            filter: Filter::Linear,
            has_mips: None,
            edge: Edge::Wrap,
            is_upright: true,
            span,
            caveat: None,
        }
    }
}

/// A pass's channels, by the number after `iChannel`.
pub type Channels = BTreeMap<u8, Channel>;
