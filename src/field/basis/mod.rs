//! The noise kernels, written once over [`Lanes`]: a single number for the reference, a SIMD
//! vector for the CPU engine. `engine/gpu/shader/wgsl/` holds the same kernels in WGSL.
//!
//! Saved scenes depend on every constant in this folder.
//!
//! Everything is `inline(always)` and free of closures, because vector code is only compiled for
//! the chosen instruction set when it is inlined into the function that enables that set.
#![expect(
    clippy::needless_range_loop,
    reason = "counted loops over axes unroll reliably"
)]

mod cellular;
mod grid;
mod kernel;
mod lanes;
mod lattice;
mod simplex;
#[cfg(test)]
mod tests;
mod voronoi;

pub use grid::GridKernel;
pub use kernel::{Kernel, sample, sample_point};
#[cfg(target_arch = "x86_64")]
pub use lanes::DIRECTIONS;
pub use lanes::{Lanes, direction_by_symmetry};
pub use lattice::{Lattice, Sample, split_cell};
pub use simplex::Located;
pub use voronoi::{Feature, Metric};
