//! The loops that take a block's vectors through a kernel. All give the very same values.
//!
//! Going through a list of vectors would be a tenth of the work, so all but [`listed`] take a whole block.

use super::gang::Gang;
use super::operands::{Operands, Picks, Work, starting_at};
use crate::field::basis::{self, Blending, Kernel, Lattice, Located, Simplex, locate};

#[inline(always)]
pub fn listed<V: Copy, L: Gang<V>, const N: usize, const SLOPES: bool>(
    l: L,
    kernel: Kernel,
    lattice: &Lattice,
    work: &Work<V>,
) {
    let operands = Operands::new::<L, SLOPES>(l, work);
    for vectors in work.vectors.chunks(L::VECTORS) {
        // A short gang repeats its first vector.
        let mut picks: Picks = [vectors[0].into(); _];
        for later in 1..L::VECTORS {
            picks[later] = vectors.get(later).map_or(picks[0], |&vector| vector.into());
        }
        let sample = basis::sample::<L, N, SLOPES>(l, kernel, lattice, operands.place(l, &picks));
        operands.write::<L, SLOPES>(l, &picks, sample);
    }
}

#[inline(always)]
pub fn each<V: Copy, L: Gang<V>, const N: usize, const SLOPES: bool>(
    l: L,
    kernel: Kernel,
    lattice: &Lattice,
    work: &Work<V>,
) {
    let operands = Operands::new::<L, SLOPES>(l, work);
    for first in (0..Work::<V>::BLOCK).step_by(L::VECTORS) {
        let picks = starting_at(first);
        let sample = basis::sample::<L, N, SLOPES>(l, kernel, lattice, operands.place(l, &picks));
        operands.write::<L, SLOPES>(l, &picks, sample);
    }
}

/// Finds the corners once for each run of vectors in the same cells. Where it is `UPRIGHT`, the compiler
/// lifts all that the other coordinates need out of the inner loop too.
#[inline(always)]
pub fn in_runs<V: Copy, L: Gang<V>, const N: usize, const SLOPES: bool, const UPRIGHT: bool>(
    l: L,
    blending: Blending,
    lattice: &Lattice,
    work: &Work<V>,
) {
    let operands = Operands::new::<L, SLOPES>(l, work);
    let mut next = 0;
    while next < Work::<V>::BLOCK {
        let first = operands.place(l, &starting_at(next));
        let (cell, mut within) = locate(l, first);
        let corners = blending.corners(l, lattice, cell);
        loop {
            operands.write::<L, SLOPES>(
                l,
                &starting_at(next),
                blending.between::<L, N, SLOPES>(l, &corners, within),
            );
            next += L::VECTORS;
            if next >= Work::<V>::BLOCK {
                return;
            }
            let at = operands.place(l, &starting_at(next));
            let (mut now, now_within) = locate(l, at);
            let mut before = cell;
            for axis in 0..N {
                if UPRIGHT && axis != 1 {
                    (now[axis], before[axis]) = (at[axis], first[axis]);
                } else {
                    within[axis] = now_within[axis];
                }
            }
            if !l.all(all_equal(l, now, before)) {
                break;
            }
        }
    }
}

/// Locates each vector while it samples the one before, so that the processor has two chains to get on with.
#[inline(always)]
pub fn simplex_ahead<V: Copy, L: Gang<V>, const N: usize>(l: L, lattice: &Lattice, work: &Work<V>) {
    let operands = Operands::<V, L::Float, N>::new::<L, false>(l, work);
    let mut located = Located::new(l, lattice, operands.place(l, &starting_at(0)));
    for first in (0..Work::<V>::BLOCK).step_by(L::VECTORS) {
        // Past the end a register wraps round, and what is found there is not used.
        let ahead = operands.place(l, &starting_at(first + L::VECTORS));
        let ahead = Located::new(l, lattice, ahead);
        operands.write::<L, false>(l, &starting_at(first), located.sample::<false>(l));
        located = ahead;
    }
}

#[inline(always)]
pub fn simplex_in_runs<V: Copy, L: Gang<V>, const N: usize>(
    l: L,
    lattice: &Lattice,
    work: &Work<V>,
) {
    let operands = Operands::<V, L::Float, N>::new::<L, false>(l, work);
    let mut next = 0;
    let (mut now, mut first) = Simplex::around(l, operands.place(l, &starting_at(next)));
    loop {
        let (simplex, corners) = (now, now.corners(l, lattice));
        loop {
            operands.write::<L, false>(l, &starting_at(next), corners.between::<false>(l, first));
            next += L::VECTORS;
            if next >= Work::<V>::BLOCK {
                return;
            }
            (now, first) = Simplex::around(l, operands.place(l, &starting_at(next)));
            let mut is_same = all_equal(l, now.cell, simplex.cell);
            for pair in 0..if N == 2 { 1 } else { 3 } {
                is_same = l.only(is_same, l.differ(now.order[pair], simplex.order[pair]));
            }
            if !l.all(is_same) {
                break;
            }
        }
    }
}

#[inline(always)]
fn all_equal<V, L: Gang<V>, const N: usize>(l: L, a: [L::Float; N], b: [L::Float; N]) -> L::Mask {
    let mut all = l.equal(a[0], b[0]);
    for axis in 1..N {
        all = l.both(all, l.equal(a[axis], b[axis]));
    }
    all
}
