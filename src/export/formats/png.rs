//! PNG: grey for a scalar, RGBA for a vec4, otherwise RGB.

use std::io::{self, Write};

use super::stream::BandStream;
use crate::engine::on_wide_vectors;
use crate::picture::Planes;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    Eight,
    Sixteen,
}

/// Each of the `text_chunks` is a keyword and its text.
pub fn write(
    out: impl Write,
    picture: BandStream,
    depth: Depth,
    text_chunks: &[(&str, String)],
) -> io::Result<()> {
    let (channels, color) = match picture.channels {
        1 => (1, png::ColorType::Grayscale),
        4 => (4, png::ColorType::Rgba),
        _ => (3, png::ColorType::Rgb),
    };
    let mut encoder = png::Encoder::new(out, picture.size.width as u32, picture.size.height as u32);
    encoder.set_color(color);
    encoder.set_depth(match depth {
        Depth::Eight => png::BitDepth::Eight,
        Depth::Sixteen => png::BitDepth::Sixteen,
    });
    // Hard compression takes ten times as long as the drawing; only small images can afford it.
    encoder.set_compression(if picture.size.area() > 1 << 22 {
        png::Compression::Fast
    } else {
        png::Compression::Balanced
    });
    for (keyword, text) in text_chunks {
        if text.is_ascii() {
            encoder.add_text_chunk(keyword.to_string(), text.clone())?;
        } else {
            encoder.add_itxt_chunk(keyword.to_string(), text.clone())?;
        }
    }
    let mut writer = encoder.write_header()?;
    let mut stream = writer.stream_writer_with_size(1 << 16)?;
    let mut bytes = Vec::new();
    for band in picture.bands {
        let band = band?;
        bytes.clear();
        on_wide_vectors(
            #[inline(always)]
            || extend_with_pixels(&mut bytes, &band, depth, channels),
        );
        stream.write_all(&bytes)?;
    }
    stream.finish()?;
    Ok(writer.finish()?)
}

#[inline(always)]
fn extend_with_pixels(bytes: &mut Vec<u8>, band: &Planes, depth: Depth, channels: usize) {
    match (depth, channels) {
        (Depth::Eight, 1) => band.extend_bytes::<1>(bytes),
        (Depth::Eight, 3) => band.extend_bytes::<3>(bytes),
        (Depth::Eight, _) => band.extend_bytes::<4>(bytes),
        (Depth::Sixteen, _) => {
            let levels =
                (0..band.size.area()).flat_map(|index| band.rgba(index).into_iter().take(channels));
            bytes.extend(levels.flat_map(|level| ((level * 65535.0 + 0.5) as u16).to_be_bytes()));
        }
    }
}
