//! A decoded image, and the limits on its size.

use std::sync::Arc;

use super::error::ImageError;
use crate::field::Meaning;
use crate::picture::{MAX_SIDE, Mipmap, Planes, Reduction, Size};
use crate::system::can_allocate;

/// This limit is on an image's values as floats, without its mip levels.
pub const MAX_BYTES: u64 = 1 << 30;

#[derive(Clone, Debug)]
pub struct Bitmap {
    pub texels: Arc<Mipmap>,
    pub meaning: Option<Meaning>,
    /// What the user must be told, because it had to be guessed.
    pub caveat: Option<String>,
}

impl Bitmap {
    pub fn new(planes: Planes, meaning: Option<Meaning>) -> Self {
        let texels = Mipmap::new(planes, Reduction::Area);
        // Making the levels now keeps that work off the thread that draws.
        texels.level(texels.last_level());
        Self {
            meaning: meaning.filter(|_| texels.planes.len() >= 3),
            texels: Arc::new(texels),
            caveat: None,
        }
    }
}

/// Checks the size that a header claims. Nothing of that size may be allocated before this.
pub fn checked_size(width: u64, height: u64, channels: usize) -> Result<Size, ImageError> {
    if width.max(height) > MAX_SIDE as u64 {
        return Err(ImageError::TooWide(width, height));
    }
    let bytes = width * height * (channels * size_of::<f32>()) as u64;
    let mib = bytes.div_ceil(1 << 20);
    match bytes {
        0 => Err(ImageError::damaged("it has no pixels")),
        _ if bytes > MAX_BYTES => Err(ImageError::TooLarge(width, height, mib)),
        // The decoder's own copy is at most as large, and the levels take its place.
        _ if !can_allocate(2 * bytes as usize) => Err(ImageError::NoMemory(mib)),
        _ => Ok(Size::new(width as usize, height as usize)),
    }
}

/// Makes a plane of each channel of some pixels, whose channels lie side by side.
pub fn deinterleave<T: Copy>(size: Size, samples: &[T], value: impl Fn(T) -> f32) -> Planes {
    let channels = samples.len() / size.area();
    let plane = |channel: usize| {
        let pixels = samples.chunks_exact(channels);
        pixels.map(|pixel| value(pixel[channel])).collect()
    };
    Planes {
        size,
        planes: (0..channels).map(plane).collect(),
    }
}

/// Unsigned samples of 8 and 16 bits run from 0 to 1.
pub fn from_u8(sample: u8) -> f32 {
    f32::from(sample) / 255.0
}

pub fn from_u16(sample: u16) -> f32 {
    f32::from(sample) / 65_535.0
}

/// Two planes would be taken for red and green, so grey with alpha gets four.
pub fn expand_grey_with_alpha(image: &mut Planes) {
    if let [grey, _] = &image.planes[..] {
        let copies = [grey.clone(), grey.clone()];
        image.planes.splice(..0, copies);
    }
}
