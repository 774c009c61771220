//! Running a checked shader once, for all pixels together, which records its graph.
//!
//! This is an interpreter whose numbers are [`Scalar`](crate::field::Scalar)s. A call is recorded
//! in its place, an array is its items, and branches and loops go to the builder in `field::flow`.
//! `machine` holds the state, and `expressions`, `statements` and `loops` give it its methods.

mod expressions;
mod fragment;
mod loops;
mod machine;
mod memory;
mod octaves;
mod place;
mod statements;

pub use fragment::Fragment;
pub use machine::{Machine, Unrolling};
pub use memory::{Memory, as_floats};
pub use octaves::OctaveSum;
