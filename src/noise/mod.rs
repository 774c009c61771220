//! Noise, fractals, passes and palettes: short functions that add to the field graph.

mod band_limit;
mod basis;
pub mod fractal;
pub mod landscape;
mod octave;
pub mod palette;
pub mod pass;
#[cfg(test)]
mod tests;

pub use basis::{Basis, Noise, NoiseError};
pub use octave::{Antialias, Options};
