//! The SIMD CPU engine.
//!
//! A program is lowered to a tape of steps. Each step runs over a block of pixels small enough to
//! stay in the first-level cache, so the cost of interpreting it is shared by hundreds of pixels.
//! Threads take rectangles. In a branch or a loop, a step runs only over the vectors that still
//! have a pixel there.

mod arithmetic;
mod block;
mod control;
mod draw;
mod gang;
mod instruction_set;
mod lanes;
mod lowering;
mod math;
mod noise;
mod noise_loops;
mod operands;
mod parts;
mod read;
#[cfg(target_arch = "x86_64")]
mod skylake;
mod tape;
mod walk;
mod window;

pub use draw::{Cpu, set_threads, threads};
pub use instruction_set::{InstructionSet, on_wide_vectors};
