//! NumPy's `.npy`, shaped (H, W) or (H, W, n) with n from 1 to 4.

use std::io::SeekFrom;

use super::input::Input;
use crate::images::bitmap::{Bitmap, checked_size, from_u8, from_u16};
use crate::images::error::ImageError;
use crate::picture::Planes;

pub const MAGIC: &[u8] = b"\x93NUMPY";
const MAX_HEADER_BYTES: u32 = 1 << 16;

/// Makes a number of a sample's bits.
type Convert = fn(u64) -> f32;

/// Each type's name, which ends in its length in bytes.
const TYPES: [(&str, Convert); 9] = [
    ("f2", |bits| {
        exr::prelude::f16::from_bits(bits as u16).into()
    }),
    ("f4", |bits| f32::from_bits(bits as u32)),
    ("f8", |bits| f64::from_bits(bits) as f32),
    ("b1", |bits| bits as f32),
    ("u1", |bits| from_u8(bits as u8)),
    ("u2", |bits| from_u16(bits as u16)),
    ("i2", |bits| (bits as i16).into()),
    ("i4", |bits| bits as i32 as f32),
    ("i8", |bits| bits as i64 as f32),
];

pub fn decode(input: &mut dyn Input) -> Result<Bitmap, ImageError> {
    let header = read_header(input)?;
    let malformed = || ImageError::damaged("its header cannot be read");
    let value_of = |key: &str, open: char, close: char| {
        let after_key = header.split_once(&format!("'{key}'"))?.1;
        Some(after_key.split_once(open)?.1.split_once(close)?.0)
    };
    let descr = value_of("descr", '\'', '\'').ok_or_else(malformed)?;
    let Some(&(name, convert)) = TYPES.iter().find(|it| descr.get(1..) == Some(it.0)) else {
        let kind = "an array of a type other than a float, bool, uint8, uint16 or signed integer";
        return Err(ImageError::Unsupported(kind.into()));
    };
    let sides = value_of("shape", '(', ')')
        .ok_or_else(malformed)?
        .split(',');
    let shape: Result<Vec<u64>, _> = sides
        .map(str::trim)
        .filter(|it| !it.is_empty())
        .map(str::parse)
        .collect();
    let (height, width, channels) = match shape.map_err(|_| malformed())?[..] {
        [height, width] => (height, width, 1),
        [height, width, channels @ 1..=4] => (height, width, channels as usize),
        ref other => {
            let kind = format!("an array of the shape {other:?}, and not (H, W) or (H, W, 1 to 4)");
            return Err(ImageError::Unsupported(kind));
        }
    };
    let size = checked_size(width, height, channels)?;
    let len = usize::from(name.as_bytes()[1] - b'0');
    let (start, count) = (input.stream_position()?, size.area() * channels);
    if input.seek(SeekFrom::End(0))? < start + (count * len) as u64 {
        return Err(ImageError::Truncated);
    }
    input.seek(SeekFrom::Start(start))?;

    // In Fortran's order the first index runs fastest, so a line is one channel of one column.
    let is_fortran = value_of("fortran_order", ':', ',').is_some_and(|it| it.trim() == "True");
    let line_len = if is_fortran {
        size.height
    } else {
        size.width * channels
    };
    let (mut image, mut bytes) = (Planes::default(), vec![0; line_len * len]);
    image.reshape(size, channels);
    for line in 0..count / line_len {
        input.read_exact(&mut bytes)?;
        for (index, sample) in bytes.chunks_exact(len).enumerate() {
            let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
            let bits = match descr.starts_with('>') {
                true => sample.iter().fold(0, push),
                false => sample.iter().rev().fold(0, push),
            };
            let (row, column, channel) = match is_fortran {
                true => (index, line % size.width, line / size.width),
                false => (line, index / channels, index % channels),
            };
            image.planes[channel][row * size.width + column] = convert(bits);
        }
    }
    Ok(Bitmap::new(image, None))
}

/// The header is the text of a Python dictionary.
fn read_header(input: &mut dyn Input) -> Result<String, ImageError> {
    let (mut start, mut len) = ([0; 8], [0; 4]);
    input.read_exact(&mut start)?;
    let is_first_version = start[MAGIC.len()] == 1;
    input.read_exact(&mut len[..if is_first_version { 2 } else { 4 }])?;
    let mut header = vec![0; u32::from_le_bytes(len).min(MAX_HEADER_BYTES) as usize];
    input.read_exact(&mut header)?;
    Ok(String::from_utf8_lossy(&header).into())
}
