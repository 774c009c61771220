//! Finds out what the terminal can show.
//!
//! The environment gives a first guess. The `queries` then go to the terminal, and each reply may
//! change the `capabilities`. A `multiplexer` in between replies for itself, and limits what passes.

mod capabilities;
mod graphics;
mod multiplexer;
pub mod queries;

pub use capabilities::{Answers, Capabilities, ColorMode, Glyphs, Overrides, Shading};
pub use graphics::{Graphics, NoPixels, PixelChoice, Protocol};
pub use multiplexer::Multiplexer;
