//! Looping GIFs.

use std::io::{self, Write};

use super::bands::Bands;
use crate::picture::{Rgb, Size};

/// A frame is quantised whole, so it has to fit in memory.
pub const MAX_GIF_SIDE: usize = 4096;
/// Players slow down any GIF that is faster.
pub const MAX_GIF_FPS: f64 = 50.0;

pub struct GifWriter<W: Write> {
    encoder: gif::Encoder<W>,
    fps: f64,
}

impl<W: Write> GifWriter<W> {
    pub fn new(out: W, size: Size, fps: f64) -> io::Result<Self> {
        let mut encoder = gif::Encoder::new(out, size.width as u16, size.height as u16, &[])
            .map_err(io::Error::other)?;
        encoder
            .set_repeat(gif::Repeat::Infinite)
            .map_err(io::Error::other)?;
        Ok(Self { encoder, fps })
    }

    pub fn write_frame(&mut self, number: u64, picture: Bands) -> io::Result<()> {
        let size = picture.size;
        let mut pixels: Vec<Rgb> = Vec::with_capacity(size.area());
        for band in picture.bands {
            pixels.extend(band?.to_rgb());
        }
        let mut frame = gif::Frame::from_rgb_speed(
            size.width as u16,
            size.height as u16,
            pixels.as_flattened(),
            10,
        );
        // Delays are whole hundredths of a second; rounding the moments keeps the total right.
        let moment = |number: u64| (number as f64 * 100.0 / self.fps).round();
        frame.delay = (moment(number + 1) - moment(number)) as u16;
        self.encoder.write_frame(&frame).map_err(io::Error::other)
    }

    pub fn finish(self) -> io::Result<()> {
        self.encoder
            .into_inner()
            .map(drop)
            .map_err(io::Error::other)
    }
}
