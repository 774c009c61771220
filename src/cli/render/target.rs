//! What `-o` and the animation flags ask for.

use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::cli::args;
use crate::picture::file::{Depth, MAX_GIF_SIDE};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StillFormat {
    Png,
    Exr,
    Npy,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Target {
    /// A file for each frame.
    Stills(StillFormat, Option<Numbering>),
    Gif,
    Y4m,
    Pipe,
}

/// A file name with `%d` or `%04d` in it.
#[derive(Debug, PartialEq, Eq)]
pub struct Numbering {
    before: String,
    digits: usize,
    after: String,
}

impl Numbering {
    fn find(path: &Path) -> Option<Self> {
        let (before, rest) = path.file_name()?.to_str()?.rsplit_once('%')?;
        let (digits, after) = rest.split_once('d')?;
        // Only with a leading zero, so that `my%20dog.png` is a plain name.
        let digits: u8 = if digits.is_empty() { 0 } else { digits.strip_prefix('0')?.parse().ok()? };
        Some(Self { before: before.into(), digits: digits.into(), after: after.into() })
    }

    pub fn path(&self, pattern: &Path, frame: u64) -> PathBuf {
        pattern.with_file_name(format!("{}{frame:02$}{}", self.before, self.after, self.digits))
    }
}

impl Target {
    pub fn of(args: &args::Render) -> Result<Self, String> {
        let name = args.output.display();
        let stills = |format: StillFormat| Self::Stills(format, Numbering::find(&args.output));
        let target =
            match args.output.extension().map(|ending| ending.to_string_lossy().to_lowercase()).as_deref() {
                None if args.output == Path::new("-") => Self::Pipe,
                Some("png") => stills(StillFormat::Png),
                Some("exr") => stills(StillFormat::Exr),
                Some("npy") => stills(StillFormat::Npy),
                Some("gif") => Self::Gif,
                Some("y4m") => Self::Y4m,
                _ => {
                    return Err(format!(
                        "cannot tell the format of `{name}`: end it in .png, .exr, .npy, .gif or .y4m"
                    ));
                }
            };
        match target {
            Self::Stills(_, None) if frames(args)?.1.nth(1).is_some() => Err(format!(
                "`{name}` holds one frame; for an animation use a .gif, a name such as frame-%04d.png, or -"
            )),
            Self::Stills(StillFormat::Png, _) => Ok(target),
            _ if args.depth == Depth::Sixteen => Err("--depth 16 is for PNG files".into()),
            Self::Gif if args.size.width.max(args.size.height) > MAX_GIF_SIDE => {
                Err(format!("the limit for a GIF is {MAX_GIF_SIDE} pixels a side"))
            }
            Self::Gif if args.fps > 50.0 => Err("a GIF plays at most 50 frames a second".into()),
            _ => Ok(target),
        }
    }
}

/// The number of frames in the whole animation, and those of them to render.
pub fn frames(args: &args::Render) -> Result<(u64, Range<u64>), String> {
    let whole = args.duration.map(|seconds| ((seconds * args.fps).round() as u64).max(1));
    match (whole, args.frames.clone()) {
        (whole, None) => Ok((whole.unwrap_or(1), 0..whole.unwrap_or(1))),
        (None, Some(_)) => Err("--frames needs --duration, the length of the whole animation".into()),
        (Some(whole), Some(part)) if part.start < whole => Ok((whole, part.start..part.end.min(whole))),
        (Some(whole), Some(part)) => {
            Err(format!("--frames starts at {}, but the animation has only frames 0..{whole}", part.start))
        }
    }
}
