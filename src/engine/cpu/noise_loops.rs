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

/// Keeps the corners until a vector leaves its simplices. That is found out two vectors ahead, so that
/// the processor has work in hand when it guesses the branch wrong.
#[inline(always)]
pub fn simplex_in_runs<V: Copy, L: Gang<V>, const N: usize>(
    l: L,
    lattice: &Lattice,
    work: &Work<V>,
) {
    let operands = Operands::<V, L::Float, N>::new::<L, false>(l, work);
    let (simplex, mut offset) = Simplex::around(l, operands.place(l, &starting_at(0)));
    let (mut next, mut next_offset) =
        Simplex::around(l, operands.place(l, &starting_at(L::VECTORS)));
    let (mut corners, mut stays) = (simplex.corners(l, lattice), is_same(l, &simplex, &next));
    for first in (0..Work::<V>::BLOCK).step_by(L::VECTORS) {
        let ahead = operands.place(l, &starting_at(first + 2 * L::VECTORS));
        let (later, later_offset) = Simplex::around(l, ahead);
        let stays_later = is_same(l, &next, &later);
        operands.write::<L, false>(l, &starting_at(first), corners.between::<false>(l, offset));
        if !stays {
            corners = next.corners(l, lattice);
        }
        (offset, next, next_offset, stays) = (next_offset, later, later_offset, stays_later);
    }
}

#[inline(always)]
fn is_same<V, L: Gang<V>, const N: usize>(l: L, a: &Simplex<L, N>, b: &Simplex<L, N>) -> bool {
    let mut same = all_equal(l, a.cell, b.cell);
    for pair in 0..if N == 2 { 1 } else { 3 } {
        same = l.only(same, l.differ(a.order[pair], b.order[pair]));
    }
    l.all(same)
}

#[inline(always)]
fn all_equal<V, L: Gang<V>, const N: usize>(l: L, a: [L::Float; N], b: [L::Float; N]) -> L::Mask {
    let mut all = l.equal(a[0], b[0]);
    for axis in 1..N {
        all = l.both(all, l.equal(a[axis], b[axis]));
    }
    all
}
