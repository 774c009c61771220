//! Running a tape over a tile, and the instructions that branch and loop.

use std::cell::Cell;

use fearless_simd::prelude::*;

use super::active::ActiveVectors;
use super::compute::{FrameData, compute};
use super::tiles::Tile;
use super::traversal::Traversal;
use crate::engine::cpu::compile::{Instruction, Tape};
use crate::engine::cpu::simd::{Block, Register, SimdLanes};
use crate::field::LoopSite;
use crate::picture::Size;

/// Returns a loop in which a pixel ran out of iterations, if one did. Noise is computed on `lanes`.
#[inline(always)]
pub fn run<S: Simd>(
    simd: S,
    lanes: impl SimdLanes<S::f32s>,
    tape: &Tape,
    frame: FrameData,
    mut tile: Tile,
) -> Option<LoopSite> {
    let mut memory = vec![S::f32s::splat(simd, 0.0); tape.layout.memory_len()];
    for (uniform, index) in tape.layout.uniforms() {
        memory[index] = S::f32s::splat(simd, frame.uniform(uniform));
    }
    let memory = Cell::from_mut(&mut memory[..]).as_slice_of_cells();
    let (width, height) = (tile.xs.len(), tile.ys.len());
    let mut traversal = Traversal::new(Size { width, height }, S::f32s::LEN, tape.prefers_columns);
    let (mut active, mut runs) = (ActiveVectors::new(), Vec::new());
    // Subtracting 1 from the loops' numbers puts "none" last.
    let mut exhausted = S::u32s::splat(simd, u32::MAX);
    while let count @ 1.. = traversal.next_block(&mut runs)
        && !frame.cancel.is_cancelled()
    {
        for run in &runs {
            run.load_xs(simd, tile.xs, Register::new(memory, tape.x));
            run.load_ys(simd, tile.ys, Register::new(memory, tape.y));
            for (plane, &slot) in tile.cached.iter().zip(&tape.cached) {
                run.load(simd, plane, Register::new(memory, slot));
            }
        }
        active.start_block(count);
        run_block(simd, lanes, tape, &mut active, memory, frame);
        for (plane, &slot) in tile.outputs.iter_mut().zip(&tape.outputs) {
            for run in &runs {
                run.store::<S>(Register::new(memory, slot), plane);
            }
        }
        if let Some(slot) = tape.exhausted_loop {
            for index in 0..count {
                exhausted = exhausted.min(Register::new(memory, slot).get(index).to_bits() - 1);
            }
        }
    }
    let first = exhausted.as_slice().iter().min()?;
    tape.loops.get(*first as usize).copied()
}

#[inline(always)]
fn run_block<S: Simd>(
    simd: S,
    lanes: impl SimdLanes<S::f32s>,
    tape: &Tape,
    active: &mut ActiveVectors,
    memory: &[Cell<S::f32s>],
    frame: FrameData,
) {
    let mut counter = 0;
    while let Some(instruction) = tape.instructions.get(counter) {
        counter += 1;
        match *instruction {
            Instruction::If { mask, end } => {
                active.push();
                if !active.narrow(simd, Register::new(memory, mask)) {
                    counter = end;
                }
            }
            Instruction::EndIf => active.pop(),
            Instruction::Loop { .. } => active.push(),
            Instruction::EndLoop { .. } if frame.cancel.is_cancelled() => return,
            Instruction::EndLoop { mask, start } => {
                if active.narrow(simd, Register::new(memory, mask)) {
                    counter = start + 1;
                } else {
                    active.pop();
                }
            }
            _ => {
                let active = active.indices();
                compute(simd, lanes, instruction, Block { memory, active }, frame);
            }
        }
    }
}
