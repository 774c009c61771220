//! The noise instruction.
//!
//! The kernels themselves are in `field/basis/`. Here `dispatch` picks one of the `loops` that take
//! a block through a kernel. Every loop gives the same bits, so the choice affects only speed.

mod dispatch;
mod loops;
mod operands;

pub use dispatch::noise;
