//! The compiler from a program to a [`Tape`].
//!
//! `lower` follows the program's schedule and writes instructions whose operands are values, with
//! help from `octaves` and `tidy`. For the JIT, `functions` then replaces stretches of them by calls.
//! `registers` decides which values may share a register, and `layout` places those in memory.

mod functions;
mod instruction;
mod layout;
mod lower;
mod octaves;
mod registers;
mod tape;
mod tidy;
mod value;

pub use functions::outline;
pub use instruction::{Instruction, Noise};
pub use layout::Layout;
pub use octaves::lookups;
pub use tape::{Tape, VirtualTape};
pub use value::{Uniform, Value};
