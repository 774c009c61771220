//! The order in which a part's pixels are taken, and moving them between planes and registers.

use fearless_simd::prelude::*;

use super::tape::block_of;
use super::window::Window;
use crate::picture::Size;

/// Pixels to the right that a later block will store: two cache lines.
const AHEAD: usize = 32;

/// Vectors of a block that lie in a line. One never spans two rows, so the last of a row may be partly empty.
#[derive(Clone, Copy)]
pub struct Run {
    row: usize,
    column: usize,
    /// From one vector to the next: rows, and columns.
    step: (usize, usize),
    /// Its first vector in the block, how many it has, and the pixels in each.
    first: usize,
    count: usize,
    len: usize,
}

pub struct Walk {
    size: Size,
    lanes: usize,
    block: usize,
    /// Vectors are taken down a strip of this many rows, and then one further to the right.
    strip: usize,
    top: usize,
    row: usize,
    column: usize,
}

impl Walk {
    pub fn new(size: Size, lanes: usize, runs_down: bool) -> Self {
        let block = block_of(lanes * size_of::<f32>());
        Self {
            size,
            lanes,
            block,
            strip: if runs_down { block } else { 1 },
            top: 0,
            row: 0,
            column: 0,
        }
    }

    /// Gives the next block's runs, and returns how many vectors they have.
    pub fn next_block(&mut self, runs: &mut Vec<Run>) -> usize {
        let mut first = 0;
        runs.clear();
        while first < self.block && self.top < self.size.height {
            let Self {
                row, column, lanes, ..
            } = *self;
            let (bottom, to_go) = (
                (self.top + self.strip).min(self.size.height),
                self.size.width - column,
            );
            let (len, room) = (lanes.min(to_go), self.block - first);
            let (step, count) = if bottom - self.top > 1 {
                ((1, 0), room.min(bottom - row))
            } else {
                ((0, lanes), room.min((to_go / lanes).max(1)))
            };
            runs.push(Run {
                row,
                column,
                step,
                first,
                count,
                len,
            });
            first += count;
            (self.row, self.column) = (row + count * step.0, column + count * step.1);
            if self.row == bottom {
                (self.row, self.column) = (self.top, column + len);
            }
            if self.column >= self.size.width {
                (self.top, self.row, self.column) = (bottom, bottom, 0);
            }
        }
        first
    }
}

impl Run {
    #[inline(always)]
    pub fn load_xs<S: Simd>(self, simd: S, xs: &[f32], to: Window<S::f32s>) {
        if self.step.1 == 0 {
            to.fill_some(
                self.first..self.first + self.count,
                self.vector(simd, xs, 0),
            );
        } else {
            for index in 0..self.count {
                to.set(self.first + index, self.vector(simd, xs, index));
            }
        }
    }

    #[inline(always)]
    pub fn load_ys<S: Simd>(self, simd: S, ys: &[f32], to: Window<S::f32s>) {
        for index in 0..self.count {
            to.set(
                self.first + index,
                S::f32s::splat(simd, ys[self.row + index * self.step.0]),
            );
        }
    }

    /// Equal for two runs that put the same rows in the same vectors.
    pub fn rows(self) -> [usize; 4] {
        [self.row, self.step.0, self.first, self.count]
    }

    #[inline(always)]
    pub fn load<S: Simd>(self, simd: S, rows: &[&[f32]], to: Window<S::f32s>) {
        for index in 0..self.count {
            to.set(
                self.first + index,
                self.vector(simd, rows[self.row + index * self.step.0], index),
            );
        }
    }

    #[inline(always)]
    pub fn store<S: Simd>(self, from: Window<S::f32s>, rows: &mut [&mut [f32]]) {
        let lanes = S::f32s::LEN;
        if self.len == lanes && self.step.1 == 0 {
            for (index, row) in (self.first..).zip(&mut rows[self.row..][..self.count]) {
                from.get(index)
                    .store_slice(&mut row[self.column..self.column + lanes]);
                prefetch(row.as_ptr().wrapping_add(self.column + AHEAD));
            }
        } else if self.len == lanes {
            for (index, out) in (self.first..)
                .zip(rows[self.row][self.column..][..self.count * lanes].chunks_exact_mut(lanes))
            {
                from.get(index).store_slice(out);
            }
        } else {
            for (index, row) in (self.first..).zip(&mut rows[self.row..][..self.count]) {
                row[self.column..][..self.len]
                    .copy_from_slice(&from.get(index).as_slice()[..self.len]);
            }
        }
    }

    #[inline(always)]
    fn vector<S: Simd>(self, simd: S, row: &[f32], index: usize) -> S::f32s {
        let values = &row[self.column + index * self.step.1..];
        if self.len == S::f32s::LEN {
            return S::f32s::from_slice(simd, &values[..S::f32s::LEN]);
        }
        // Spare lanes repeat a real pixel, so that they take no branch or turn of their own.
        let mut padded = [values[0]; 16];
        padded[..self.len].copy_from_slice(&values[..self.len]);
        S::f32s::from_slice(simd, &padded[..S::f32s::LEN])
    }
}

/// A processor does not foresee a walk that goes down dozens of rows at a time.
#[inline(always)]
fn prefetch(place: *const f32) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has the instruction, and it faults on no address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(place.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = place;
}
