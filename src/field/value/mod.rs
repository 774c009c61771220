//! The numbers that formulas are written in. Arithmetic on them is folded where the operands are
//! constants, and is recorded in the graph where they are not.

mod integer;
mod matrix;
mod scalar;
mod vector;

pub use matrix::Matrix;
pub use scalar::Scalar;
pub use vector::{Meaning, Vector};
