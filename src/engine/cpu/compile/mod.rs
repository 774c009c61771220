//! The compiler from a program to a [`Tape`].
//!
//! `lower` follows the program's schedule and writes instructions whose operands are values.
//! `registers` decides which values may share a register, and `tape` lays those out in memory.

mod instruction;
mod lower;
mod registers;
mod tape;

pub use instruction::{Instruction, Move, Noise};
pub use lower::{Value, lookups};
pub use tape::Tape;
