//! Pixels: where they are sampled, how samples are averaged, and image files.

pub mod chart;
mod downsample;
pub mod file;
mod grid;
mod planes;

pub use downsample::{Clamp, downsample};
pub use grid::{Grid, MAX_SIDE, Size, View};
pub use planes::{Planes, Range, Rgb};
