//! Cellular noise with a choice of feature, metric and jitter, on the points that `cellular` has.

use super::lattice::{STRIDES, Sample, UNIT, dot, hash, unit_random, without_slope};
use super::{Lanes, Lattice};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Feature {
    /// The distance to the nearest point, up to 1.
    Nearest,
    /// To the second nearest, up to 2.
    Second,
    Edge,
    Id,
    /// One coordinate of the nearest point.
    Point(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Metric {
    Euclidean,
    Manhattan,
    Chebyshev,
}

/// The five lattice lines on each axis around a position. No point beyond them is within 2 of it.
struct Neighbourhood<L: Lanes, const N: usize> {
    lines: [[L::Word; 5]; N],
    cell: [L::Float; N],
    fraction: [L::Float; N],
    key: u32,
    jitter: f32,
}

#[derive(Clone, Copy)]
struct Point<L: Lanes, const N: usize> {
    hash: L::Word,
    /// From the point to the position.
    offset: [L::Float; N],
    /// This is exactly the same from wherever it is seen, so that it can be hashed.
    position: [L::Float; N],
}

impl<L: Lanes, const N: usize> Neighbourhood<L, N> {
    const COUNT: usize = 5usize.pow(N as u32);

    #[inline(always)]
    fn new(l: L, lattice: &Lattice, at: [L::Float; N]) -> Self {
        let mut around = Self {
            lines: [[l.word(0); 5]; N],
            cell: at,
            fraction: at,
            key: lattice.key,
            jitter: lattice.jitter,
        };
        for axis in 0..N {
            around.cell[axis] = l.floor(at[axis]);
            around.fraction[axis] = at[axis] - around.cell[axis];
            for step in 0..5 {
                around.lines[axis][step] =
                    lattice.axis_key(l, axis, around.cell[axis], step as i32 - 2);
            }
        }
        around
    }

    #[inline(always)]
    fn point(&self, l: L, index: usize) -> Point<L, N> {
        let steps = steps::<N>(index);
        let mut key = l.word(self.key);
        for axis in 0..N {
            key = l.add(key, self.lines[axis][steps[axis]]);
        }
        let mut point = Point {
            hash: hash(l, key),
            offset: self.fraction,
            position: self.cell,
        };
        for axis in 0..N {
            let inside = l.to_float(l.shift_left(point.hash, 8 * axis as u32))
                * (self.jitter * UNIT / 2.0)
                + 0.5;
            let step = steps[axis] as f32 - 2.0;
            point.offset[axis] = self.fraction[axis] - step - inside;
            point.position[axis] = self.cell[axis] + step + inside;
        }
        point
    }
}

#[inline(always)]
fn steps<const N: usize>(mut index: usize) -> [usize; N] {
    let mut steps = [0; N];
    for axis in 0..N {
        (steps[axis], index) = (index % 5, index / 5);
    }
    steps
}

/// Returns the length of `offset`, with its slopes.
#[inline(always)]
fn length<L: Lanes, const N: usize>(
    l: L,
    metric: Metric,
    offset: [L::Float; N],
) -> Sample<L::Float, N> {
    let (zero, mut size) = (l.float(0.0), without_slope::<L, N>(l, l.float(0.0)));
    if metric == Metric::Euclidean {
        size.value = l.sqrt(dot(l, offset, offset));
    }
    for axis in 0..N {
        let length = l.max(offset[axis], -offset[axis]);
        let sign = l.select(l.less(offset[axis], zero), l.float(-1.0), l.float(1.0));
        match metric {
            Metric::Euclidean => {
                size.slope[axis] = offset[axis] / l.max(size.value, l.float(1e-20))
            }
            Metric::Manhattan => (size.value, size.slope[axis]) = (size.value + length, sign),
            Metric::Chebyshev => {
                let mut along = without_slope(l, length);
                along.slope[axis] = sign;
                size = select_sample(l, l.less(size.value, length), along, size);
            }
        }
    }
    size
}

#[inline(always)]
fn select_sample<L: Lanes, const N: usize>(
    l: L,
    mask: L::Mask,
    a: Sample<L::Float, N>,
    mut b: Sample<L::Float, N>,
) -> Sample<L::Float, N> {
    b.value = l.select(mask, a.value, b.value);
    for axis in 0..N {
        b.slope[axis] = l.select(mask, a.slope[axis], b.slope[axis]);
    }
    b
}

#[inline(always)]
fn min_sample<L: Lanes, const N: usize>(
    l: L,
    a: Sample<L::Float, N>,
    b: Sample<L::Float, N>,
) -> Sample<L::Float, N> {
    select_sample(l, l.less(a.value, b.value), a, b)
}

#[inline(always)]
pub fn voronoi<L: Lanes, const N: usize>(
    l: L,
    lattice: &Lattice,
    at: [L::Float; N],
    feature: Feature,
    metric: Metric,
) -> Sample<L::Float, N> {
    let around = Neighbourhood::new(l, lattice, at);
    let far = without_slope(l, l.float(9.0));
    let (mut first, mut second, mut nearest) = (far, far, around.point(l, 0));
    for index in 0..Neighbourhood::<L, N>::COUNT {
        // The outer ring is never within 1.
        if feature == Feature::Nearest && steps::<N>(index).iter().any(|step| step % 4 == 0) {
            continue;
        }
        let point = around.point(l, index);
        let distance = length(l, metric, point.offset);
        let is_nearer = l.less(distance.value, first.value);
        second = select_sample(l, is_nearer, first, min_sample(l, distance, second));
        first = select_sample(l, is_nearer, distance, first);
        nearest.hash = l.select_word(is_nearer, point.hash, nearest.hash);
        for axis in 0..N {
            nearest.offset[axis] = l.select(is_nearer, point.offset[axis], nearest.offset[axis]);
            nearest.position[axis] =
                l.select(is_nearer, point.position[axis], nearest.position[axis]);
        }
    }
    match (feature, metric) {
        (Feature::Nearest, _) => min_sample(l, first, without_slope(l, l.float(1.0))),
        (Feature::Second, _) => min_sample(l, second, without_slope(l, l.float(2.0))),
        (Feature::Edge, Metric::Euclidean) => distance_to_border(l, &around, nearest.offset),
        // These borders bend. Half the gap is zero on them, and never more than the distance to one.
        (Feature::Edge, _) => {
            second.value = (second.value - first.value) * 0.5;
            for axis in 0..N {
                second.slope[axis] = (second.slope[axis] - first.slope[axis]) * 0.5;
            }
            second
        }
        (Feature::Id, _) => {
            let key = l.add(nearest.hash, l.word(STRIDES[3]));
            without_slope(l, unit_random(l, key))
        }
        (Feature::Point(axis), _) => {
            without_slope(l, nearest.position[usize::from(axis).min(N - 1)])
        }
    }
}

/// Each other point shares with the nearest a border half-way between them.
#[inline(always)]
fn distance_to_border<L: Lanes, const N: usize>(
    l: L,
    around: &Neighbourhood<L, N>,
    nearest: [L::Float; N],
) -> Sample<L::Float, N> {
    let mut least = without_slope(l, l.float(2.0));
    for index in 0..Neighbourhood::<L, N>::COUNT {
        let other = around.point(l, index).offset;
        let (mut between, mut middle) = (other, other);
        for axis in 0..N {
            between[axis] = other[axis] - nearest[axis];
            middle[axis] = (other[axis] + nearest[axis]) * 0.5;
        }
        let gap = length(l, Metric::Euclidean, between);
        let border = Sample {
            value: dot(l, middle, gap.slope),
            slope: gap.slope,
        };
        let is_other = l.less(l.float(1e-5), gap.value);
        least = select_sample(l, is_other, min_sample(l, border, least), least);
    }
    least.value = l.max(least.value, l.float(0.0));
    least
}
