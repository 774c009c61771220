//! Sampling a texture, as `field/texture.rs` defines it.
//!
//! A buffer is mostly sampled at a texel's own position or a neighbour's. Then a vector's texels lie
//! side by side, and one load gets them all.

use std::cell::Cell;

use fearless_simd::prelude::*;
use smallvec::SmallVec;

use crate::engine::cpu::simd::{Block, Slot};
use crate::field::{Edge, Filter, Sampling, Texture};
use crate::picture::Mipmap;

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
    let outputs = |index: usize| Outputs::<S> {
        channels,
        memory: block.memory,
        index,
        weight: None,
        is_first: true,
    };
    let Some(&wanted) = coordinates.get(2) else {
        let level = Level::of(texture, 0);
        for index in block.indices() {
            level.sample(simd, sampling, [x.get(index), y.get(index)], outputs(index));
        }
        return;
    };
    let levels: SmallVec<[Level; Mipmap::MAX_LEVEL + 1]> = (0..=texture.last_level)
        .map(|it| Level::of(texture, it))
        .collect();
    for index in block.indices() {
        let at = [x.get(index), y.get(index)];
        let wanted = between(
            simd,
            block.register(wanted).get(index),
            texture.last_level as f32,
        );
        let (first, last) = (wanted.reduce_min() as u8, wanted.reduce_max().ceil() as u8);
        // Neighbouring lanes want nearly the same level, so each level is sampled for all of them.
        for number in first..last + 1 {
            let outputs = Outputs {
                weight: (first < last).then_some(-(wanted - f32::from(number)).abs() + 1.0),
                is_first: number == first,
                ..outputs(index)
            };
            levels[usize::from(number)].sample(simd, sampling, at, outputs);
        }
    }
}

/// Where one vector's samples of one level go.
#[derive(Clone, Copy)]
struct Outputs<'a, S: Simd> {
    channels: &'a [(u8, Slot)],
    memory: &'a [Cell<S::f32s>],
    index: usize,
    /// The level's share of each lane, if there are several. It is not positive where it has none.
    weight: Option<S::f32s>,
    is_first: bool,
}

impl<S: Simd> Outputs<'_, S> {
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

/// One of a texture's levels, with its measures in the form that the vectors need.
struct Level<'a> {
    planes: &'a [Vec<f32>],
    width: usize,
    height: usize,
    across: Axis,
    up: Axis,
}

/// These are in texels.
#[derive(Clone, Copy)]
struct Axis {
    len: f32,
    scale: f32,
    origin: f32,
}

impl<'a> Level<'a> {
    #[inline(always)]
    fn of(texture: &'a Texture, level: usize) -> Self {
        let (texels, scale) = (texture.texels.level(level), texture.scale_at(level));
        let (width, height) = (texels.size.width, texels.size.height);
        let axis = |axis: usize, len: usize| Axis {
            len: len as f32,
            scale: scale[axis] as f32,
            origin: texture.origin[axis] as f32,
        };
        Self {
            planes: &texels.planes,
            width,
            height,
            across: axis(0, width),
            up: axis(1, height),
        }
    }

    #[inline(always)]
    fn sample<S: Simd>(&self, simd: S, sampling: Sampling, [x, y]: [S::f32s; 2], to: Outputs<S>) {
        let (across, up) = (self.across, self.up);
        let (x, y, edge) = match sampling.filter {
            Filter::Linear => {
                let (x, y) = (split_texel::<S>(x, across), split_texel::<S>(y, up));
                return self.blend_four(simd, x, y, sampling.edge, to);
            }
            Filter::Nearest => (
                x * across.scale + across.origin,
                y * up.scale + up.origin,
                Some(sampling.edge),
            ),
            Filter::Exact => (x, y, None),
        };
        self.pick_one(simd, x.floor(), y.floor(), edge, to);
    }

    /// Without an `edge`, the texels beyond it are zero.
    #[inline(always)]
    fn pick_one<S: Simd>(
        &self,
        simd: S,
        column: S::f32s,
        row: S::f32s,
        edge: Option<Edge>,
        to: Outputs<S>,
    ) {
        if let Some(start) = self.side_by_side(simd, column, row, 0.0) {
            for &(channel, out) in to.channels {
                to.set(
                    simd,
                    out,
                    load(simd, &self.planes[usize::from(channel)], start),
                );
            }
            return;
        }
        let or_clamp = edge.unwrap_or(Edge::Clamp);
        let offsets =
            self.row_start(simd, row, or_clamp) + index(simd, column, self.across.len, or_clamp);
        let is_inside = column.simd_eq(between(simd, column, self.across.len - 1.0))
            & row.simd_eq(between(simd, row, self.up.len - 1.0));
        let is_one_texel = offsets.simd_eq(offsets[0]).all_true();
        for &(channel, out) in to.channels {
            let plane = &self.planes[usize::from(channel)];
            let mut value = if is_one_texel {
                S::f32s::splat(simd, plane[offsets[0] as usize])
            } else {
                gather(simd, plane, offsets)
            };
            if edge.is_none() {
                value = is_inside.select(value, S::f32s::splat(simd, 0.0));
            }
            to.set(simd, out, value);
        }
    }

