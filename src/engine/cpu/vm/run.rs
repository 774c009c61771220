//! Running a tape over a tile, and the instructions that branch and loop.

use std::cell::Cell;

use fearless_simd::prelude::*;

use super::compute::{FrameData, compute};
use super::masks::MaskStack;
use super::tiles::Tile;
use super::traversal::Traversal;
use crate::engine::cpu::compile::{Instruction, Tape, Value};
use crate::engine::cpu::simd::{Block, Register, SimdLanes};
use crate::field::LoopSite;
use crate::picture::Size;

/// Returns the first loop in which a pixel ran out of iterations. Noise is computed on `lanes`.
#[inline(always)]
pub fn run<S: Simd>(
    simd: S,
    lanes: impl SimdLanes<S::f32s>,
    tape: &Tape,
    frame: FrameData,
    mut tile: Tile,
) -> Option<LoopSite> {
    let mut memory = vec![S::f32s::splat(simd, 0.0); tape.memory_len];
    let memory = Cell::from_mut(&mut memory[..]).as_slice_of_cells();
    for (value, &slot) in &tape.uniforms {
        let number = match value {
            Value::Node(id) => f32::from_bits(frame.uniforms[id.index()]),
            Value::One => 1.0,
            _ => -0.0,
        };
        Register::new(memory, slot).set(0, S::f32s::splat(simd, number));
    }
    let (width, height) = (tile.xs.len(), tile.ys.len());
    let mut traversal = Traversal::new(Size { width, height }, S::f32s::LEN, tape.prefers_columns);
    let (mut masks, mut runs) = (MaskStack::new(simd, tape.depth), Vec::new());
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
        masks.start_block(count, tape.max_iterations);
        run_block(simd, lanes, tape, &mut masks, memory, frame);
        for (plane, &slot) in tile.outputs.iter_mut().zip(&tape.outputs) {
            for run in &runs {
                run.store::<S>(Register::new(memory, slot), plane);
            }
        }
    }
    masks.exhausted_loop()
}

#[inline(always)]
fn run_block<S: Simd>(
    simd: S,
    lanes: impl SimdLanes<S::f32s>,
    tape: &Tape,
    masks: &mut MaskStack<S>,
    memory: &[Cell<S::f32s>],
    frame: FrameData,
) {
    let mut counter = 0;
    while let Some(instruction) = tape.instructions.get(counter) {
        counter += 1;
        match *instruction {
            Instruction::If { condition, is, end } => {
                masks.push(Some((Register::new(memory, condition), is)));
                if masks.active().is_empty() {
                    counter = end;
                }
            }
            Instruction::EndIf => masks.pop(),
            Instruction::Loop {
                site,
                ref initial,
                end,
            } => {
                masks.enter_loop(initial, memory);
                if !masks.start_iteration(site) {
                    counter = end + 1;
                }
            }
            Instruction::EndLoop {
                site,
                repeat_if,
                ref next,
                start,
            } => {
                if frame.cancel.is_cancelled() {
                    return;
                }
                masks.end_iteration(repeat_if, next, memory);
                if masks.start_iteration(site) {
                    counter = start + 1;
                }
            }
            Instruction::Table { index, out } => {
                let index = masks.first_active_lane(Register::new(memory, index)) as usize;
                let entry = S::f32s::splat(simd, frame.table[index.min(frame.table.len() - 1)]);
                let out = Register::new(memory, out);
                for &vector in masks.active() {
                    out.set(vector.into(), entry);
                }
            }
            _ => {
                let active = masks.active();
                compute(simd, lanes, instruction, Block { memory, active }, frame);
            }
        }
    }
}
