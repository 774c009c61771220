//! PNG, JPEG, WebP, GIF and TIFF.

use std::io::Read;

use image::error::UnsupportedErrorKind;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Limits};

use super::input::Input;
use crate::field::Meaning;
use crate::images::bitmap::{
    Bitmap, MAX_BYTES, checked_size, deinterleave, expand_grey_with_alpha, from_u8, from_u16,
};
use crate::images::error::ImageError;
use crate::picture::Size;

/// The limit for what comes before the pixels, such as a PNG's compressed text.
const MAX_HEADER_BYTES: u64 = 64 << 20;

pub fn decode(input: &mut dyn Input, format: ImageFormat) -> Result<Bitmap, ImageError> {
    input.rewind()?;
    let scan_bytes = match format {
        ImageFormat::Jpeg => Some(jpeg_scan_bytes(input)?),
        _ => None,
    };
    let limits = |bytes: u64| {
        let mut limits = Limits::no_limits();
        limits.max_alloc = Some(bytes);
        limits
    };
    let mut reader = ImageReader::with_format(input, format);
    reader.limits(limits(MAX_HEADER_BYTES));
    let mut decoder = reader.into_decoder()?;
    let (width, height) = decoder.dimensions();
    let channels = match decoder.color_type().channel_count() {
        2 => 4,
        count => count.into(),
    };
    let size = checked_size(width.into(), height.into(), channels)?;
    // Each block of 64 pixels takes at least a bit.
    if scan_bytes.is_some_and(|bytes| bytes < size.area() / (64 * 8)) {
        return Err(ImageError::Truncated);
    }
    decoder.set_limits(limits(2 * MAX_BYTES))?;
    let orientation = decoder.orientation()?;
    let mut image = DynamicImage::from_decoder(decoder)?;
    image.apply_orientation(orientation);

    let size = Size::new(image.width() as usize, image.height() as usize);
    let (bytes, color) = (image.as_bytes(), image.color());
    let mut planes = match color.bytes_per_pixel() / color.channel_count() {
        1 => deinterleave(size, bytes, from_u8),
        2 => deinterleave(size, bytemuck::cast_slice(bytes), from_u16),
        _ => deinterleave(size, bytemuck::cast_slice(bytes), |value: f32| value),
    };
    drop(image);
    expand_grey_with_alpha(&mut planes);
    Ok(Bitmap::new(planes, Some(Meaning::Color)))
}

/// Returns the length of a JPEG's pixel data. The decoder fills in with grey whatever is missing,
/// so a file that lacks its end is refused here.
fn jpeg_scan_bytes(input: &mut dyn Input) -> Result<usize, ImageError> {
    const START_OF_SCAN: u8 = 0xda;
    const END_OF_IMAGE: [u8; 2] = [0xff, 0xd9];
    let mut bytes = Vec::new();
    input.take(MAX_BYTES).read_to_end(&mut bytes)?;
    input.rewind()?;
    // The segments are skipped by their lengths, as a thumbnail among them has an end of its own.
    let mut rest = &bytes[2..];
    loop {
        let skipped = match *rest {
            [0xff, START_OF_SCAN, ..] => break,
            [0xff, 0xc0..=0xfe, high, low, ..] => 2 + usize::from(u16::from_be_bytes([high, low])),
            _ => 1,
        };
        rest = rest.get(skipped..).ok_or(ImageError::Truncated)?;
    }
    let end = rest.windows(2).position(|pair| pair == END_OF_IMAGE);
    end.ok_or(ImageError::Truncated)
}

impl From<image::ImageError> for ImageError {
    fn from(error: image::ImageError) -> Self {
        match error {
            image::ImageError::IoError(error) => error.into(),
            image::ImageError::Limits(_) => Self::TooLargeToDecode,
            image::ImageError::Unsupported(error) => Self::Unsupported(match error.kind() {
                UnsupportedErrorKind::GenericFeature(what) => {
                    format!("a rare form of its format ({what})")
                }
                _ => "an image with a rare kind of pixel".into(),
            }),
            other => match std::error::Error::source(&other) {
                Some(cause) => Self::damaged(cause),
                None => Self::damaged(other),
            },
        }
    }
}
