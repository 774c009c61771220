//! The order in which a tile's pixels are taken, and moving them between planes and registers.

use fearless_simd::prelude::*;

use crate::engine::cpu::simd::{Register, block_len};
use crate::picture::Size;

/// A later block will store the pixels this far to the right, which is two cache lines.
const PREFETCH_DISTANCE: usize = 32;

/// Some of a block's vectors that lie along a row or down a column of the tile. A vector never
/// spans two rows, so the last of a row may be partly empty.
#[derive(Clone, Copy)]
pub struct Run {
    row: usize,
    column: usize,
    /// The rows and the columns from one vector to the next. One of them is zero.
    row_step: usize,
    column_step: usize,
    /// The index in the block of its first vector.
    first: usize,
    count: usize,
    /// The number of pixels in each vector.
    len: usize,
}

pub struct Traversal {
    size: Size,
    lanes: usize,
    block: usize,
    /// Vectors are taken down a strip of this many rows, and then one further to the right.
    strip: usize,
    top: usize,
    row: usize,
    column: usize,
}

impl Traversal {
    pub fn new(size: Size, lanes: usize, by_columns: bool) -> Self {
        let block = block_len(lanes * size_of::<f32>());
        Self {
            size,
            lanes,
            block,
            strip: if by_columns { block } else { 1 },
            top: 0,
            row: 0,
            column: 0,
        }
    }

    /// Fills `runs` with those of the next block, and returns how many vectors they have.
    pub fn next_block(&mut self, runs: &mut Vec<Run>) -> usize {
        let mut first = 0;
        runs.clear();
        while first < self.block && self.top < self.size.height {
            let (row, column, lanes) = (self.row, self.column, self.lanes);
            let bottom = (self.top + self.strip).min(self.size.height);
            let columns_left = self.size.width - column;
            let (len, room) = (lanes.min(columns_left), self.block - first);
            let (row_step, column_step, count) = if bottom - self.top > 1 {
                (1, 0, room.min(bottom - row))
            } else {
                (0, lanes, room.min((columns_left / lanes).max(1)))
            };
            runs.push(Run {
                row,
                column,
                row_step,
                column_step,
                first,
                count,
                len,
            });
            first += count;
            (self.row, self.column) = (row + count * row_step, column + count * column_step);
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
    pub fn load_xs<S: Simd>(self, simd: S, xs: &[f32], to: Register<S::f32s>) {
        if self.column_step == 0 {
            to.fill(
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
    pub fn load_ys<S: Simd>(self, simd: S, ys: &[f32], to: Register<S::f32s>) {
        for index in 0..self.count {
            let y = ys[self.row + index * self.row_step];
            to.set(self.first + index, S::f32s::splat(simd, y));
        }
    }

    #[inline(always)]
    pub fn load<S: Simd>(self, simd: S, rows: &[&[f32]], to: Register<S::f32s>) {
        for index in 0..self.count {
            let row = rows[self.row + index * self.row_step];
            to.set(self.first + index, self.vector(simd, row, index));
        }
    }

    #[inline(always)]
    pub fn store<S: Simd>(self, from: Register<S::f32s>, rows: &mut [&mut [f32]]) {
        let lanes = S::f32s::LEN;
        if self.len == lanes && self.column_step == 0 {
            for (index, row) in (self.first..).zip(&mut rows[self.row..][..self.count]) {
                from.get(index)
                    .store_slice(&mut row[self.column..self.column + lanes]);
                prefetch(row.as_ptr().wrapping_add(self.column + PREFETCH_DISTANCE));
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
        let values = &row[self.column + index * self.column_step..];
        if self.len == S::f32s::LEN {
            return S::f32s::from_slice(simd, &values[..S::f32s::LEN]);
        }
        // Spare lanes repeat a real pixel, so that they take no branch or iteration of their own.
        let mut padded = [values[0]; 16];
        padded[..self.len].copy_from_slice(&values[..self.len]);
        S::f32s::from_slice(simd, &padded[..S::f32s::LEN])
    }
}

/// The hardware prefetcher does not follow stores that go down dozens of rows at a time.
#[inline(always)]
fn prefetch(address: *const f32) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has the instruction, and it faults on no address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
