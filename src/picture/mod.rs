//! Pixel buffers and the arithmetic on them.
//!
//! A [`Grid`] lists the positions to sample. An engine fills [`Planes`] with a float for each of
//! them, [`downsample`] averages those into pixels, and an [`Image`] holds the 8-bit result.

pub mod chart;
mod downsample;
mod grid;
mod mipmap;
mod planes;
pub mod quantize;
mod resample;
pub mod spectrum;

pub use downsample::{Averaging, downsample};
pub use grid::{Grid, MAX_COORDINATE, MAX_SIDE, Region, Size, View};
pub use mipmap::{Mipmap, Reduction};
pub use planes::{Content, Image, Planes, Range, Rgb};
pub use resample::Crop;
