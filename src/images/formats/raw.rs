//! Headerless height maps: one channel, 16 bits, little-endian, top row first.

use std::io::SeekFrom;
use std::path::Path;

use super::input::Input;
use crate::document::has_ending;
use crate::images::bitmap::{Bitmap, MAX_BYTES, checked_size, deinterleave, from_u16};
use crate::images::error::ImageError;

pub const ENDINGS: [&str; 2] = ["r16", "raw"];
/// A guess has no side that is more than this many times the other.
const MAX_ASPECT: usize = 32;
const COMPARED_PAIRS: usize = 4096;

/// A file that only its name shows to be an image.
#[derive(Clone, Copy)]
pub struct Headerless {
    width: Option<u64>,
}

impl Headerless {
    pub fn of(path: &Path, width: Option<u64>) -> Result<Option<Self>, ImageError> {
        match (has_ending(path, &ENDINGS), width) {
            (true, _) => Ok(Some(Self { width })),
            (false, None) => Ok(None),
            (false, Some(_)) => Err(ImageError::NeedsNoWidth),
        }
    }

    pub fn decode(self, input: &mut dyn Input) -> Result<Bitmap, ImageError> {
        let len = input.seek(SeekFrom::End(0))?;
        if 2 * len > MAX_BYTES {
            return Err(ImageError::TooLargeToDecode);
        }
        if len % 2 == 1 {
            return Err(ImageError::Truncated);
        }
        let (count, side) = (len / 2, (len / 2).isqrt());
        checked_size(side, side, 1)?;
        let mut samples: Vec<[u8; 2]> = vec![[0; 2]; count as usize];
        input.rewind()?;
        input.read_exact(samples.as_flattened_mut())?;
        let width = self.width.unwrap_or_else(|| guess_width(&samples) as u64);
        if count % width != 0 {
            let samples = count;
            return Err(ImageError::WrongWidth { samples, width });
        }
        let size = checked_size(width, count / width, 1)?;
        let planes = deinterleave(size, &samples, |it| from_u16(u16::from_le_bytes(it)));
        let is_in_doubt = self.width.is_none() && size.width != size.height;
        Ok(Bitmap {
            caveat: is_in_doubt.then(|| format!("has no header, and is taken to be {size}")),
            ..Bitmap::new(planes, None)
        })
    }
}

/// Returns the width at which samples are most like those above them. Taking it for a square would
/// not do, as 1280×720 has as many samples as 960×960.
fn guess_width(samples: &[[u8; 2]]) -> usize {
    let (count, side) = (samples.len(), samples.len().isqrt());
    let roughness = |width: usize| {
        let value = |index: usize| u16::from_le_bytes(samples[index % count]);
        // A large prime spreads the pairs over the map.
        let indices = (0..COMPARED_PAIRS).map(|pair| pair * 1_000_003 % (count - width).max(1));
        let steps = indices.map(|index| u64::from(value(index).abs_diff(value(index + width))));
        let sum: u64 = steps.sum();
        // A square is the custom, so another shape must be clearly smoother.
        if width * width == count {
            sum
        } else {
            2 * sum + 1
        }
    };
    let short_sides = (1..=side).filter(|&it| count % it == 0 && count / it <= MAX_ASPECT * it);
    let widths = short_sides.rev().flat_map(|short| [count / short, short]);
    widths
        .min_by_key(|&width| roughness(width))
        .unwrap_or(count)
}
