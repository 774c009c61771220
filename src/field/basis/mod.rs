//! The noise kernels, written once over [`Lanes`]: a single number for the reference, a SIMD
//! vector for the CPU engine. `engine/gpu/library.wgsl` holds their twins.
//!
//! Saved scenes depend on every constant in this folder.
//!
//! Everything is `inline(always)` and free of closures, because vector code is only compiled for
//! the chosen instruction set when it is inlined into the function that enables that set.
#![expect(clippy::needless_range_loop, reason = "counted loops over axes unroll reliably")]

mod cellular;
mod lanes;
mod lattice;
mod simplex;
#[cfg(test)]
mod tests;

use super::Lookup;
use lanes::Single;
pub use lanes::{Lanes, QUADRANT, direction_by_symmetry};
pub use lattice::Lattice;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kernel {
    Value,
    /// Value noise with the quintic blend, whose slope has no creases.
    SmoothValue,
    Perlin,
    /// Perlin noise with every gradient a quarter turn on; `flow` mixes the two.
    TurnedPerlin,
    Simplex,
    Cellular,
    Random,
}

/// A kernel's value, and its slope along each axis when that was asked for.
#[derive(Clone, Copy)]
pub struct Sample<F, const N: usize> {
    pub value: F,
    pub slope: [F; N],
}

#[inline(always)]
pub fn sample<L: Lanes, const N: usize, const SLOPES: bool>(
    lanes: L,
    kernel: Kernel,
    lattice: &Lattice,
    at: [L::Float; N],
) -> Sample<L::Float, N> {
    match kernel {
        Kernel::Value => lattice::value::<L, N, SLOPES>(lanes, lattice, at, false),
        Kernel::SmoothValue => lattice::value::<L, N, SLOPES>(lanes, lattice, at, true),
        Kernel::Perlin => lattice::perlin::<L, N, SLOPES>(lanes, lattice, at, false),
        Kernel::TurnedPerlin => lattice::perlin::<L, N, SLOPES>(lanes, lattice, at, true),
        Kernel::Simplex => simplex::simplex::<L, N, SLOPES>(lanes, lattice, at),
        Kernel::Cellular => cellular::cellular::<L, N, SLOPES>(lanes, lattice, at),
        Kernel::Random => lattice::random(lanes, lattice, at),
    }
}

/// The value and the three slopes at one point.
pub(super) fn sample_point(lookup: Lookup, at: [f32; 3], seed: f32, periods: Option<[f32; 3]>) -> [f32; 4] {
    let lattice = Lattice::new(seed, periods);
    if lookup.axes == 2 {
        let Sample { value, slope: [dx, dy] } =
            sample::<_, 2, true>(Single, lookup.kernel, &lattice, [at[0], at[1]]);
        [value, dx, dy, 0.0]
    } else {
        let Sample { value, slope: [dx, dy, dz] } = sample::<_, 3, true>(Single, lookup.kernel, &lattice, at);
        [value, dx, dy, dz]
    }
}
