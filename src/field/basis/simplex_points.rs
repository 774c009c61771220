//! 3D simplex noise summed by lattice point, so that one gradient serves every place near it.
//!
//! This rounds as the sum by corners does. A layer is the points whose indices have the same sum, and
//! a simplex has one corner in each of four layers. So taking the points layer by layer adds the same
//! terms in the same order. Any other point is out of reach, and adds zero.

use super::lattice::{Sample, flat, hash, long_gradient};
use super::simplex::{Simplex, add_corner, finished, key_of, total, unskew};
use super::{Lanes, Lattice};

/// How far a point's influence goes.
pub const REACH: f32 = std::f32::consts::FRAC_1_SQRT_2;
/// A point's coordinates are its indices, less this much for each layer.
pub const SHIFT: f32 = unskew(3);

#[inline(always)]
pub fn gradient_at<L: Lanes>(l: L, lattice: &Lattice, index: [L::Float; 3]) -> [L::Float; 3] {
    long_gradient(l, hash(l, key_of(l, lattice, index)))
}

pub struct Point {
    pub index: [f32; 3],
    pub layer: f32,
    pub gradient: [f32; 3],
}

/// A place, and the sum there so far.
#[derive(Clone, Copy)]
pub struct Tally<L: Lanes> {
    cell: [L::Float; 3],
    layer: L::Float,
    first: [L::Float; 3],
    sum: L::Float,
}

impl<L: Lanes> Tally<L> {
    #[inline(always)]
    pub fn new(l: L, at: [L::Float; 3]) -> Self {
        let (Simplex { cell, .. }, first) = Simplex::around(l, at);
        Self {
            cell,
            layer: total(cell),
            first,
            sum: l.float(-0.0),
        }
    }

    #[inline(always)]
    pub fn add(&mut self, l: L, point: &Point) {
        let layers = l.float(point.layer) - self.layer;
        let (mut offset, mut gradient) = (self.first, self.first);
        for axis in 0..3 {
            let cells = l.float(point.index[axis]) - self.cell[axis];
            offset[axis] = offset[axis] + (layers * SHIFT - cells);
            gradient[axis] = l.float(point.gradient[axis]);
        }
        let mut sum = flat(l, self.sum);
        add_corner::<L, 3, false>(l, &mut sum, gradient, offset);
        self.sum = sum.value;
    }

    #[inline(always)]
    pub fn sample(&self, l: L) -> Sample<L::Float, 3> {
        finished(flat(l, self.sum))
    }
}
