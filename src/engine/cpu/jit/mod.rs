//! The just-in-time compiler, which turns stretches of a tape into machine code.
//!
//! The interpreter goes through memory for every operation. A compiled function keeps its values in
//! the processor's registers, and takes a block's vectors through the code a *group* at a time. A
//! stretch becomes a function in these stages:
//!
//! 1. `translate` follows each operation's formula, and the `builder` records it as `steps` of
//!    primitives, which `simplify` shortens on the way.
//! 2. `interleave` repeats each step for each vector of the group. That gives the processor
//!    independent chains of work, where one chain would mostly wait for its own results.
//! 3. `allocate` assigns registers, which gives `assembly` that no processor is named in.
//! 4. A back end, `x86` or `neon`, encodes that. `executable` maps the result and calls it.

// Other processors have no back end, so nothing reads the assembly.
#![cfg_attr(
    not(any(target_arch = "x86_64", target_arch = "aarch64")),
    allow(dead_code)
)]

mod allocate;
mod assembly;
mod builder;
mod compiler;
mod executable;
mod interleave;
#[cfg(target_arch = "aarch64")]
mod neon;
mod simplify;
mod steps;
mod translate;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use assembly::Backend;
pub use compiler::compile;
pub use executable::Executable;
#[cfg(target_arch = "aarch64")]
pub use neon::NEON;
#[cfg(target_arch = "x86_64")]
pub use x86::{AVX2, AVX512};
