//! Sampling a texture, as `field/texture.rs` defines it.
//!
//! A buffer is mostly sampled at a texel's own position or a neighbour's. Then a vector's texels lie
//! side by side, and one load gets them all.

use std::cell::Cell;

use fearless_simd::prelude::*;

use crate::engine::cpu::simd::{Block, Slot};
use crate::field::{Edge, Filter, Sampling, Texture};
use crate::picture::{Planes, Size};

const LANE_NUMBERS: [f32; 16] = [
    0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.,
];

#[inline(always)]
pub fn sample<S: Simd>(
    simd: S,
    (texture, sampling): (&Texture, Sampling),
    coordinates: &[Slot],
    channels: &[(u8, Slot)],
    block: Block<S::f32s>,
) {
    let (x, y) = (
        block.register(coordinates[0]),
        block.register(coordinates[1]),
    );
    for index in block.indices() {
        let at = [x.get(index), y.get(index)];
        let mut level = S::f32s::splat(simd, 0.0);
        let (mut first, mut last) = (0, 0);
        if let Some(&slot) = coordinates.get(2) {
            level = between(simd, block.register(slot).get(index), texture.last_level);
            first = level.reduce_min() as usize;
            last = level.reduce_max().ceil() as usize;
        }
        // Neighbouring lanes want nearly the same level, so each level is sampled for all of them.
        for number in first..last + 1 {
            let outputs = Outputs::<S> {
                texels: texture.texels.level(number),
                channels,
                memory: block.memory,
                index,
                weight: (first < last).then_some(-(level - number as f32).abs() + 1.0),
                is_first: number == first,
            };
            let (scale, origin) = (texture.scale_at(number), texture.origin);
            let ([x, y], [across, up]) = (at, [0, 1].map(|it| [scale[it], origin[it]]));
            let (across, up) = (across.map(|it| it as f32), up.map(|it| it as f32));
            if sampling.filter == Filter::Linear {
                let (x, y) = (split_texel::<S>(x, across), split_texel::<S>(y, up));
                blend_four(simd, x, y, sampling.edge, outputs);
            } else if sampling.filter == Filter::Nearest {
                let (x, y) = (x * across[0] + across[1], y * up[0] + up[1]);
                pick_one(simd, x.floor(), y.floor(), Some(sampling.edge), outputs);
            } else {
                pick_one(simd, x.floor(), y.floor(), None, outputs);
            }
        }
    }
}

/// Where one vector's samples of one level go.
#[derive(Clone, Copy)]
struct Outputs<'a, S: Simd> {
    texels: &'a Planes,
    channels: &'a [(u8, Slot)],
    memory: &'a [Cell<S::f32s>],
    index: usize,
    /// The level's share of each lane, if there are several. It is not positive where it has none.
    weight: Option<S::f32s>,
    is_first: bool,
}

impl<'a, S: Simd> Outputs<'a, S> {
    #[inline(always)]
    fn plane(self, channel: u8) -> &'a [f32] {
        &self.texels.planes[usize::from(channel)]
    }

    #[inline(always)]
    fn set(self, simd: S, out: Slot, value: S::f32s) {
        let out = &self.memory[out.address(self.index)];
        let Some(weight) = self.weight else {
            return out.set(value);
        };
        // Adding to −0 keeps the sign of any zero.
        let nothing = S::f32s::splat(simd, -0.0);
        let sum = if self.is_first { nothing } else { out.get() };
        out.set(weight.simd_gt(0.0).select(sum + value * weight, sum));
    }
}

/// Without an `edge`, the texels beyond it are zero.
#[inline(always)]
fn pick_one<S: Simd>(simd: S, column: S::f32s, row: S::f32s, edge: Option<Edge>, to: Outputs<S>) {
    let size = to.texels.size;
    if let Some(start) = side_by_side(simd, column, row, size, 0) {
        for &(channel, out) in to.channels {
            to.set(simd, out, load(simd, to.plane(channel), start));
        }
        return;
    }
    let or_clamp = edge.unwrap_or(Edge::Clamp);
    let offsets = row_start(simd, row, size, or_clamp) + index(simd, column, size.width, or_clamp);
    let is_inside = column.simd_eq(between(simd, column, size.width - 1))
        & row.simd_eq(between(simd, row, size.height - 1));
    let is_one_texel = offsets.simd_eq(offsets[0]).all_true();
    for &(channel, out) in to.channels {
        let mut value = if is_one_texel {
            S::f32s::splat(simd, to.plane(channel)[offsets[0] as usize])
        } else {
            gather(simd, to.plane(channel), offsets)
        };
        if edge.is_none() {
            value = is_inside.select(value, S::f32s::splat(simd, 0.0));
        }
        to.set(simd, out, value);
    }
}

