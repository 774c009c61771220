//! Value and Perlin noise, which interpolate between the corners of a square or cubic cell.

use super::lattice::{
    Sample, UNIT, dot, gradient, hash, scaled, split_cell, unrolled, without_slope,
};
use super::{Lanes, Lattice};

/// What the corners of a cell hold: a value each, or a gradient. Bit n of the index is axis n.
pub type Corners<F, const N: usize> = [[F; N]; 16];

#[derive(Clone, Copy)]
pub enum GridKernel {
    Value { quintic: bool },
    Perlin { rotated: bool },
}

impl GridKernel {
    #[inline(always)]
    pub fn sample<L: Lanes, const N: usize, const SLOPES: bool>(
        self,
        l: L,
        lattice: &Lattice,
        at: [L::Float; N],
    ) -> Sample<L::Float, N> {
        let (cell, fraction) = split_cell(l, at);
        let (keys, mut terms) = (keys(l, lattice, cell), [without_slope(l, at[0]); 16]);
        unrolled!(corner < 1 << N, {
            terms[corner] = self.term(l, self.corner(l, keys[corner]), corner, fraction)
        });
        self.finish::<L, N, SLOPES>(l, terms, fraction)
    }

    /// The first half of [`Self::sample`], which all positions in a cell share.
    #[inline(always)]
    pub fn corners<L: Lanes, const N: usize>(
        self,
        l: L,
        lattice: &Lattice,
        cell: [L::Float; N],
    ) -> Corners<L::Float, N> {
        let (keys, mut corners) = (keys(l, lattice, cell), [cell; 16]);
        unrolled!(corner < 1 << N, {
            corners[corner] = self.corner(l, keys[corner])
        });
        corners
    }

    /// The second half of [`Self::sample`].
    #[inline(always)]
    pub fn interpolate<L: Lanes, const N: usize, const SLOPES: bool>(
        self,
        l: L,
        corners: &Corners<L::Float, N>,
        fraction: [L::Float; N],
    ) -> Sample<L::Float, N> {
        let mut terms = [without_slope(l, fraction[0]); 16];
        unrolled!(corner < 1 << N, {
            terms[corner] = self.term(l, corners[corner], corner, fraction)
        });
        self.finish::<L, N, SLOPES>(l, terms, fraction)
    }

    #[inline(always)]
    fn corner<L: Lanes, const N: usize>(self, l: L, key: L::Word) -> [L::Float; N] {
        let Self::Perlin { rotated } = self else {
            return [l.to_float(hash(l, key)); N];
        };
        let mut slope = gradient::<L, N>(l, hash(l, key));
        // Only flow noise rotates its gradients, and it has two axes.
        if N == 2 && rotated {
            (slope[0], slope[1]) = (-slope[1], slope[0]);
        }
        slope
    }

    #[inline(always)]
    fn term<L: Lanes, const N: usize>(
        self,
        l: L,
        data: [L::Float; N],
        corner: usize,
        mut offset: [L::Float; N],
    ) -> Sample<L::Float, N> {
        if let Self::Value { .. } = self {
            return without_slope(l, data[0]);
        }
        for axis in 0..N {
            if corner >> axis & 1 == 1 {
                offset[axis] = offset[axis] - 1.0;
            }
        }
        Sample {
            value: dot(l, data, offset),
            slope: data,
        }
    }

    #[inline(always)]
    fn finish<L: Lanes, const N: usize, const SLOPES: bool>(
        self,
        l: L,
        terms: [Sample<L::Float, N>; 16],
        fraction: [L::Float; N],
    ) -> Sample<L::Float, N> {
        let quintic = !matches!(self, Self::Value { quintic: false });
        let raw = blend::<L, N, SLOPES>(l, terms, fraction, quintic);
        match self {
            Self::Value { .. } => Sample {
                value: l.mul_add(raw.value, l.float(UNIT / 2.0), l.float(0.5)),
                ..scaled(raw, UNIT / 2.0)
            },
            // Unit gradients reach √N / 2, at the centre of a cell.
            Self::Perlin { .. } => scaled(raw, [std::f32::consts::SQRT_2, 1.154_700_5, 1.0][N - 2]),
        }
    }
}

#[inline(always)]
fn keys<L: Lanes, const N: usize>(l: L, lattice: &Lattice, cell: [L::Float; N]) -> [L::Word; 16] {
    let (mut near, mut far) = ([l.word(0); N], [l.word(0); N]);
    for axis in 0..N {
        near[axis] = lattice.axis_key(l, axis, cell[axis], 0);
        far[axis] = lattice.axis_key(l, axis, cell[axis], 1);
    }
    let mut keys = [l.word(lattice.key); 16];
    unrolled!(corner < 1 << N, {
        for axis in 0..N {
            let side = if corner >> axis & 1 == 1 { far } else { near };
            keys[corner] = l.add(keys[corner], side[axis]);
        }
    });
    keys
}

/// Blends the first `2 * PAIRS` corners along one axis, leaving `PAIRS` of them.
#[inline(always)]
fn blend_axis<L: Lanes, const N: usize, const SLOPES: bool, const PAIRS: usize>(
    l: L,
    corners: &mut [Sample<L::Float, N>; 16],
    axis: usize,
    f: L::Float,
    quintic: bool,
) {
    let hump = f - f * f;
    let (weight, rate) = if quintic {
        let tail = l.mul_add(l.mul_add(f, l.float(6.0), l.float(-15.0)), f, l.float(10.0));
        (f * f * f * tail, hump * hump * 30.0)
    } else {
        (
            f * f * l.mul_add(f, l.float(-2.0), l.float(3.0)),
            hump * 6.0,
        )
    };
    for pair in 0..PAIRS {
        let (mut near, far) = (corners[2 * pair], corners[2 * pair + 1]);
        let rise = far.value - near.value;
        near.value = l.mul_add(rise, weight, near.value);
        if SLOPES {
            for along in 0..N {
                let change = far.slope[along] - near.slope[along];
                near.slope[along] = l.mul_add(change, weight, near.slope[along]);
            }
            near.slope[axis] = l.mul_add(rise, rate, near.slope[axis]);
        }
        corners[pair] = near;
    }
}

#[inline(always)]
fn blend<L: Lanes, const N: usize, const SLOPES: bool>(
    l: L,
    mut corners: [Sample<L::Float, N>; 16],
    fraction: [L::Float; N],
    quintic: bool,
) -> Sample<L::Float, N> {
    if N == 4 {
        blend_axis::<L, N, SLOPES, 8>(l, &mut corners, 0, fraction[0], quintic);
    }
    if N >= 3 {
        let axis = usize::from(N == 4);
        blend_axis::<L, N, SLOPES, 4>(l, &mut corners, axis, fraction[axis], quintic);
    }
    blend_axis::<L, N, SLOPES, 2>(l, &mut corners, N - 2, fraction[N - 2], quintic);
    blend_axis::<L, N, SLOPES, 1>(l, &mut corners, N - 1, fraction[N - 1], quintic);
    corners[0]
}
