//! Value and Perlin noise, which blend the corners of a square or cubic cell.

use super::lattice::{Sample, UNIT, dot, flat, gradient, hash, locate, scaled, unrolled};
use super::{Lanes, Lattice};

/// What the corners of a cell hold: a value each, or a gradient. Bit n of the index is axis n.
pub type Corners<F, const N: usize> = [[F; N]; 16];

#[derive(Clone, Copy)]
pub enum Blending {
    Value { quintic: bool },
    Perlin { turned: bool },
}

impl Blending {
    #[inline(always)]
    pub fn sample<L: Lanes, const N: usize, const SLOPES: bool>(
        self,
        l: L,
        lattice: &Lattice,
        at: [L::Float; N],
    ) -> Sample<L::Float, N> {
        let (cell, within) = locate(l, at);
        let (keys, mut terms) = (keys(l, lattice, cell), [flat(l, at[0]); 16]);
        unrolled!(corner < 1 << N, {
            terms[corner] = self.term(l, self.held(l, keys[corner]), corner, within)
        });
        self.finish::<L, N, SLOPES>(l, terms, within)
    }

    /// The first half of [`Self::sample`], which all places in a cell share.
    #[inline(always)]
    pub fn corners<L: Lanes, const N: usize>(
        self,
        l: L,
        lattice: &Lattice,
        cell: [L::Float; N],
    ) -> Corners<L::Float, N> {
        let (keys, mut corners) = (keys(l, lattice, cell), [cell; 16]);
        unrolled!(corner < 1 << N, {
            corners[corner] = self.held(l, keys[corner])
        });
        corners
    }

    /// The second half.
    #[inline(always)]
    pub fn between<L: Lanes, const N: usize, const SLOPES: bool>(
        self,
        l: L,
        corners: &Corners<L::Float, N>,
        within: [L::Float; N],
    ) -> Sample<L::Float, N> {
        let mut terms = [flat(l, within[0]); 16];
        unrolled!(corner < 1 << N, {
            terms[corner] = self.term(l, corners[corner], corner, within)
        });
        self.finish::<L, N, SLOPES>(l, terms, within)
    }

    #[inline(always)]
    fn held<L: Lanes, const N: usize>(self, l: L, key: L::Word) -> [L::Float; N] {
        let Self::Perlin { turned } = self else {
            return [l.signed(hash(l, key)); N];
        };
        let mut slope = gradient::<L, N>(l, hash(l, key));
        // Only flow noise turns them, and it is flat.
        if N == 2 && turned {
            (slope[0], slope[1]) = (-slope[1], slope[0]);
        }
        slope
    }

    #[inline(always)]
    fn term<L: Lanes, const N: usize>(
        self,
        l: L,
        held: [L::Float; N],
        corner: usize,
        mut offset: [L::Float; N],
    ) -> Sample<L::Float, N> {
        if let Self::Value { .. } = self {
            return flat(l, held[0]);
        }
        for axis in 0..N {
            if corner >> axis & 1 == 1 {
                offset[axis] = offset[axis] - 1.0;
            }
        }
        Sample {
            value: dot(l, held, offset),
            slope: held,
        }
    }

    #[inline(always)]
    fn finish<L: Lanes, const N: usize, const SLOPES: bool>(
        self,
        l: L,
        terms: [Sample<L::Float, N>; 16],
        within: [L::Float; N],
    ) -> Sample<L::Float, N> {
        let raw = blend::<L, N, SLOPES>(
            l,
            terms,
            within,
            !matches!(self, Self::Value { quintic: false }),
        );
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
        (near[axis], far[axis]) = (
            lattice.line(l, axis, cell[axis], 0),
            lattice.line(l, axis, cell[axis], 1),
        );
    }
    let mut keys = [l.word(lattice.key); 16];
    unrolled!(corner < 1 << N, {
        for axis in 0..N {
            keys[corner] = l.add(
                keys[corner],
                if corner >> axis & 1 == 1 {
                    far[axis]
                } else {
                    near[axis]
                },
            );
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
                near.slope[along] = l.mul_add(
                    far.slope[along] - near.slope[along],
                    weight,
                    near.slope[along],
                );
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
    within: [L::Float; N],
    quintic: bool,
) -> Sample<L::Float, N> {
    if N == 4 {
        blend_axis::<L, N, SLOPES, 8>(l, &mut corners, 0, within[0], quintic);
    }
    if N >= 3 {
        let axis = usize::from(N == 4);
        blend_axis::<L, N, SLOPES, 4>(l, &mut corners, axis, within[axis], quintic);
    }
    blend_axis::<L, N, SLOPES, 2>(l, &mut corners, N - 2, within[N - 2], quintic);
    blend_axis::<L, N, SLOPES, 1>(l, &mut corners, N - 1, within[N - 1], quintic);
    corners[0]
}
