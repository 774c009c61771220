//! Where an export goes, in which format, and which frames of it.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::Depth;
use super::formats::gif::{MAX_GIF_FPS, MAX_GIF_SIDE};
use crate::picture::Size;
use crate::system::fresh_name;

#[derive(Debug, thiserror::Error)]
pub enum OutputError {
    #[error(
        "cannot tell the format of `{0}`: end it in .png, .exr, .npy, .r16, .raw, .gif or .y4m"
    )]
    UnknownFormat(PathBuf),
    #[error(
        "`{0}` holds one frame; for an animation use a .gif, a name such as frame-%04d.png, or -"
    )]
    OneFrame(PathBuf),
    #[error("--depth 16 is for PNG files; .r16 and .raw always have 16 bits")]
    Depth,
    #[error("the limit for a GIF is {MAX_GIF_SIDE} pixels a side")]
    GifTooLarge,
    #[error("a GIF plays at most {MAX_GIF_FPS} frames a second")]
    GifTooFast,
    #[error("--frames needs --duration, the length of the whole animation")]
    FramesWithoutDuration,
    #[error("--frames starts at {first}, but the animation has only frames 0..{whole}")]
    FramesBeyondEnd { first: u64, whole: u64 },
}

/// A still is an animation of one frame.
#[derive(Clone, Debug)]
pub struct Timing {
    pub duration: Option<f64>,
    pub fps: f64,
    /// The number of frames in the whole animation.
    pub whole: u64,
    /// Those of them to write.
    pub part: Range<u64>,
}

impl Timing {
    const STILL: Self = Self {
        duration: None,
        fps: 1.0,
        whole: 1,
        part: 0..1,
    };

    pub fn new(
        duration: Option<f64>,
        fps: f64,
        part: Option<Range<u64>>,
    ) -> Result<Self, OutputError> {
        let whole = duration.map_or(1, |seconds| ((seconds * fps).round() as u64).max(1));
        let part = match part {
            None => 0..whole,
            Some(_) if duration.is_none() => return Err(OutputError::FramesWithoutDuration),
            Some(part) if part.start < whole => part.start..part.end.min(whole),
            Some(part) => {
                return Err(OutputError::FramesBeyondEnd {
                    first: part.start,
                    whole,
                });
            }
        };
        Ok(Self {
            duration,
            fps,
            whole,
            part,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StillFormat {
    Png,
    Exr,
    Npy,
    Raw,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// A file for each frame.
    Stills(StillFormat),
    Gif,
    Y4m,
    /// Y4M on standard output.
    Pipe,
}

impl Format {
    pub fn holds_floats(self) -> bool {
        matches!(self, Self::Stills(StillFormat::Exr | StillFormat::Npy))
    }
}

#[derive(Debug)]
pub struct Output {
    pub(super) path: PathBuf,
    pub(super) format: Format,
    pub(super) depth: Depth,
    pub(super) timing: Timing,
    pub(super) may_replace: bool,
    numbering: Option<Numbering>,
}

impl Output {
    /// The ending of `path` picks the format.
    pub fn new(path: &Path, size: Size, depth: Depth, timing: Timing) -> Result<Self, OutputError> {
        let ending = path
            .extension()
            .map(|ending| ending.to_string_lossy().to_lowercase());
        let format = match ending.as_deref() {
            None if path == Path::new("-") => Format::Pipe,
            Some("png") => Format::Stills(StillFormat::Png),
            Some("exr") => Format::Stills(StillFormat::Exr),
            Some("npy") => Format::Stills(StillFormat::Npy),
            Some("r16" | "raw") => Format::Stills(StillFormat::Raw),
            Some("gif") => Format::Gif,
            Some("y4m") => Format::Y4m,
            _ => return Err(OutputError::UnknownFormat(path.into())),
        };
        // Without an animation, `50%density.png` is surely a plain name.
        let is_meant = |numbering: &Numbering| {
            timing.duration.is_some() || !numbering.after.starts_with(char::is_alphabetic)
        };
        let numbering = Numbering::find(path)
            .filter(|numbering| matches!(format, Format::Stills(_)) && is_meant(numbering));
        match format {
            Format::Stills(_) if numbering.is_none() && timing.part.end - timing.part.start > 1 => {
                return Err(OutputError::OneFrame(path.into()));
            }
            Format::Stills(StillFormat::Png | StillFormat::Raw) => {}
            _ if depth == Depth::Sixteen => return Err(OutputError::Depth),
            Format::Gif if size.width.max(size.height) > MAX_GIF_SIDE => {
                return Err(OutputError::GifTooLarge);
            }
            Format::Gif if timing.fps > MAX_GIF_FPS => return Err(OutputError::GifTooFast),
            _ => {}
        }
        Ok(Self {
            path: path.into(),
            format,
            depth,
            timing,
            may_replace: true,
            numbering,
        })
    }

    /// A PNG in the working folder that replaces nothing.
    pub fn fresh_png(stem: &str) -> Self {
        Self {
            path: fresh_name(stem, "png"),
            format: Format::Stills(StillFormat::Png),
            depth: Depth::Eight,
            timing: Timing::STILL,
            may_replace: false,
            numbering: None,
        }
    }

    pub fn is_height_map(&self) -> bool {
        self.format == Format::Stills(StillFormat::Raw)
    }

    pub fn is_pipe(&self) -> bool {
        self.format == Format::Pipe
    }

    /// The file for one frame of stills.
    pub fn path_of(&self, frame: u64) -> PathBuf {
        match &self.numbering {
            Some(Numbering {
                before,
                digits,
                after,
            }) => self
                .path
                .with_file_name(format!("{before}{frame:0digits$}{after}")),
            None => self.path.clone(),
        }
    }
}

/// A file name with `%d` or `%04d` in it.
#[derive(Debug)]
struct Numbering {
    before: String,
    digits: usize,
    after: String,
}

impl Numbering {
    fn find(path: &Path) -> Option<Self> {
        let (before, rest) = path.file_name()?.to_str()?.rsplit_once('%')?;
        let (digits, after) = rest.split_once('d')?;
        // Only with a leading zero, so that `my%20dog.png` is a plain name.
        let digits: u8 = if digits.is_empty() {
            0
        } else {
            digits.strip_prefix('0')?.parse().ok()?
        };
        Some(Self {
            before: before.into(),
            digits: digits.into(),
            after: after.into(),
        })
    }
}
