//! Cellular noise with a choice of feature, metric and jitter, on the points that `cellular` has.

use super::lattice::{STRIDES, Sample, UNIT, dot, flat, hash};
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

/// The five lattice lines on each axis around a place. No point beyond them is within 2 of it.
struct Around<L: Lanes, const N: usize> {
    lines: [[L::Word; 5]; N],
    cell: [L::Float; N],
    within: [L::Float; N],
    key: u32,
    jitter: f32,
}

#[derive(Clone, Copy)]
struct Point<L: Lanes, const N: usize> {
    hash: L::Word,
    /// From the point to the place.
    away: [L::Float; N],
    /// Exactly the same from wherever it is seen, so that it can be hashed.
    position: [L::Float; N],
}

impl<L: Lanes, const N: usize> Around<L, N> {
    const COUNT: usize = 5usize.pow(N as u32);

    #[inline(always)]
    fn new(l: L, lattice: &Lattice, at: [L::Float; N]) -> Self {
        let mut around = Self {
            lines: [[l.word(0); 5]; N],
            cell: at,
            within: at,
            key: lattice.key,
            jitter: lattice.jitter,
        };
        for axis in 0..N {
            around.cell[axis] = l.floor(at[axis]);
            around.within[axis] = at[axis] - around.cell[axis];
            for step in 0..5 {
                around.lines[axis][step] =
                    lattice.line(l, axis, around.cell[axis], step as i32 - 2);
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
            away: self.within,
            position: self.cell,
        };
        for axis in 0..N {
            let inside = l.signed(l.shift_left(point.hash, 8 * axis as u32))
                * (self.jitter * UNIT / 2.0)
                + 0.5;
            let step = steps[axis] as f32 - 2.0;
            point.away[axis] = self.within[axis] - step - inside;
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

/// The size of `away`, with its slopes.
#[inline(always)]
fn measured<L: Lanes, const N: usize>(
    l: L,
    metric: Metric,
    away: [L::Float; N],
) -> Sample<L::Float, N> {
    let (zero, mut size) = (l.float(0.0), flat::<L, N>(l, l.float(0.0)));
    if metric == Metric::Euclidean {
        size.value = l.sqrt(dot(l, away, away));
    }
    for axis in 0..N {
        let (length, sign) = (
            l.max(away[axis], -away[axis]),
            l.select(l.less(away[axis], zero), l.float(-1.0), l.float(1.0)),
        );
        match metric {
            Metric::Euclidean => size.slope[axis] = away[axis] / l.max(size.value, l.float(1e-20)),
            Metric::Manhattan => (size.value, size.slope[axis]) = (size.value + length, sign),
            Metric::Chebyshev => {
                let mut along = flat(l, length);
                along.slope[axis] = sign;
                size = pick(l, l.less(size.value, length), along, size);
            }
        }
    }
    size
}

#[inline(always)]
fn pick<L: Lanes, const N: usize>(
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
fn lesser<L: Lanes, const N: usize>(
    l: L,
    a: Sample<L::Float, N>,
    b: Sample<L::Float, N>,
) -> Sample<L::Float, N> {
    pick(l, l.less(a.value, b.value), a, b)
}

#[inline(always)]
pub fn cells<L: Lanes, const N: usize>(
    l: L,
    lattice: &Lattice,
    at: [L::Float; N],
    feature: Feature,
    metric: Metric,
) -> Sample<L::Float, N> {
    let around = Around::new(l, lattice, at);
    let (mut first, mut second, mut nearest) = (
        flat(l, l.float(9.0)),
        flat(l, l.float(9.0)),
        around.point(l, 0),
    );
    for index in 0..Around::<L, N>::COUNT {
        // The outer ring is never within 1.
        if feature == Feature::Nearest && steps::<N>(index).iter().any(|step| step % 4 == 0) {
            continue;
        }
        let point = around.point(l, index);
        let distance = measured(l, metric, point.away);
        let is_nearer = l.less(distance.value, first.value);
        second = pick(l, is_nearer, first, lesser(l, distance, second));
        first = pick(l, is_nearer, distance, first);
        nearest.hash = l.select_word(is_nearer, point.hash, nearest.hash);
        for axis in 0..N {
            nearest.away[axis] = l.select(is_nearer, point.away[axis], nearest.away[axis]);
            nearest.position[axis] =
                l.select(is_nearer, point.position[axis], nearest.position[axis]);
        }
    }
    match (feature, metric) {
        (Feature::Nearest, _) => lesser(l, first, flat(l, l.float(1.0))),
        (Feature::Second, _) => lesser(l, second, flat(l, l.float(2.0))),
        (Feature::Edge, Metric::Euclidean) => to_border(l, &around, nearest.away),
        // These borders bend. Half the gap is zero on them, and never more than the way to one.
        (Feature::Edge, _) => {
            second.value = (second.value - first.value) * 0.5;
            for axis in 0..N {
                second.slope[axis] = (second.slope[axis] - first.slope[axis]) * 0.5;
            }
            second
        }
        (Feature::Id, _) => flat(
            l,
            l.signed(l.shift_right(hash(l, l.add(nearest.hash, l.word(STRIDES[3]))), 8))
                * (UNIT * 128.0),
        ),
        (Feature::Point(axis), _) => flat(l, nearest.position[usize::from(axis).min(N - 1)]),
    }
}

/// Each other point shares with the nearest a border half-way between them.
#[inline(always)]
fn to_border<L: Lanes, const N: usize>(
    l: L,
    around: &Around<L, N>,
    nearest: [L::Float; N],
) -> Sample<L::Float, N> {
    let mut least = flat(l, l.float(2.0));
    for index in 0..Around::<L, N>::COUNT {
        let other = around.point(l, index).away;
        let (mut between, mut middle) = (other, other);
        for axis in 0..N {
            (between[axis], middle[axis]) = (
                other[axis] - nearest[axis],
                (other[axis] + nearest[axis]) * 0.5,
            );
        }
        let apart = measured(l, Metric::Euclidean, between);
        let border = Sample {
            value: dot(l, middle, apart.slope),
            slope: apart.slope,
        };
        least = pick(
            l,
            l.less(l.float(1e-5), apart.value),
            lesser(l, border, least),
            least,
        );
    }
    least.value = l.max(least.value, l.float(0.0));
    least
}
