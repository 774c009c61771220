//! Simplex noise: each corner of a triangle or tetrahedron adds max(½ − |d|², 0)⁴ (g · d).

use super::lattice::{STRIDES, Sample, dot, flat, gradient, hash, scaled};
use super::{Lanes, Lattice};

#[inline(always)]
pub fn simplex<L: Lanes, const N: usize, const SLOPES: bool>(
    l: L,
    lattice: &Lattice,
    at: [L::Float; N],
) -> Sample<L::Float, N> {
    // In 2D the scale gives a standard deviation of 0.47; in 3D it just fits the range.
    let (skew, unskew, scale) = if N == 2 {
        (0.366_025_42, 0.211_324_87, 87.3)
    } else {
        (1.0 / 3.0, 1.0 / 6.0, 107.0)
    };
    let slant = total(at) * skew;
    let mut key = l.word(lattice.key);
    let mut within = at;
    for axis in 0..N {
        let cell = l.floor(at[axis] + slant);
        within[axis] = at[axis] + slant - cell;
        key = l.add(key, l.mul(l.whole(cell), l.word(STRIDES[axis])));
    }
    let mut first = within;
    for axis in 0..N {
        first[axis] = l.mul_add(total(within), l.float(-unskew), within[axis]);
    }

    let mut sum = flat(l, l.float(-0.0));
    add_corner::<L, N, SLOPES>(l, &mut sum, key, first);
    // The way to the far corner takes the axes in order of size.
    if N == 2 {
        let y_first = l.less(within[0], within[1]);
        let (stay, step) = (l.float(unskew), l.float(unskew - 1.0));
        let mut offset = first;
        offset[0] = first[0] + l.select(y_first, stay, step);
        offset[1] = first[1] + l.select(y_first, step, stay);
        let stride = l.select_word(y_first, l.word(STRIDES[1]), l.word(STRIDES[0]));
        add_corner::<L, N, SLOPES>(l, &mut sum, l.add(key, stride), offset);
    } else {
        let ranks = ranks(l, within);
        for steps in [1.0, 2.0] {
            let (mut key, mut offset) = (key, first);
            for axis in 0..N {
                let taken = l.less(l.float(2.0 - steps), ranks[axis]);
                key = l.select_word(taken, l.add(key, l.word(STRIDES[axis])), key);
                offset[axis] = first[axis]
                    + l.select(
                        taken,
                        l.float(steps * unskew - 1.0),
                        l.float(steps * unskew),
                    );
            }
            add_corner::<L, N, SLOPES>(l, &mut sum, key, offset);
        }
    }
    let mut last = first;
    for axis in 0..N {
        key = l.add(key, l.word(STRIDES[axis]));
        last[axis] = first[axis] + (N as f32 * unskew - 1.0);
    }
    add_corner::<L, N, SLOPES>(l, &mut sum, key, last);
    scaled(sum, scale)
}

#[inline(always)]
fn total<F: Copy + std::ops::Add<Output = F>, const N: usize>(parts: [F; N]) -> F {
    let mut sum = parts[0];
    for axis in 1..N {
        sum = sum + parts[axis];
    }
    sum
}

/// Simplex noise in 4D, or in 3D with tiling. There the same lattice is turned so that its points
/// lie on whole and half coordinates, and then any whole period fits it.
#[inline(always)]
pub fn by_ranks<L: Lanes, const N: usize, const SLOPES: bool>(
    l: L,
    lattice: &Lattice,
    at: [L::Float; N],
) -> Sample<L::Float, N> {
    let (mut cell, mut within, halves) = (at, at, lattice.in_halves());
    for axis in 0..N {
        let skewed = if N == 3 {
            total(at) - at[axis]
        } else {
            at[axis] + total(at) * 0.309_017
        };
        cell[axis] = l.floor(skewed);
        within[axis] = skewed - cell[axis];
    }
    let (ranks, mut sum) = (ranks(l, within), flat(l, l.float(0.0)));
    for steps in 0..=N {
        let (mut corner, mut rest) = (cell, within);
        for axis in 0..N {
            let step = l.select(
                l.less(l.float((N - steps) as f32 - 0.5), ranks[axis]),
                l.float(1.0),
                l.float(0.0),
            );
            (corner[axis], rest[axis]) = (cell[axis] + step, within[axis] - step);
        }
        let (mut key, mut offset) = (l.word(lattice.key), rest);
        for axis in 0..N {
            let index = if N == 3 {
                total(corner) - corner[axis] * 2.0
            } else {
                corner[axis]
            };
            key = l.add(key, halves.line(l, axis, index, 0));
            offset[axis] = if N == 3 {
                total(rest) * 0.5 - rest[axis]
            } else {
                rest[axis] - total(rest) * 0.138_196_6
            };
        }
        add_corner::<L, N, SLOPES>(l, &mut sum, key, offset);
    }
    scaled(sum, 107.0)
}

/// How many other axes each one exceeds. A tie goes to the earlier axis.
#[inline(always)]
fn ranks<L: Lanes, const N: usize>(l: L, within: [L::Float; N]) -> [L::Float; N] {
    let (zero, one) = (l.float(0.0), l.float(1.0));
    let mut ranks = [zero; N];
    for axis in 0..N {
        for earlier in 0..axis {
            let wins = l.less(within[earlier], within[axis]);
            ranks[axis] = ranks[axis] + l.select(wins, one, zero);
            ranks[earlier] = ranks[earlier] + l.select(wins, zero, one);
        }
    }
    ranks
}

#[inline(always)]
fn add_corner<L: Lanes, const N: usize, const SLOPES: bool>(
    l: L,
    sum: &mut Sample<L::Float, N>,
    key: L::Word,
    offset: [L::Float; N],
) {
    let gradient = gradient::<L, N>(l, hash(l, key));
    let mut reach = l.float(0.5);
    for axis in 0..N {
        reach = l.mul_add(-offset[axis], offset[axis], reach);
    }
    let reach = l.max(reach, l.float(0.0));
    let (squared, ramp) = (reach * reach, dot(l, gradient, offset));
    sum.value = l.mul_add(squared * squared, ramp, sum.value);
    if SLOPES {
        let falloff = squared * reach * ramp * -8.0;
        for axis in 0..N {
            sum.slope[axis] = l.mul_add(
                falloff,
                offset[axis],
                l.mul_add(squared * squared, gradient[axis], sum.slope[axis]),
            );
        }
    }
}
