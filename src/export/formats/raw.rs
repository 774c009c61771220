//! Headerless height maps: one channel, 16 bits, little-endian, top row first.

use std::io::{self, Write};

use super::stream::BandStream;

pub fn write(mut out: impl Write, picture: BandStream) -> io::Result<()> {
    for band in picture.bands {
        let band = band?;
        let levels = (0..band.size.area())
            .map(|index| ((band.rgba(index)[0] * 65535.0 + 0.5) as u16).to_le_bytes());
        out.write_all(levels.collect::<Vec<[u8; 2]>>().as_flattened())?;
    }
    Ok(())
}