    #[inline(always)]
    fn blend_four<S: Simd>(
        &self,
        simd: S,
        (column, across): (S::f32s, S::f32s),
        (row, up): (S::f32s, S::f32s),
        edge: Edge,
        to: Outputs<S>,
    ) {
        if let Some(lower) = self.side_by_side(simd, column, row, 1.0) {
            let starts = [lower, lower + 1, lower - self.width, lower - self.width + 1];
            let is_centred = (across + up).simd_eq(0.0).all_true();
            for &(channel, out) in to.channels {
                let plane = &self.planes[usize::from(channel)];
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
        let left = index(simd, column, self.across.len, edge);
        let right = index(simd, column + 1.0, self.across.len, edge);
        let lower = self.row_start(simd, row, edge);
        let upper = self.row_start(simd, row + 1.0, edge);
        let offsets = [lower + left, lower + right, upper + left, upper + right];
        for &(channel, out) in to.channels {
            let mut corners = [across; 4];
            for (corner, &offsets) in corners.iter_mut().zip(&offsets) {
                *corner = gather(simd, &self.planes[usize::from(channel)], offsets);
            }
            to.set(simd, out, bilinear::<S>(corners, across, up));
        }
    }

    /// Returns where the first lane's texel is, if the others follow it in its row, and `margin` more
    /// texels lie to their right and above them.
    #[inline(always)]
    fn side_by_side<S: Simd>(
        &self,
        simd: S,
        column: S::f32s,
        row: S::f32s,
        margin: f32,
    ) -> Option<usize> {
        let (left, bottom) = (column[0], row[0]);
        let is_inside = left >= 0.0
            && left + (S::f32s::LEN as f32 + margin) <= self.across.len
            && bottom >= 0.0
            && bottom + margin < self.up.len;
        let in_order = load(simd, &LANE_NUMBERS, 0) + left;
        if is_inside && (column.simd_eq(in_order) & row.simd_eq(bottom)).all_true() {
            return Some((self.height - 1 - bottom as usize) * self.width + left as usize);
        }
        None
    }

    #[inline(always)]
    fn row_start<S: Simd>(&self, simd: S, row: S::f32s, edge: Edge) -> S::u32s {
        let last_row = S::u32s::splat(simd, self.height as u32 - 1);
        (last_row - index(simd, row, self.up.len, edge)) * self.width as u32
    }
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
fn split_texel<S: Simd>(position: S::f32s, Axis { scale, origin, .. }: Axis) -> (S::f32s, S::f32s) {
    let exact = position * scale + (origin - 0.5);
    let nearest = (exact + 0.5).floor();
    let tolerance = (exact.abs() + (scale + origin)) * Texture::SNAP;
    let snapped = (exact - nearest)
        .abs()
        .simd_le(tolerance)
        .select(nearest, exact);
    (snapped.floor(), snapped - snapped.floor())
}

/// Brings a row or a column into the range from 0 to `len`.
#[inline(always)]
fn index<S: Simd>(simd: S, texel: S::f32s, len: f32, edge: Edge) -> S::u32s {
    let texel = match edge {
        Edge::Clamp => texel,
        Edge::Wrap => wrap::<S>(texel, len),
        Edge::Mirror => -(wrap::<S>(texel, 2.0 * len) + (0.5 - len)).abs() + (len - 0.5),
    };
    let inside = between(simd, texel, (len - 1.0).min(16_777_215.0));
    inside.to_int::<S::i32s>().cast_unsigned()
}

#[inline(always)]
fn wrap<S: Simd>(texel: S::f32s, period: f32) -> S::f32s {
    texel - ((texel + 0.5) / period).floor() * period
}

/// Clamps to the range from 0 to `last`. A comparison, unlike `max`, treats NaN alike on every processor.
#[inline(always)]
fn between<S: Simd>(simd: S, value: S::f32s, last: f32) -> S::f32s {
    let positive = value.simd_gt(0.0).select(value, S::f32s::splat(simd, 0.0));
    positive.min(last)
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
