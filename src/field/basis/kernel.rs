//! The kernels by name.

use super::grid::GridKernel;
use super::lanes::ScalarLanes;
use super::lattice::Sample;
use super::{Feature, Lanes, Lattice, Metric, cellular, lattice, simplex, voronoi};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kernel {
    Value,
    /// Value noise with the quintic blend, whose slope has no creases.
    SmoothValue,
    Perlin,
    /// Perlin noise with every gradient rotated by 90°; `flow` mixes the two.
    RotatedPerlin,
    Simplex,
    Cellular,
    /// Cellular noise with a feature, metric or jitter other than the default. Its last argument is the jitter.
    Cells(Feature, Metric),
    Random,
}

impl Kernel {
    /// Returns the kernel, if it interpolates between the corners of a cell.
    #[inline(always)]
    pub const fn grid(self) -> Option<GridKernel> {
        match self {
            Self::Value | Self::SmoothValue => Some(GridKernel::Value {
                quintic: matches!(self, Self::SmoothValue),
            }),
            Self::Perlin | Self::RotatedPerlin => Some(GridKernel::Perlin {
                rotated: matches!(self, Self::RotatedPerlin),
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
        Kernel::Value | Kernel::SmoothValue => GridKernel::Value {
            quintic: matches!(kernel, Kernel::SmoothValue),
        }
        .sample::<L, N, SLOPES>(lanes, lattice, at),
        Kernel::Perlin | Kernel::RotatedPerlin => GridKernel::Perlin {
            rotated: matches!(kernel, Kernel::RotatedPerlin),
        }
        .sample::<L, N, SLOPES>(lanes, lattice, at),
        Kernel::Simplex if N == 4 || N == 3 && lattice.is_tiled() => {
            simplex::sample_by_ranks::<L, N, SLOPES>(lanes, lattice, at)
        }
        // There are no cells in four dimensions.
        Kernel::Cellular | Kernel::Cells(..) if N == 4 => {
            lattice::without_slope(lanes, lanes.float(0.0))
        }
        Kernel::Cells(feature, metric) => voronoi::voronoi(lanes, lattice, at, feature, metric),
        Kernel::Simplex => simplex::Located::new(lanes, lattice, at).sample::<SLOPES>(lanes),
        Kernel::Cellular => cellular::cellular::<L, N, SLOPES>(lanes, lattice, at),
        Kernel::Random => lattice::random(lanes, lattice, at),
    }
}

/// Returns the value and the slopes at one point.
pub fn sample_point(kernel: Kernel, lattice: &Lattice, at: &[f64]) -> [f32; 5] {
    fn with_axes<const N: usize>(kernel: Kernel, lattice: &Lattice, at: &[f64]) -> [f32; 5] {
        let Sample { value, slope } = sample::<_, N, true>(
            ScalarLanes,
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
