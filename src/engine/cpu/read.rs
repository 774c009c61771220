//! Reading a buffer: a blend of the four nearest cells.
//!
//! Most reads are of a cell's own place or its neighbour's. Then a vector's cells lie side by side
//! and one load gets them all.

use std::cell::Cell;

use fearless_simd::prelude::*;

use super::tape::Step;
use super::window::Window;
use crate::engine::Buffer;
use crate::field::{BufferId, Edge};

const LANE_NUMBERS: [f32; 16] = [
    0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.,
];

/// Writes one register for each of `channels`.
#[inline(always)]
pub fn read<S: Simd>(
    simd: S,
    buffer: &Buffer,
    channels: &[u8],
    step: &Step,
    vectors: &[u8],
    memory: &[Cell<S::f32s>],
) {
    let (size, wraps) = (buffer.values.size, buffer.plan.spec.edge == Edge::Wrap);
    let (columns, rows, lanes) = (size.width as f32, size.height as f32, S::f32s::LEN);
    let (xs, ys) = (
        Window::new(memory, step.reads[0]),
        Window::new(memory, step.reads[1]),
    );
    let lane_numbers = S::f32s::from_slice(simd, &LANE_NUMBERS[..lanes]);
    for index in vectors.iter().map(|&vector| usize::from(vector)) {
        let ((column, across), (row, up)) = (
            split::<S>(xs.get(index), rows),
            split::<S>(ys.get(index), rows),
        );
        let outputs = channels
            .iter()
            .zip(&step.writes)
            .map(|(&channel, register)| {
                (
                    &buffer.values.planes[usize::from(channel)],
                    &memory[register.start + index],
                )
            });
        let (left, bottom) = (column[0], row[0]);
        let is_inside =
            left >= 0.0 && left + (lanes as f32) < columns && bottom >= 0.0 && bottom + 1.0 < rows;
        if is_inside && (column.simd_eq(lane_numbers + left) & row.simd_eq(bottom)).all_true() {
            let lower = (size.height - 1 - bottom as usize) * size.width + left as usize;
            let is_exact = (across + up).simd_eq(0.0).all_true();
            for (plane, out) in outputs {
                let mut corners = [S::f32s::from_slice(simd, &plane[lower..][..lanes]); 4];
                if !is_exact {
                    for (corner, start) in [
                        (1, lower + 1),
                        (2, lower - size.width),
                        (3, lower - size.width + 1),
                    ] {
                        corners[corner] = S::f32s::from_slice(simd, &plane[start..][..lanes]);
                    }
                }
                out.set(if is_exact {
                    corners[0]
                } else {
                    bilinear::<S>(corners, across, up)
                });
            }
            continue;
        }
        let (left, right) = (
            within(simd, column, columns, wraps),
            within(simd, column + 1.0, columns, wraps),
        );
        let last_row = S::u32s::splat(simd, size.height as u32 - 1);
        let lower = (last_row - within(simd, row, rows, wraps)) * size.width as u32;
        let upper = (last_row - within(simd, row + 1.0, rows, wraps)) * size.width as u32;
        let places = [lower + left, lower + right, upper + left, upper + right];
        for (plane, out) in outputs {
            let mut corners = [across; 4];
            for (corner, places) in corners.iter_mut().zip(&places) {
                let mut picked = [0.0; 16];
                for (value, &place) in picked.iter_mut().zip(places.as_slice()) {
                    *value = plane[place as usize];
                }
                *corner = S::f32s::from_slice(simd, &picked[..lanes]);
            }
            out.set(bilinear::<S>(corners, across, up));
        }
    }
}

/// The cell whose centre is at or before a position, and how far the position is towards the next.
#[inline(always)]
fn split<S: Simd>(position: S::f32s, rows: f32) -> (S::f32s, S::f32s) {
    let exact = position * rows - 0.5;
    let nearest = (exact + 0.5).floor();
    let place = (exact - nearest)
        .abs()
        .simd_le((exact.abs() + rows) * BufferId::SNAP)
        .select(nearest, exact);
    (place.floor(), place - place.floor())
}

#[inline(always)]
fn within<S: Simd>(simd: S, cell: S::f32s, count: f32, wraps: bool) -> S::u32s {
    let cell = if wraps {
        cell - ((cell + 0.5) / count).floor() * count
    } else {
        cell
    };
    // A comparison, unlike `max`, treats NaN alike on every processor.
    let inside = cell
        .simd_gt(0.0)
        .select(cell, S::f32s::splat(simd, 0.0))
        .min((count - 1.0).min(16_777_215.0));
    inside.to_int::<S::i32s>().cast_unsigned()
}

#[inline(always)]
fn bilinear<S: Simd>([a, b, c, d]: [S::f32s; 4], across: S::f32s, up: S::f32s) -> S::f32s {
    blend::<S>(blend::<S>(a, b, across), blend::<S>(c, d, across), up)
}

/// A neighbour that has no share does not count, even if it is NaN.
#[inline(always)]
fn blend<S: Simd>(a: S::f32s, b: S::f32s, share: S::f32s) -> S::f32s {
    share.simd_eq(0.0).select(a, a + (b - a) * share)
}
