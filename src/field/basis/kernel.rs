//! The kernels by name.

use super::lanes::Single;
use super::lattice::Sample;
use super::{Lanes, Lattice, cellular, lattice, simplex};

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
pub fn sample_point(
    kernel: Kernel,
    axes: u8,
    at: [f32; 3],
    seed: f32,
    periods: Option<[f32; 3]>,
) -> [f32; 4] {
    let lattice = Lattice::new(seed, periods);
    if axes == 2 {
        let Sample {
            value,
            slope: [dx, dy],
        } = sample::<_, 2, true>(Single, kernel, &lattice, [at[0], at[1]]);
        [value, dx, dy, 0.0]
    } else {
        let Sample {
            value,
            slope: [dx, dy, dz],
        } = sample::<_, 3, true>(Single, kernel, &lattice, at);
        [value, dx, dy, dz]
    }
}
