//! The building blocks of a scene, as short functions that add nodes to the field graph.
//!
//! A [`Basis`] is one layer of noise, and a [`fractal`] sums octaves of it. A [`pass`] turns any
//! field into another, a [`palette`] colours it, and [`landscape`] draws it as terrain.

mod band_limit;
mod basis;
pub mod fractal;
pub mod image;
pub mod landscape;
mod octave;
pub mod palette;
pub mod pass;
#[cfg(test)]
mod tests;

pub use basis::{Basis, Noise, NoiseError};
pub use octave::{Antialias, Options};
