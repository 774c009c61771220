//! What a noise step reads and writes.

use std::cell::Cell;

use super::gang::Gang;
use super::tape::{Step, block_of};
use super::window::Window;
use crate::field::Lookup;
use crate::field::basis::{Lattice, Sample};

/// One step's work on one block.
#[derive(Clone, Copy)]
pub struct Work<'a, V> {
    pub lookup: Lookup,
    pub lattice: &'a Lattice,
    /// Whether only its second coordinate changes down the picture.
    pub is_upright: bool,
    pub step: &'a Step,
    pub vectors: &'a [u8],
    pub memory: &'a [Cell<V>],
}

impl<'a, V: Copy> Work<'a, V> {
    pub const BLOCK: usize = block_of(size_of::<V>());

    #[inline(always)]
    pub fn is_whole(&self) -> bool {
        self.vectors.len() == Self::BLOCK
    }

    /// A place along this axis is its coordinate times its factor.
    #[inline(always)]
    pub fn coordinate(&self, axis: usize) -> Window<'a, V> {
        Window::new(self.memory, self.step.reads[2 + 2 * axis])
    }

    #[inline(always)]
    pub fn factor(&self, axis: usize) -> Window<'a, V> {
        Window::new(self.memory, self.step.reads[3 + 2 * axis])
    }
}

/// The indices of a gang's vectors, with room for the largest.
pub type Picks = [usize; 8];

#[inline(always)]
pub fn starting_at(first: usize) -> Picks {
    std::array::from_fn(|later| first + later)
}

/// A step's registers.
pub struct Operands<'a, V, F, const N: usize> {
    coordinates: [Window<'a, V>; N],
    factors: [F; N],
    weight: Window<'a, V>,
    addend: Window<'a, V>,
    out: Window<'a, V>,
    slopes: [Window<'a, V>; N],
}

impl<'a, V: Copy, F: Copy + std::ops::Mul<Output = F>, const N: usize> Operands<'a, V, F, N> {
    #[inline(always)]
    pub fn new<L: Gang<V, Float = F>, const SLOPES: bool>(l: L, work: &Work<'a, V>) -> Self {
        let Work { step, memory, .. } = work;
        let out = Window::new(memory, step.writes[0]);
        let (mut coordinates, mut factors, mut slopes) = ([out; N], [l.float(0.0); N], [out; N]);
        for axis in 0..N {
            coordinates[axis] = work.coordinate(axis);
            factors[axis] = l.get(work.factor(axis), &Picks::default());
            if SLOPES {
                slopes[axis] = Window::new(memory, step.writes[1 + axis]);
            }
        }
        Self {
            coordinates,
            factors,
            weight: Window::new(memory, step.reads[0]),
            addend: Window::new(memory, step.reads[1]),
            out,
            slopes,
        }
    }

    #[inline(always)]
    pub fn place<L: Gang<V, Float = F>>(&self, l: L, picks: &[usize]) -> [F; N] {
        let mut at = self.factors;
        for (at, &coordinate) in at.iter_mut().zip(&self.coordinates) {
            *at = l.get(coordinate, picks) * *at;
        }
        at
    }

    #[inline(always)]
    pub fn write<L: Gang<V, Float = F>, const SLOPES: bool>(
        &self,
        l: L,
        picks: &[usize],
        sample: Sample<F, N>,
    ) {
        l.set(
            self.out,
            picks,
            l.mul_add(
                sample.value,
                l.get(self.weight, picks),
                l.get(self.addend, picks),
            ),
        );
        if SLOPES {
            for (&register, &slope) in self.slopes.iter().zip(&sample.slope) {
                l.set(register, picks, slope);
            }
        }
    }
}
