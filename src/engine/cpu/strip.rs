//! A block that runs straight down through the 3D simplex lattice, and the points that reach into it.

use std::ops::Range;

use arrayvec::ArrayVec;
use fearless_simd::prelude::*;

use super::lanes::Wide;
use super::operands::Work;
use crate::field::basis::{Lattice, Point, REACH, SHIFT, gradient_at};

/// Across a strip and its reach, a layer has at most two points on each of the first and third axes.
const WIDEST: f32 = 2.0;
const IN_A_LAYER: usize = 4;
/// A longer or wider strip meets so many points that each vector had better find its own corners.
const MAX_LAYERS: usize = 16;
/// Even a single place is reached from this many.
const MIN_LAYERS: usize = 4;
const CANDIDATES: usize = IN_A_LAYER * MAX_LAYERS;

#[derive(Clone, Copy)]
pub struct Strip {
    /// The box around the first gang of vectors.
    low: [f32; 3],
    high: [f32; 3],
    gangs: usize,
    /// How far the second coordinate seems to move from one gang to the next.
    pitch: f32,
    /// How far a place may stray from that. Rounding moves it by less.
    slack: f32,
    reach: f32,
    first_layer: f32,
    layers: usize,
}

/// A lattice point in each lane.
pub struct Points<S: Simd> {
    index: [S::f32s; 3],
    layer: S::f32s,
    gradient: [S::f32s; 3],
    /// The first gang that each reaches, and the one after the last.
    span: [S::i32s; 2],
}

/// Lowest layer first. There is room for the narrowest vectors.
pub type Candidates<S> = ArrayVec<Points<S>, { CANDIDATES / 4 }>;

impl Strip {
    /// Vectors are taken `together` at a time.
    #[inline(always)]
    pub fn of<S: Simd>(work: &Work<S::f32s>, together: usize) -> Option<Self> {
        if !(work.is_upright && work.is_whole()) {
            return None;
        }
        let block = Work::<S::f32s>::BLOCK;
        let top = place::<S>(work, 1, 0)[0];
        let length = place::<S>(work, 1, block - together)[0] - top;
        if 2.0 * length.abs() > (MAX_LAYERS - MIN_LAYERS) as f32 {
            return None;
        }
        let half_way = place::<S>(work, 1, block / 2)[0] - top;
        let (gangs, mut low, mut high) = (block / together, [0.0; 3], [0.0; 3]);
        for axis in 0..3 {
            let first = place::<S>(work, axis, 0);
            let last = place::<S>(work, axis, together - 1);
            low[axis] = first.min(last).reduce_min();
            high[axis] = first.max(last).reduce_max();
        }
        let size = low[0].abs() + low[1].abs() + low[2].abs();
        let slack = 2e-4 + size / (1 << 20) as f32;
        let (pitch, reach) = (length / (gangs - 1) as f32, REACH + 2.0 * slack);
        // A point's coordinates add up to half its layer.
        let aslant = 3.0_f32.sqrt() * reach;
        let first_layer = (2.0 * (low[0] + low[1] + low[2] + length.min(0.0) - aslant)).ceil();
        let last_layer = 2.0 * (high[0] + high[1] + high[2] + length.max(0.0) + aslant);
        let fits = (high[0] - low[0]).max(high[2] - low[2]) + 2.0 * reach < WIDEST
            && last_layer - first_layer < MAX_LAYERS as f32
            && length.abs() > slack
            && (half_way - pitch * (gangs / 2) as f32).abs() < slack;
        (fits && holds_still::<S>(work, 0) && holds_still::<S>(work, 2)).then_some(Self {
            low,
            high,
            gangs,
            pitch,
            slack,
            reach,
            first_layer,
            layers: (last_layer - first_layer + 1.0) as usize,
        })
    }

    pub fn pitch(&self) -> f32 {
        self.pitch
    }

    pub fn slack(&self) -> f32 {
        self.slack
    }

    /// Returns a bit for each lane of `found` that reaches any gang.
    #[inline(always)]
    pub fn find_points<S: Simd>(
        &self,
        simd: S,
        lattice: &Lattice,
        found: &mut Candidates<S>,
    ) -> u64 {
        let (low, high, reach) = (self.low, self.high, self.reach);
        let mut reaching = 0;
        let layers_on = S::f32s::from_fn(simd, |lane| (lane / IN_A_LAYER) as f32);
        let seconds = [
            S::f32s::from_fn(simd, |lane| (lane % 2) as f32),
            S::f32s::from_fn(simd, |lane| (lane / 2 % 2) as f32),
        ];
        for first in (0..CANDIDATES.min(IN_A_LAYER * self.layers)).step_by(S::f32s::LEN) {
            let layer = layers_on + (self.first_layer + (first / IN_A_LAYER) as f32);
            let (shift, mut index) = (layer * SHIFT, [layer; 3]);
            let mut room = S::f32s::splat(simd, reach * reach);
            for axis in [0, 2] {
                index[axis] = (shift + (low[axis] - reach)).ceil() + seconds[axis / 2];
                index[1] -= index[axis];
                let at = index[axis] - shift;
                let gap = at - at.max(low[axis]).min(high[axis]);
                room -= gap * gap;
            }
            // Both in gangs. One more, rounded down, is the first gang past a place.
            let middle = (index[1] - shift - (low[1] + high[1]) / 2.0) * self.pitch.recip() + 1.0;
            let half = (room.max(0.0).sqrt() + (high[1] - low[1]) / 2.0) * self.pitch.recip().abs();
            let start: S::i32s = (middle - half).max(0.0).to_int();
            let end: S::i32s = (middle + half).min(self.gangs as f32).to_int();
            reaching |= (start.simd_lt(end) & room.simd_gt(0.0)).to_bitmask() << first;
            found.push(Points {
                index,
                layer,
                gradient: gradient_at(Wide(simd), lattice, index),
                span: [start, end],
            });
        }
        reaching
    }
}

#[inline(always)]
fn place<S: Simd>(work: &Work<S::f32s>, axis: usize, vector: usize) -> S::f32s {
    work.coordinate(axis).get(vector) * work.factor(axis).get(0)
}

#[inline(always)]
fn holds_still<S: Simd>(work: &Work<S::f32s>, axis: usize) -> bool {
    let Some(cells) = work.coordinate(axis).register() else {
        return true;
    };
    let first = cells[0].get().to_bits();
    let mut changed = S::u32s::splat(first.token(), 0);
    for cell in &cells[..Work::<S::f32s>::BLOCK] {
        changed |= cell.get().to_bits() ^ first;
    }
    changed.simd_eq(0).all_true()
}

impl<S: Simd> Points<S> {
    /// With the gangs that it reaches.
    #[inline(always)]
    pub fn in_lane(&self, lane: usize) -> (Point, Range<usize>) {
        let point = Point {
            index: self.index.each_ref().map(|all| all[lane]),
            layer: self.layer[lane],
            gradient: self.gradient.each_ref().map(|all| all[lane]),
        };
        (
            point,
            self.span[0][lane] as usize..self.span[1][lane] as usize,
        )
    }
}
