//! The interpreter of a tape.
//!
//! A picture is cut into `tiles`, one for each task. `run` takes a tile's pixels a block at a time,
//! in the order that `traversal` gives, and runs the tape on each block. In a branch or a loop,
//! `compute` works only on the `active` vectors, which are those that have a pixel in it.

mod active;
mod compute;
mod run;
mod texture;
mod tiles;
mod traversal;

pub use compute::FrameData;
pub use run::run;
pub use tiles::{Tile, tiles};
