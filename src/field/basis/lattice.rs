//! The lattice, its hash, and what the kernels share.

use super::Lanes;

/// A lattice point's key is the seed's key plus each index times its axis's stride.
pub const STRIDES: [u32; 4] = [0x9E37_79B1, 0x85EB_CA77, 0xC2B2_AE3D, 0x1656_67B1];
const SEED_STRIDE: u32 = 0x27D4_EB2F;
/// Keeps the origin of seed 0 away from the hash's fixed point at zero.
const ORIGIN: u32 = 0x6A09_E667;
/// Brings a signed word into −1 to 1.
pub const UNIT: f32 = 1.0 / 2_147_483_648.0;

/// A loop over corners that is certain to be unrolled, which keeps them out of memory.
macro_rules! unrolled {
    ($corner:ident < $count:expr, $body:block) => {
        unrolled!($corner < $count, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    ($corner:ident < $count:expr, $body:block, $($index:literal)+) => {{
        $(if const { $index < $count } {
            // The remainder stops the compiler from rejecting the indices that are left out.
            let $corner: usize = $index % ($count);
            $body
        })+
    }};
}
pub(super) use unrolled;

/// A kernel's value, and its slope along each axis when that was asked for.
#[derive(Clone, Copy)]
pub struct Sample<F, const N: usize> {
    pub value: F,
    pub slope: [F; N],
}

/// What makes one noise differ from another of its kind.
#[derive(Clone, Copy)]
pub struct Lattice {
    pub(super) key: u32,
    /// Cells to a tile on each axis; zero on an axis that does not wrap.
    periods: Option<[f32; 4]>,
    /// How far a cell's point may lie from its centre, from 0 to 1.
    pub(super) jitter: f32,
}

impl Lattice {
    #[inline(always)]
    pub fn with_jitter(self, jitter: f32) -> Self {
        Self { jitter, ..self }
    }

    #[inline(always)]
    pub(super) fn is_tiled(&self) -> bool {
        self.periods.is_some()
    }

    #[inline(always)]
    pub fn untiled(&self) -> Self {
        Self {
            periods: None,
            ..*self
        }
    }

    /// The same tile, counted in half cells.
    #[inline(always)]
    pub(super) fn in_half_cells(&self) -> Self {
        let periods = self
            .periods
            .map(|periods| periods.map(|period| 2.0 * period));
        Self { periods, ..*self }
    }

    #[inline(always)]
    pub fn new(seed: f32, periods: Option<[f32; 4]>) -> Self {
        let key = (seed as i32)
            .cast_unsigned()
            .wrapping_mul(SEED_STRIDE)
            .wrapping_add(ORIGIN);
        Self {
            key,
            periods,
            jitter: 1.0,
        }
    }

    /// Returns one axis's share of the key of the lattice line `offset` cells on from `cell`.
    #[inline(always)]
    pub(super) fn axis_key<L: Lanes>(
        &self,
        l: L,
        axis: usize,
        cell: L::Float,
        offset: i32,
    ) -> L::Word {
        let stride = l.word(STRIDES[axis]);
        match self.periods {
            Some(periods) if periods[axis] > 0.0 => {
                let index = cell + offset as f32;
                // The half keeps the quotient clear of whole numbers, however it rounds.
                let tile = l.floor((index + 0.5) / l.float(periods[axis]));
                l.mul(l.to_int(index - tile * periods[axis]), stride)
            }
            _ => l.add(
                l.mul(l.to_int(cell), stride),
                l.word(STRIDES[axis].wrapping_mul(offset.cast_unsigned())),
            ),
        }
    }
}

/// Multiplying by the key itself, not a constant, decorrelates neighbours in a single round.
/// Only the upper 24 bits are well mixed.
#[inline(always)]
pub fn hash<L: Lanes>(l: L, key: L::Word) -> L::Word {
    l.mul(l.xor(key, l.shift_right(key, 16)), key)
}

/// A unit vector: one of 16 in the plane, or spread evenly over the sphere.
#[inline(always)]
pub fn gradient<L: Lanes, const N: usize>(l: L, hash: L::Word) -> [L::Float; N] {
    let around = l.direction(hash);
    if N == 4 {
        // Two circles that share out one unit of squared length cover the 3-sphere evenly.
        let other = l.direction(l.shift_left(hash, 4));
        let share = l.to_float(l.shift_left(hash, 8)) * (UNIT / 2.0);
        let radii = [l.sqrt(share + 0.5), l.sqrt(l.float(0.5) - share)];
        let mut gradient = [share; N];
        for axis in 0..N {
            gradient[axis] = [around, other][axis / 2][axis % 2] * radii[axis / 2];
        }
        return gradient;
    }
    let height = l.to_float(l.shift_left(hash, 4)) * UNIT;
    let mut gradient = [height; N];
    (gradient[0], gradient[1]) = (around[0], around[1]);
    if N == 3 {
        let radius = l.sqrt(l.float(1.0) - height * height);
        (gradient[0], gradient[1]) = (around[0] * radius, around[1] * radius);
    }
    gradient
}

#[inline(always)]
pub fn dot<L: Lanes, const N: usize>(l: L, a: [L::Float; N], b: [L::Float; N]) -> L::Float {
    let mut sum = a[0] * b[0];
    for axis in 1..N {
        sum = l.mul_add(a[axis], b[axis], sum);
    }
    sum
}

/// Returns the cell around `at`, and the position within it.
#[inline(always)]
pub fn split_cell<L: Lanes, const N: usize>(
    l: L,
    at: [L::Float; N],
) -> ([L::Float; N], [L::Float; N]) {
    let (mut cell, mut fraction) = (at, at);
    for axis in 0..N {
        cell[axis] = l.floor(at[axis]);
        fraction[axis] = at[axis] - cell[axis];
    }
    (cell, fraction)
}

#[inline(always)]
pub fn without_slope<L: Lanes, const N: usize>(l: L, value: L::Float) -> Sample<L::Float, N> {
    Sample {
        value,
        slope: [l.float(0.0); N],
    }
}

#[inline(always)]
pub fn scaled<F: Copy + std::ops::Mul<f32, Output = F>, const N: usize>(
    mut sample: Sample<F, N>,
    by: f32,
) -> Sample<F, N> {
    sample.value = sample.value * by;
    for axis in 0..N {
        sample.slope[axis] = sample.slope[axis] * by;
    }
    sample
}

/// White noise from the coordinates' bits.
#[inline(always)]
pub fn random<L: Lanes, const N: usize>(
    l: L,
    lattice: &Lattice,
    at: [L::Float; N],
) -> Sample<L::Float, N> {
    let mut key = l.word(lattice.key);
    for axis in 0..N {
        // Dropping the sign bit of a zero makes both zeros one position.
        let is_signed = l.less(at[axis], l.float(0.0));
        let size = l.shift_left(l.to_bits(at[axis]), 1);
        key = l.add(key, l.select_word(is_signed, l.add(size, l.word(1)), size));
        // A whole number's bits are all near the top, so mix them fully before the next axis.
        for stride in [STRIDES[0], STRIDES[1]] {
            key = l.mul(l.xor(key, l.shift_right(key, 15)), l.word(stride));
        }
    }
    without_slope(l, unit_random(l, key))
}

/// Hashes a key to a number from 0 to 1, in steps of 2⁻²⁴ so that it stays below 1.
#[inline(always)]
pub fn unit_random<L: Lanes>(l: L, key: L::Word) -> L::Float {
    l.to_float(l.shift_right(hash(l, key), 8)) * (UNIT * 128.0)
}