#[inline(always)]
fn blend_four<S: Simd>(
    simd: S,
    (column, across): (S::f32s, S::f32s),
    (row, up): (S::f32s, S::f32s),
    edge: Edge,
    to: Outputs<S>,
) {
    let size = to.texels.size;
    if let Some(lower) = side_by_side(simd, column, row, size, 1) {
        let starts = [lower, lower + 1, lower - size.width, lower - size.width + 1];
        let is_centred = (across + up).simd_eq(0.0).all_true();
        for &(channel, out) in to.channels {
            let plane = to.plane(channel);
            let mut corners = [load(simd, plane, lower); 4];
            if is_centred {
                to.set(simd, out, corners[0]);
                continue;
            }
            for corner in 1..4 {
                corners[corner] = load(simd, plane, starts[corner]);
            }
            to.set(simd, out, bilinear::<S>(corners, across, up));
        }
        return;
    }
    let left = index(simd, column, size.width, edge);
    let right = index(simd, column + 1.0, size.width, edge);
    let lower = row_start(simd, row, size, edge);
    let upper = row_start(simd, row + 1.0, size, edge);
    let offsets = [lower + left, lower + right, upper + left, upper + right];
    for &(channel, out) in to.channels {
        let mut corners = [across; 4];
        for (corner, &offsets) in corners.iter_mut().zip(&offsets) {
            *corner = gather(simd, to.plane(channel), offsets);
        }
        to.set(simd, out, bilinear::<S>(corners, across, up));
    }
}

/// Returns where the first lane's texel is, if the others follow it in its row, and `margin` more
/// texels lie to their right and above them.
#[inline(always)]
fn side_by_side<S: Simd>(
    simd: S,
    column: S::f32s,
    row: S::f32s,
    size: Size,
    margin: usize,
) -> Option<usize> {
    let (left, bottom) = (column[0], row[0]);
    let is_inside = left >= 0.0
        && left + (S::f32s::LEN + margin) as f32 <= size.width as f32
        && bottom >= 0.0
        && bottom + (margin as f32) < size.height as f32;
    let in_order = load(simd, &LANE_NUMBERS, 0) + left;
    if is_inside && (column.simd_eq(in_order) & row.simd_eq(bottom)).all_true() {
        return Some((size.height - 1 - bottom as usize) * size.width + left as usize);
    }
    None
}

#[inline(always)]
fn load<S: Simd>(simd: S, plane: &[f32], start: usize) -> S::f32s {
    S::f32s::from_slice(simd, &plane[start..][..S::f32s::LEN])
}

#[inline(always)]
fn gather<S: Simd>(simd: S, plane: &[f32], offsets: S::u32s) -> S::f32s {
    let mut gathered = [0.0; 16];
    for (value, &offset) in gathered.iter_mut().zip(offsets.as_slice()) {
        *value = plane[offset as usize];
    }
    load(simd, &gathered, 0)
}

/// Returns the texel whose centre is at or before a position, and the fraction of the way to the next.
#[inline(always)]
fn split_texel<S: Simd>(position: S::f32s, [scale, origin]: [f32; 2]) -> (S::f32s, S::f32s) {
    let exact = position * scale + (origin - 0.5);
    let nearest = (exact + 0.5).floor();
    let tolerance = (exact.abs() + (scale + origin)) * Texture::SNAP;
    let snapped = (exact - nearest)
        .abs()
        .simd_le(tolerance)
        .select(nearest, exact);
    (snapped.floor(), snapped - snapped.floor())
}

#[inline(always)]
fn row_start<S: Simd>(simd: S, row: S::f32s, size: Size, edge: Edge) -> S::u32s {
    let last_row = S::u32s::splat(simd, size.height as u32 - 1);
    (last_row - index(simd, row, size.height, edge)) * size.width as u32
}

/// Brings a row or a column into the range from 0 to `count`.
#[inline(always)]
fn index<S: Simd>(simd: S, texel: S::f32s, count: usize, edge: Edge) -> S::u32s {
    let len = count as f32;
    let texel = match edge {
        Edge::Clamp => texel,
        Edge::Wrap => wrap::<S>(texel, len),
        Edge::Mirror => -(wrap::<S>(texel, 2.0 * len) + (0.5 - len)).abs() + (len - 0.5),
    };
    let inside = between(simd, texel, (count - 1).min(16_777_215));
    inside.to_int::<S::i32s>().cast_unsigned()
}

#[inline(always)]
fn wrap<S: Simd>(texel: S::f32s, period: f32) -> S::f32s {
    texel - ((texel + 0.5) / period).floor() * period
}

/// Clamps to the range from 0 to `last`. A comparison, unlike `max`, treats NaN alike on every processor.
#[inline(always)]
fn between<S: Simd>(simd: S, value: S::f32s, last: usize) -> S::f32s {
    let positive = value.simd_gt(0.0).select(value, S::f32s::splat(simd, 0.0));
    positive.min(last as f32)
}

#[inline(always)]
fn bilinear<S: Simd>([a, b, c, d]: [S::f32s; 4], across: S::f32s, up: S::f32s) -> S::f32s {
    lerp::<S>(lerp::<S>(a, b, across), lerp::<S>(c, d, across), up)
}

/// A neighbour that has no weight does not count, even if it is NaN.
#[inline(always)]
fn lerp<S: Simd>(a: S::f32s, b: S::f32s, weight: S::f32s) -> S::f32s {
    weight.simd_eq(0.0).select(a, a + (b - a) * weight)
}
