//! Telling a file's format from its first bytes, and a decoder for each.
//!
//! The `image` crate reads the formats in `common`. The others hold floats or heights in forms that
//! it refuses.

mod common;
mod exr;
mod grey_tiff;
mod input;
mod npy;
mod raw;

use std::io::Read;
use std::path::Path;

use image::ImageFormat;
use input::Input;
pub use raw::Headerless;

use super::bitmap::Bitmap;
use super::error::ImageError;
use crate::document::has_ending;

/// Whether a name ends as an image's does, even that of a format that must be converted.
pub fn is_image_name(path: &Path) -> bool {
    let is_npy = path.extension().is_some_and(|it| it == "npy");
    is_npy || has_ending(path, &raw::ENDINGS) || ImageFormat::from_path(path).is_ok()
}

pub fn decode(input: &mut dyn Input, headerless: Option<Headerless>) -> Result<Bitmap, ImageError> {
    let mut start = Vec::new();
    input.take(32).read_to_end(&mut start)?;
    input.rewind()?;
    let format = match start[..] {
        // `image` does not know BigTIFF by its start.
        [b'I', b'I', 43, 0, ..] | [b'M', b'M', 0, 43, ..] => Some(ImageFormat::Tiff),
        _ => image::guess_format(&start).ok(),
    };
    match (format, headerless) {
        _ if start.is_empty() => Err(ImageError::Empty),
        // Heights may begin with the few bytes that mark another format, but hardly with PNG's eight.
        (_, Some(headerless)) if format != Some(ImageFormat::Png) => headerless.decode(input),
        _ if start.starts_with(npy::MAGIC) => npy::decode(input),
        (Some(ImageFormat::OpenExr), _) => exr::decode(input),
        (Some(ImageFormat::Tiff), _) => match grey_tiff::decode(input)? {
            Some(grey) => Ok(grey),
            None => common::decode(input, ImageFormat::Tiff),
        },
        (Some(format), _) if format.reading_enabled() => common::decode(input, format),
        (Some(format), _) => {
            let name = format!("{format:?}").to_uppercase();
            Err(ImageError::Unsupported(format!("in the format {name}")))
        }
        (None, _) if start.get(4..10) == Some(b"ftyphe") => {
            Err(ImageError::Unsupported("in the format HEIC".into()))
        }
        (None, _) => Err(ImageError::Unknown),
    }
}
