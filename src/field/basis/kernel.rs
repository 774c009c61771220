//! The kernels by name.

use super::blending::Blending;
use super::lanes::Single;
use super::lattice::Sample;
use super::{Feature, Lanes, Lattice, Metric, cells, cellular, lattice, simplex};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kernel {
    Value,
    /// Value noise with the quintic blend, whose slope has no creases.
    SmoothValue,
    Perlin,
    /// Perlin noise with every gradient a quarter turn on; `flow` mixes the two.
    RotatedPerlin,
    Simplex,
    Cellular,
    /// Cellular noise with any other options than the usual. Its last argument is the jitter.
    Cells(Feature, Metric),
    Random,
}

impl Kernel {
    /// Whether nearby places share what it finds at the corners around them.
    pub fn has_corners(self) -> bool {
        self.blending().is_some() || self == Self::Simplex
    }

    #[inline(always)]
    pub const fn blending(self) -> Option<Blending> {
        match self {
            Self::Value | Self::SmoothValue => Some(Blending::Value {
                quintic: matches!(self, Self::SmoothValue),
            }),
            Self::Perlin | Self::RotatedPerlin => Some(Blending::Perlin {
                turned: matches!(self, Self::RotatedPerlin),
            }),
            Self::Simplex | Self::Cellular | Self::Cells(..) | Self::Random => None,
        }
    }
}

#[inline(always)]
pub fn sample<L: Lanes, const N: usize, const SLOPES: bool>(
    lanes: L,
    kernel: Kernel,
    lattice: &Lattice,
    at: [L::Float; N],
) -> Sample<L::Float, N> {
    match kernel {
        Kernel::Value | Kernel::SmoothValue => Blending::Value {
            quintic: matches!(kernel, Kernel::SmoothValue),
        }
        .sample::<L, N, SLOPES>(lanes, lattice, at),
        Kernel::Perlin | Kernel::RotatedPerlin => Blending::Perlin {
            turned: matches!(kernel, Kernel::RotatedPerlin),
        }
        .sample::<L, N, SLOPES>(lanes, lattice, at),
        Kernel::Simplex if N == 4 || N == 3 && lattice.tiles() => {
            simplex::by_ranks::<L, N, SLOPES>(lanes, lattice, at)
        }
        // There are no cells in four dimensions.
        Kernel::Cellular | Kernel::Cells(..) if N == 4 => lattice::flat(lanes, lanes.float(0.0)),
        Kernel::Cells(feature, metric) => cells::cells(lanes, lattice, at, feature, metric),
        Kernel::Simplex => simplex::Located::new(lanes, lattice, at).sample::<SLOPES>(lanes),
        Kernel::Cellular => cellular::cellular::<L, N, SLOPES>(lanes, lattice, at),
        Kernel::Random => lattice::random(lanes, lattice, at),
    }
}

/// The value and the slopes at one point.
pub fn sample_point(kernel: Kernel, lattice: &Lattice, at: &[f64]) -> [f32; 5] {
    fn with_axes<const N: usize>(kernel: Kernel, lattice: &Lattice, at: &[f64]) -> [f32; 5] {
        let Sample { value, slope } = sample::<_, N, true>(
            Single,
            kernel,
            lattice,
            std::array::from_fn(|axis| at[axis] as f32),
        );
        let mut all = [value, 0.0, 0.0, 0.0, 0.0];
        all[1..=N].copy_from_slice(&slope);
        all
    }
    match at.len() {
        2 => with_axes::<2>(kernel, lattice, at),
        3 => with_axes::<3>(kernel, lattice, at),
        _ => with_axes::<4>(kernel, lattice, at),
    }
}
