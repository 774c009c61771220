//! Execution masks: which pixels of a block take part in each open branch and loop.

use std::cell::Cell;

use fearless_simd::prelude::*;

use crate::engine::cpu::compile::Move;
use crate::engine::cpu::simd::{MAX_BLOCK_LEN, Register, Slot};
use crate::field::LoopSite;

struct Level<S: Simd> {
    masks: [S::mask32s; MAX_BLOCK_LEN],
    /// The first `count` are the indices of the vectors that have any lane on.
    active: [u8; MAX_BLOCK_LEN],
    count: usize,
}

pub struct MaskStack<S: Simd> {
    simd: S,
    levels: Vec<Level<S>>,
    depth: usize,
    iterations_left: [S::f32s; MAX_BLOCK_LEN],
    exhausted_loop: Option<LoopSite>,
    /// A loop's next values are all read before any is written, because they may be each other.
    next_values: Vec<S::f32s>,
}

impl<S: Simd> MaskStack<S> {
    #[inline(always)]
    pub fn new(simd: S, max_depth: usize) -> Self {
        let zero = S::f32s::splat(simd, 0.0);
        let all_on = zero.simd_eq(zero);
        let level = |_| Level {
            masks: [all_on; MAX_BLOCK_LEN],
            active: std::array::from_fn(|index| index as u8),
            count: 0,
        };
        Self {
            simd,
            levels: (0..=max_depth).map(level).collect(),
            depth: 0,
            iterations_left: [zero; MAX_BLOCK_LEN],
            exhausted_loop: None,
            next_values: Vec::new(),
        }
    }

    /// The first loop, in any block so far, in which a pixel ran out of iterations.
    pub fn exhausted_loop(&self) -> Option<LoopSite> {
        self.exhausted_loop
    }

    #[inline(always)]
    pub fn start_block(&mut self, vectors: usize, max_iterations: u32) {
        (self.depth, self.levels[0].count) = (0, vectors);
        if self.levels.len() > 1 {
            self.iterations_left[..vectors].fill(S::f32s::splat(self.simd, max_iterations as f32));
        }
    }

    #[inline(always)]
    pub fn active(&self) -> &[u8] {
        let level = &self.levels[self.depth];
        &level.active[..level.count]
    }

    /// A register's value for one of the pixels that are running. There is always one.
    #[inline(always)]
    pub fn first_active_lane(&self, register: Register<S::f32s>) -> f32 {
        let level = &self.levels[self.depth];
        let vector = usize::from(level.active[0]);
        register.get(vector)[level.masks[vector].to_bitmask().trailing_zeros() as usize]
    }

    /// Opens a level for the pixels where a condition has the given truth, or else for all.
    #[inline(always)]
    pub fn push(&mut self, test: Option<(Register<S::f32s>, bool)>) {
        self.depth += 1;
        let [outer, inner] = self
            .levels
            .get_disjoint_mut([self.depth - 1, self.depth])
            .expect("the tape knows its depth");
        inner.count = 0;
        for &index in &outer.active[..outer.count] {
            let mut mask = outer.masks[usize::from(index)];
            if let Some((condition, is)) = test {
                let is_false = condition.get(index.into()).simd_eq(0.0);
                mask &= if is { !is_false } else { is_false };
            }
            (inner.masks[usize::from(index)], inner.active[inner.count]) = (mask, index);
            inner.count += usize::from(mask.any_true());
        }
    }

    #[inline(always)]
    pub fn pop(&mut self) {
        self.depth -= 1;
    }

    #[inline(always)]
    pub fn enter_loop(&mut self, initial: &[Move<Slot>], memory: &[Cell<S::f32s>]) {
        self.push(None);
        for &Move { from, to } in initial {
            let (from, to) = (Register::new(memory, from), Register::new(memory, to));
            for &index in self.active() {
                to.set(index.into(), from.get(index.into()));
            }
        }
    }

    /// Charges an iteration to each pixel in the loop, and drops those that have none left. If no
    /// pixel remains, it leaves the loop and returns false.
    #[inline(always)]
    pub fn start_iteration(&mut self, site: LoopSite) -> bool {
        let level = &mut self.levels[self.depth];
        let (mut kept, mut is_exhausted) = (0, false);
        for position in 0..level.count {
            let index = usize::from(level.active[position]);
            let (in_loop, left) = (level.masks[index], self.iterations_left[index]);
            let mask = in_loop & left.simd_gt(0.0);
            is_exhausted |= (in_loop & !mask).any_true();
            self.iterations_left[index] = mask.select(left - 1.0, left);
            (level.masks[index], level.active[kept]) = (mask, index as u8);
            kept += usize::from(mask.any_true());
        }
        level.count = kept;
        self.exhausted_loop = self.exhausted_loop.or(is_exhausted.then_some(site));
        if kept == 0 {
            self.pop();
        }
        kept > 0
    }

    /// Gives the pixels in the loop their next values, and turns off those that do not repeat.
    #[inline(always)]
    pub fn end_iteration(
        &mut self,
        repeat_if: Slot,
        next: &[Move<Slot>],
        memory: &[Cell<S::f32s>],
    ) {
        let level = &mut self.levels[self.depth];
        let repeat_if = Register::new(memory, repeat_if);
        self.next_values
            .resize(next.len(), S::f32s::splat(self.simd, 0.0));
        for &index in &level.active[..level.count] {
            let index = usize::from(index);
            let mask = level.masks[index];
            level.masks[index] = mask & !repeat_if.get(index).simd_eq(0.0);
            for (value, Move { from, .. }) in self.next_values.iter_mut().zip(next) {
                *value = memory[from.address(index)].get();
            }
            for (&value, Move { to, .. }) in self.next_values.iter().zip(next) {
                let cell = &memory[to.address(index)];
                cell.set(mask.select(value, cell.get()));
            }
        }
    }
}
