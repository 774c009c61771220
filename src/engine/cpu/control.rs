//! Which pixels of a block are still in each branch and loop.

use std::cell::Cell;
// Seeing that a select goes back where it came from, the compiler makes it a masked store, which is slow on AMD.
use std::hint::black_box as opaque;

use fearless_simd::prelude::*;

use super::tape::{MAX_BLOCK, Step};
use super::window::Window;
use crate::field::MAX_ITERATIONS;

struct Level<S: Simd> {
    lanes: [S::mask32s; MAX_BLOCK],
    /// The first `count` are the vectors that have any lane on.
    vectors: [u8; MAX_BLOCK],
    count: usize,
}

pub struct Control<S: Simd> {
    simd: S,
    levels: Vec<Level<S>>,
    depth: usize,
    turns_left: [S::f32s; MAX_BLOCK],
    /// All of a vector's next values are read before any is written, as they may be each other.
    nexts: Vec<S::f32s>,
}

impl<S: Simd> Control<S> {
    #[inline(always)]
    pub fn new(simd: S, depth: usize) -> Self {
        let zero = S::f32s::splat(simd, 0.0);
        let all_on = zero.simd_eq(zero);
        let level = |_| Level {
            lanes: [all_on; MAX_BLOCK],
            vectors: std::array::from_fn(|index| index as u8),
            count: 0,
        };
        Self {
            simd,
            levels: (0..=depth).map(level).collect(),
            depth: 0,
            turns_left: [zero; MAX_BLOCK],
            nexts: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn start_block(&mut self, vectors: usize) {
        (self.depth, self.levels[0].count) = (0, vectors);
        if self.levels.len() > 1 {
            self.turns_left[..vectors].fill(S::f32s::splat(self.simd, MAX_ITERATIONS as f32));
        }
    }

    #[inline(always)]
    pub fn vectors(&self) -> &[u8] {
        let level = &self.levels[self.depth];
        &level.vectors[..level.count]
    }

    /// Goes in with the pixels where the truth of `condition` `is` this, or without one, with all.
    #[inline(always)]
    pub fn enter(&mut self, condition: Option<Window<S::f32s>>, is: bool) {
        self.depth += 1;
        let [outer, inner] = self
            .levels
            .get_disjoint_mut([self.depth - 1, self.depth])
            .expect("the tape knows its depth");
        inner.count = 0;
        for &vector in &outer.vectors[..outer.count] {
            let mut lanes = outer.lanes[usize::from(vector)];
            if let Some(condition) = condition {
                let fails = condition.get(vector.into()).simd_eq(0.0);
                lanes &= if is { !fails } else { fails };
            }
            (inner.lanes[usize::from(vector)], inner.vectors[inner.count]) = (lanes, vector);
            inner.count += usize::from(lanes.any_true());
        }
    }

    #[inline(always)]
    pub fn leave(&mut self) {
        self.depth -= 1;
    }

    /// Charges a turn to the pixels that go on, and drops the rest. Returns whether any was dropped
    /// for want of turns.
    #[inline(always)]
    pub fn start_turn(&mut self) -> bool {
        let level = &mut self.levels[self.depth];
        let (mut kept, mut exhausted_loop) = (0, false);
        for position in 0..level.count {
            let vector = usize::from(level.vectors[position]);
            let (wanting, left) = (level.lanes[vector], self.turns_left[vector]);
            let lanes = wanting & left.simd_gt(0.0);
            exhausted_loop |= (wanting & !lanes).any_true();
            *opaque(&mut self.turns_left[vector]) = lanes.select(left - 1.0, left);
            (level.lanes[vector], level.vectors[kept]) = (lanes, vector as u8);
            kept += usize::from(lanes.any_true());
        }
        level.count = kept;
        exhausted_loop
    }

    /// Gives the pixels in the loop their next values.
    #[inline(always)]
    pub fn end_turn(&mut self, step: &Step, memory: &[Cell<S::f32s>]) {
        let level = &mut self.levels[self.depth];
        let goes_on = Window::new(memory, step.reads[0]);
        self.nexts
            .resize(step.writes.len(), S::f32s::splat(self.simd, 0.0));
        for &vector in &level.vectors[..level.count] {
            let vector = usize::from(vector);
            let lanes = level.lanes[vector];
            level.lanes[vector] = lanes & !goes_on.get(vector).simd_eq(0.0);
            for (next, operand) in self.nexts.iter_mut().zip(&step.reads[1..]) {
                *next = memory[operand.start + (vector & operand.mask)].get();
            }
            for (&next, carried) in self.nexts.iter().zip(&step.writes) {
                let cell = &memory[carried.start + vector];
                opaque(cell).set(lanes.select(next, cell.get()));
            }
        }
    }
}
