//! Turns frames into bytes.
//!
//! The `pacer` gives each frame a budget. The `encoder` has the frame reduced to the terminal's
//! colours and glyphs (`degrade`), sends the text that changed, and spends the rest on the image.

mod degrade;
mod encoder;
mod half_blocks;
mod pacer;

pub use encoder::{Budget, Encoder};
pub use half_blocks::Tolerance;
pub use pacer::{FALLBACK_RATE, Pacer, Rate};
