//! What each operation computes on a vector, written once over a few primitives.
//!
//! A [`Machine`] is anything that can apply a [`Primitive`]. The interpreter's machine computes it
//! at once, and the JIT's records it. Both follow the formulas here, so they give the same bits, and
//! a new operation needs nothing from either.

mod integer;
mod math;
mod operation;
mod primitive;
mod vector;

pub use operation::{Operands, Operation};
pub use primitive::{ALL_ONES, Machine, Primitive};
pub use vector::Vector;
