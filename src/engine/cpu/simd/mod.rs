//! Vector types and functions.
//!
//! A *vector* holds one float for each of 4, 8 or 16 pixels, which are its *lanes*. A *block* is the
//! few dozen vectors that an instruction works on, and a *register* holds one value for a block.

#[cfg(target_arch = "x86_64")]
mod avx512f;
mod block;
mod lanes;
mod native;
mod primitives;

#[cfg(target_arch = "x86_64")]
pub use avx512f::Avx512F;
pub use block::{Block, MAX_BLOCK_LEN, Register, Slot, block_len};
pub use lanes::{Interleaved, SimdLanes};
pub use native::Native;
pub use primitives::apply_to_constants;
