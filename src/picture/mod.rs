//! Pixels: where they are sampled, and how samples are averaged.

pub mod chart;
mod downsample;

mod grid;
mod planes;
pub mod quantize;
mod resample;
pub mod spectrum;

pub use downsample::{Averaging, downsample};
pub use grid::{Grid, MAX_SIDE, Region, Size, View};
pub use planes::{Image, Planes, Range, Rgb};
pub use resample::Part;
