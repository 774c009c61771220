//! The SIMD CPU engine.
//!
//! `compile` turns a program into a tape of instructions, and `vm` interprets the tape. Each
//! instruction runs over a block of pixels that is small enough to stay in the first-level cache,
//! so hundreds of pixels share the cost of interpreting it. `noise` holds the loops of the noise
//! instruction, and `simd` the vector types and functions that both use.
//!
//! Vector code is compiled for an instruction set only where it is inlined into the function that
//! enables that set. That is why nearly everything in those three folders is `inline(always)`.

mod arithmetic;
mod cache;
mod compile;
mod instruction_set;
mod jit;
mod noise;
mod pool;
mod renderer;
mod simd;
mod tiers;
mod vm;

pub use instruction_set::InstructionSet;
pub use pool::{set_threads, threads};
pub use renderer::Cpu;
#[cfg(test)]
pub use tiers::Tiering;
