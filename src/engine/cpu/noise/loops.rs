//! The loops that take a block's vectors through a kernel. All but [`active_vectors`] need a full
//! block.

use super::operands::{Operands, consecutive};
use crate::engine::cpu::simd::{Block, SimdLanes};
use crate::field::basis::{self, GridKernel, Kernel, Lattice, Located, Simplex, split_cell};

#[inline(always)]
pub fn active_vectors<V: Copy, L: SimdLanes<V>, const N: usize, const SLOPES: bool>(
    l: L,
    operands: Operands<V, L, N, SLOPES>,
    kernel: Kernel,
    lattice: &Lattice,
    active: &[u8],
) {
    for group in active.chunks(L::VECTORS) {
        // A short group repeats its first vector.
        let mut indices = [group[0].into(); _];
        for later in 1..L::VECTORS {
            indices[later] = group.get(later).map_or(indices[0], |&index| index.into());
        }
        let sample = basis::sample::<L, N, SLOPES>(l, kernel, lattice, operands.position(indices));
        operands.store(indices, sample);
    }
}

#[inline(always)]
pub fn all_vectors<V: Copy, L: SimdLanes<V>, const N: usize, const SLOPES: bool>(
    l: L,
    operands: Operands<V, L, N, SLOPES>,
    kernel: Kernel,
    lattice: &Lattice,
) {
    for first in (0..Block::<V>::LEN).step_by(L::VECTORS) {
        let indices = consecutive(first);
        let sample = basis::sample::<L, N, SLOPES>(l, kernel, lattice, operands.position(indices));
        operands.store(indices, sample);
    }
}

/// Hashes the corners once for each run of vectors that lie in the same cells. If the lookup is
/// `AXIS_ALIGNED`, the compiler also hoists the work of every axis but y out of the inner loop.
#[inline(always)]
pub fn reusing_corners<
    V: Copy,
    L: SimdLanes<V>,
    const N: usize,
    const SLOPES: bool,
    const AXIS_ALIGNED: bool,
>(
    l: L,
    operands: Operands<V, L, N, SLOPES>,
    kernel: GridKernel,
    lattice: &Lattice,
) {
    let mut next = 0;
    while next < Block::<V>::LEN {
        let first = operands.position(consecutive(next));
        let (cell, mut fraction) = split_cell(l, first);
        let corners = kernel.corners(l, lattice, cell);
        loop {
            let sample = kernel.interpolate::<L, N, SLOPES>(l, &corners, fraction);
            operands.store(consecutive(next), sample);
            next += L::VECTORS;
            if next >= Block::<V>::LEN {
                return;
            }
            let position = operands.position(consecutive(next));
            let (mut now, new_fraction) = split_cell(l, position);
            let mut before = cell;
            for axis in 0..N {
                if AXIS_ALIGNED && axis != 1 {
                    (now[axis], before[axis]) = (position[axis], first[axis]);
                } else {
                    fraction[axis] = new_fraction[axis];
                }
            }
            if !l.all(all_equal(l, now, before)) {
                break;
            }
        }
    }
}

/// Locates each vector while it samples the one before, which gives the processor two independent
/// chains of instructions.
#[inline(always)]
pub fn simplex_pipelined<V: Copy, L: SimdLanes<V>, const N: usize>(
    l: L,
    operands: Operands<V, L, N, false>,
    lattice: &Lattice,
) {
    let mut located = Located::new(l, lattice, operands.position(consecutive(0)));
    for first in (0..Block::<V>::LEN).step_by(L::VECTORS) {
        // Past the end a register wraps round, and what is found there is not used.
        let ahead = Located::new(
            l,
            lattice,
            operands.position(consecutive(first + L::VECTORS)),
        );
        operands.store(consecutive(first), located.sample::<false>(l));
        located = ahead;
    }
}

/// Keeps the corners until a vector leaves its simplices. It finds that out two vectors ahead, so
/// that the processor has work in hand when it mispredicts the branch.
#[inline(always)]
pub fn simplex_reusing_corners<V: Copy, L: SimdLanes<V>, const N: usize>(
    l: L,
    operands: Operands<V, L, N, false>,
    lattice: &Lattice,
) {
    let (simplex, mut offset) = Simplex::around(l, operands.position(consecutive(0)));
    let (mut next, mut next_offset) =
        Simplex::around(l, operands.position(consecutive(L::VECTORS)));
    let (mut corners, mut stays) = (simplex.corners(l, lattice), is_same(l, &simplex, &next));
    for first in (0..Block::<V>::LEN).step_by(L::VECTORS) {
        let ahead = operands.position(consecutive(first + 2 * L::VECTORS));
        let (later, later_offset) = Simplex::around(l, ahead);
        let stays_later = is_same(l, &next, &later);
        operands.store(consecutive(first), corners.sample::<false>(l, offset));
        if !stays {
            corners = next.corners(l, lattice);
        }
        (offset, next, next_offset, stays) = (next_offset, later, later_offset, stays_later);
    }
}

#[inline(always)]
fn is_same<V, L: SimdLanes<V>, const N: usize>(l: L, a: &Simplex<L, N>, b: &Simplex<L, N>) -> bool {
    let mut same = all_equal(l, a.cell, b.cell);
    for pair in 0..if N == 2 { 1 } else { 3 } {
        same = l.and_not(same, l.differ(a.order[pair], b.order[pair]));
    }
    l.all(same)
}

#[inline(always)]
fn all_equal<V, L: SimdLanes<V>, const N: usize>(
    l: L,
    a: [L::Float; N],
    b: [L::Float; N],
) -> L::Mask {
    let mut all = l.equal(a[0], b[0]);
    for axis in 1..N {
        all = l.and(all, l.equal(a[axis], b[axis]));
    }
    all
}
