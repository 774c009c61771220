//! Animations: GIF, and Y4M for ffmpeg.

use std::io::{self, Write};

use super::Bands;
use crate::picture::{Rgb, Size};

/// A frame is quantised whole, so it has to fit in memory.
pub const MAX_GIF_SIDE: usize = 4096;

pub struct GifWriter<W: Write> {
    encoder: gif::Encoder<W>,
    fps: f64,
}

impl<W: Write> GifWriter<W> {
    pub fn new(out: W, size: Size, fps: f64) -> io::Result<Self> {
        let mut encoder =
            gif::Encoder::new(out, size.width as u16, size.height as u16, &[]).map_err(io::Error::other)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(io::Error::other)?;
        Ok(Self { encoder, fps })
    }

    pub fn write_frame(&mut self, number: u64, picture: Bands) -> io::Result<()> {
        let size = picture.size;
        let mut pixels: Vec<Rgb> = Vec::with_capacity(size.area());
        for band in picture.bands {
            pixels.extend(band?.to_rgb());
        }
        let mut frame =
            gif::Frame::from_rgb_speed(size.width as u16, size.height as u16, pixels.as_flattened(), 10);
        // Delays are whole hundredths of a second; rounding the moments keeps the total right.
        let moment = |number: u64| (number as f64 * 100.0 / self.fps).round();
        frame.delay = (moment(number + 1) - moment(number)) as u16;
        self.encoder.write_frame(&frame).map_err(io::Error::other)
    }

    pub fn finish(self) -> io::Result<()> {
        self.encoder.into_inner().map(drop).map_err(io::Error::other)
    }
}

pub fn write_y4m_header(mut out: impl Write, size: Size, fps: f64) -> io::Result<()> {
    let (frames, seconds) = if fps.fract() == 0.0 { (fps, 1) } else { ((fps * 1000.0).round(), 1000) };
    writeln!(
        out,
        "YUV4MPEG2 W{} H{} F{frames}:{seconds} Ip A1:1 C444 XCOLORRANGE=LIMITED",
        size.width, size.height
    )
}

/// 4:4:4 in BT.601's limited range, which is what readers assume of an untagged stream.
pub fn write_y4m_frame(mut out: impl Write, picture: Bands) -> io::Result<()> {
    let mut planes: [Vec<u8>; 3] = Default::default();
    for band in picture.bands {
        let band = band?;
        for index in 0..band.size.area() {
            let [red, green, blue] = band.shown(index);
            let luma = 0.299 * red + 0.587 * green + 0.114 * blue;
            let levels = [
                16.0 + 219.0 * luma,
                128.0 + 224.0 * (blue - luma) / 1.772,
                128.0 + 224.0 * (red - luma) / 1.402,
            ];
            planes.iter_mut().zip(levels).for_each(|(plane, level)| plane.push((level + 0.5) as u8));
        }
    }
    out.write_all(b"FRAME\n")?;
    planes.iter().try_for_each(|plane| out.write_all(plane))
}
