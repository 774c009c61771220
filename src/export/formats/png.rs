//! PNG: grey for a scalar, RGBA for a vec4, otherwise RGB.

use std::io::{self, Write};

use super::stream::BandStream;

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
    for band in picture.bands {
        let band = band?;
        let pixel = |index: usize| band.rgba(index).into_iter().take(channels);
        stream.write_all(&match depth {
            Depth::Eight => band.to_bytes(channels),
            Depth::Sixteen => (0..band.size.area())
                .flat_map(pixel)
                .flat_map(|level| ((level * 65535.0 + 0.5) as u16).to_be_bytes())
                .collect(),
        })?;
    }
    stream.finish()?;
    Ok(writer.finish()?)
}
