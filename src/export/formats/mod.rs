//! One encoder for each file format.
//!
//! An encoder reads a picture from a `stream` of bands and knows nothing about scenes or engines.

pub mod exr;
pub mod gif;
mod lzw;
pub mod npy;
pub mod png;
pub mod raw;
pub mod stream;
pub mod y4m;
