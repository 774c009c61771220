//! The loops that take a block's vectors through a kernel. All but [`general`] need a full block.

use super::operands::{Operands, consecutive};
use crate::engine::cpu::simd::{Block, SimdLanes};
use crate::field::basis::{self, GridKernel, Kernel, Lattice, Located, split_cell};

#[inline(always)]
pub fn general<V: Copy, L: SimdLanes<V>, const N: usize, const SLOPES: bool>(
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
            let (new_cell, new_fraction) = split_cell(l, position);
            fraction[1] = new_fraction[1];
            let mut is_same = l.equal(new_cell[1], cell[1]);
            for axis in 0..N {
                if AXIS_ALIGNED && axis != 1 {
                    is_same = l.and(is_same, l.equal(position[axis], first[axis]));
                } else if axis != 1 {
                    is_same = l.and(is_same, l.equal(new_cell[axis], cell[axis]));
                    fraction[axis] = new_fraction[axis];
                }
            }
            if !l.all(is_same) {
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
