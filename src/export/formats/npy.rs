//! NumPy's `.npy`, version 1.0: unclamped float32, shaped (H, W) or (H, W, n).

use std::io::{self, Write};

use super::stream::BandStream;

pub fn write(mut out: impl Write, picture: BandStream) -> io::Result<()> {
    const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";
    // With the magic and this length, the data starts on the 64-byte boundary that NumPy asks for.
    const HEADER_LEN: u16 = 118;
    let mut shape = format!("{}, {}", picture.size.height, picture.size.width);
    if picture.channels > 1 {
        shape += &format!(", {}", picture.channels);
    }
    let header = format!("{{'descr': '<f4', 'fortran_order': False, 'shape': ({shape}), }}");
    out.write_all(MAGIC)?;
    out.write_all(&HEADER_LEN.to_le_bytes())?;
    writeln!(out, "{header:0$}", usize::from(HEADER_LEN) - 1)?;
    for band in picture.bands {
        let band = band?;
        let pixel = |index: usize| band.planes.iter().map(move |plane| plane[index]);
        let values = (0..band.size.area()).flat_map(pixel).map(f32::to_le_bytes);
        out.write_all(values.collect::<Vec<[u8; 4]>>().as_flattened())?;
    }
    Ok(())
}
