//! A TIFF of floats or of signed integers with one channel, as elevation data mostly is.

use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;
use tiff::{ColorType, TiffError};

use super::input::Input;
use crate::images::bitmap::{Bitmap, MAX_BYTES, checked_size, deinterleave};
use crate::images::error::ImageError;
use crate::picture::Range;

const UNSIGNED: u16 = 1;

/// Returns `None` for any other kind of TIFF.
pub fn decode(input: &mut dyn Input) -> Result<Option<Bitmap>, ImageError> {
    let mut limits = Limits::default();
    limits.decoding_buffer_size = 2 * MAX_BYTES as usize;
    let mut decoder = Decoder::new(input)?.with_limits(limits);
    let format = decoder.find_tag_unsigned_vec::<u16>(Tag::SampleFormat)?;
    let is_unsigned = format.is_none_or(|format| format.contains(&UNSIGNED));
    if !matches!(decoder.colortype(), Ok(ColorType::Gray(bits)) if bits > 16 || !is_unsigned) {
        return Ok(None);
    }
    let (width, height) = decoder.dimensions()?;
    let size = checked_size(width.into(), height.into(), 1)?;
    let mut planes = match decoder.read_image()? {
        DecodingResult::F16(samples) => deinterleave(size, &samples, f32::from),
        DecodingResult::F32(samples) => deinterleave(size, &samples, |it| it),
        DecodingResult::F64(samples) => deinterleave(size, &samples, |it| it as f32),
        DecodingResult::I16(samples) => deinterleave(size, &samples, f32::from),
        DecodingResult::I32(samples) => deinterleave(size, &samples, |it| it as f32),
        DecodingResult::U32(samples) => deinterleave(size, &samples, |it| it as f32),
        _ => {
            let kind = "a TIFF of signed bytes or of 64-bit integers";
            return Err(ImageError::Unsupported(kind.into()));
        }
    };
    let marker = decoder.get_tag_ascii_string(Tag::GdalNodata).ok();
    if let Some(marker) = marker.and_then(|text| text.trim().parse::<f64>().ok()) {
        fill_gaps(&mut planes.planes[0], marker as f32);
    }
    Ok(Some(Bitmap::new(planes, None)))
}

/// A map marks the places that it has no height for with a number such as −32768. They are mostly
/// sea, so they get the lowest real height.
fn fill_gaps(heights: &mut [f32], marker: f32) {
    let is_gap = |height: f32| height == marker || height.is_nan();
    let known = Range::of(heights.iter().copied().filter(|&height| !is_gap(height)));
    let lowest = if known == Range::EMPTY {
        0.0
    } else {
        known.low
    };
    for height in heights.iter_mut().filter(|height| is_gap(**height)) {
        *height = lowest as f32;
    }
}

impl From<TiffError> for ImageError {
    fn from(error: TiffError) -> Self {
        match error {
            TiffError::IoError(error) => error.into(),
            TiffError::LimitsExceeded => Self::TooLargeToDecode,
            TiffError::UnsupportedError(error) => {
                Self::Unsupported(format!("a rare form of TIFF ({error})"))
            }
            other => Self::damaged(other),
        }
    }
}
