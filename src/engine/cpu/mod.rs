//! The SIMD CPU engine.
//!
//! `compile` turns a program into a tape of instructions, and `vm` interprets the tape. Each
//! instruction runs over a block of pixels that is small enough to stay in the first-level cache,
//! so hundreds of pixels share the cost of interpreting it. Once `tiers` finds that it pays, `jit`
//! replaces the arithmetic by machine code. `arithmetic` has the formulas that `vm` and `jit` both
//! follow, `noise` the loops of the noise instruction, and `simd` the vector types.
//!
//! Rust's vector code is compiled for an instruction set only where it is inlined into the function
//! that enables that set. That is why nearly everything that `vm` calls is `inline(always)`.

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
pub use tiers::Tiering;
