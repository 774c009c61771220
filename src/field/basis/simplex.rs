//! Simplex noise: each corner of a triangle or tetrahedron adds max(½ − |d|², 0)⁴ (g · d).

use super::lattice::{
    STRIDES, Sample, dot, gradient, hash, scaled, split_cell, unrolled, without_slope,
};
use super::{Lanes, Lattice};

/// A lookup half-way: its simplex is found, and its corners are yet to be summed.
pub struct Located<L: Lanes, const N: usize> {
    /// The key of the first corner.
    key: L::Word,
    /// Whether y exceeds x within the skewed cell, z exceeds x, and z exceeds y.
    order: [L::Mask; 3],
    /// The offset from the first corner.
    first: [L::Float; N],
}

const fn unskew(axes: usize) -> f32 {
    if axes == 2 { 0.211_324_87 } else { 1.0 / 6.0 }
}

impl<L: Lanes, const N: usize> Located<L, N> {
    #[inline(always)]
    pub fn new(l: L, lattice: &Lattice, at: [L::Float; N]) -> Self {
        let slant = total(at) * if N == 2 { 0.366_025_42 } else { 1.0 / 3.0 };
        let mut skewed = at;
        for axis in 0..N {
            skewed[axis] = at[axis] + slant;
        }
        let (cell, fraction) = split_cell(l, skewed);
        let (mut key, mut first) = (l.word(lattice.key), fraction);
        for axis in 0..N {
            key = l.add(key, l.mul(l.to_int(cell[axis]), l.word(STRIDES[axis])));
            first[axis] = l.mul_add(total(fraction), l.float(-unskew(N)), fraction[axis]);
        }
        let (x, y, z) = (fraction[0], fraction[1], fraction[N - 1]);
        let order = [l.less(x, y), l.less(x, z), l.less(y, z)];
        Self { key, order, first }
    }

    #[inline(always)]
    pub fn sample<const SLOPES: bool>(&self, l: L) -> Sample<L::Float, N> {
        let (keys, steps) = path::<L, N>(l, self.key, self.order);
        let mut sum = without_slope(l, l.float(-0.0));
        unrolled!(corner < N + 1, {
            let mut offset = self.first;
            for axis in 0..if corner == 0 { 0 } else { N } {
                offset[axis] = offset[axis] + steps[corner][axis];
            }
            let gradient = gradient::<L, N>(l, hash(l, keys[corner]));
            add_corner::<L, N, SLOPES>(l, &mut sum, gradient, offset);
        });
        // In 2D the scale gives a standard deviation of 0.47; in 3D it just fits the range.
        scaled(sum, if N == 2 { 87.3 } else { 107.0 })
    }
}

/// Returns each corner's key, and what it adds to the offset from the first.
/// The path to the far corner takes the axes in order of size.
#[inline(always)]
fn path<L: Lanes, const N: usize>(
    l: L,
    key: L::Word,
    [y_over_x, z_over_x, z_over_y]: [L::Mask; 3],
) -> ([L::Word; 4], [[L::Float; N]; 4]) {
    let (mut keys, mut steps) = ([key; 4], [[l.float(N as f32 * unskew(N) - 1.0); N]; 4]);
    let (x, y, z) = (l.word(STRIDES[0]), l.word(STRIDES[1]), l.word(STRIDES[2]));
    let (stay, step) = (l.float(unskew(N)), l.float(unskew(N) - 1.0));

    if N == 2 {
        steps[1][0] = l.select(y_over_x, stay, step);
        steps[1][1] = l.select(y_over_x, step, stay);
        keys[1] = l.add(key, l.select_word(y_over_x, y, x));
        keys[2] = l.add(key, l.add(x, y));
        return (keys, steps);
    }
    let (x_trails, y_leads) = (l.or(y_over_x, z_over_x), l.and_not(y_over_x, z_over_y));
    steps[1][0] = l.select(x_trails, stay, step);
    steps[1][1] = l.select(y_leads, step, stay);
    steps[1][N - 1] = l.select(l.and(z_over_x, z_over_y), step, stay);
    keys[1] = l.add(
        key,
        l.select_word(x_trails, l.select_word(y_leads, y, z), x),
    );

    let (stay, step) = (l.float(2.0 * unskew(N)), l.float(2.0 * unskew(N) - 1.0));
    let (x_is_last, y_is_last) = (l.and(y_over_x, z_over_x), l.and_not(z_over_y, y_over_x));
    steps[2][0] = l.select(x_is_last, stay, step);
    steps[2][1] = l.select(y_is_last, stay, step);
    steps[2][N - 1] = l.select(l.or(z_over_x, z_over_y), step, stay);
    let with_x = l.select_word(y_is_last, l.add(x, z), l.add(x, y));
    keys[2] = l.add(key, l.select_word(x_is_last, l.add(y, z), with_x));
    keys[3] = l.add(key, l.add(l.add(x, y), z));
    (keys, steps)
}

#[inline(always)]
fn total<F: Copy + std::ops::Add<Output = F>, const N: usize>(parts: [F; N]) -> F {
    let mut sum = parts[0];
    for axis in 1..N {
        sum = sum + parts[axis];
    }
    sum
}

/// Simplex noise in 4D, or in 3D with tiling. There the same lattice is rotated so that its points
/// lie on whole and half coordinates, and then any whole period fits it.
#[inline(always)]
pub fn sample_by_ranks<L: Lanes, const N: usize, const SLOPES: bool>(
    l: L,
    lattice: &Lattice,
    at: [L::Float; N],
) -> Sample<L::Float, N> {
    let (mut cell, mut fraction, halves) = (at, at, lattice.in_half_cells());
    for axis in 0..N {
        let skewed = if N == 3 {
            total(at) - at[axis]
        } else {
            at[axis] + total(at) * 0.309_017
        };
        cell[axis] = l.floor(skewed);
        fraction[axis] = skewed - cell[axis];
    }
    let (ranks, mut sum) = (ranks(l, fraction), without_slope(l, l.float(0.0)));
    for steps in 0..N + 1 {
        let (mut corner, mut rest) = (cell, fraction);
        for axis in 0..N {
            let step = l.select(
                l.less(l.float((N - steps) as f32 - 0.5), ranks[axis]),
                l.float(1.0),
                l.float(0.0),
            );
            (corner[axis], rest[axis]) = (cell[axis] + step, fraction[axis] - step);
        }
        let (mut key, mut offset) = (l.word(lattice.key), rest);
        for axis in 0..N {
            let index = if N == 3 {
                total(corner) - corner[axis] * 2.0
            } else {
                corner[axis]
            };
            key = l.add(key, halves.axis_key(l, axis, index, 0));
            offset[axis] = if N == 3 {
                total(rest) * 0.5 - rest[axis]
            } else {
                rest[axis] - total(rest) * 0.138_196_6
            };
        }
        add_corner::<L, N, SLOPES>(l, &mut sum, gradient::<L, N>(l, hash(l, key)), offset);
    }
    scaled(sum, 107.0)
}

/// How many other axes each one exceeds. A tie goes to the earlier axis.
#[inline(always)]
fn ranks<L: Lanes, const N: usize>(l: L, fraction: [L::Float; N]) -> [L::Float; N] {
    let (zero, one) = (l.float(0.0), l.float(1.0));
    let mut ranks = [zero; N];
    for axis in 0..N {
        for earlier in 0..axis {
            let wins = l.less(fraction[earlier], fraction[axis]);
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
    gradient: [L::Float; N],
    offset: [L::Float; N],
) {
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
