//! Running a tape, one block of pixels at a time.

use std::cell::Cell;

use fearless_simd::prelude::*;

use super::arithmetic::{Frame, compute};
use super::control::Control;
use super::gang::Target;
use super::lowering::{Action, Source};
use super::parts::Part;
use super::tape::Tape;
use super::walk::Walk;
use super::window::Window;
use crate::field::LoopSite;
use crate::picture::Size;

/// Returns a loop in which a pixel ran out of turns, if one did. Noise is computed on `lanes`.
#[inline(always)]
pub fn run<S: Simd>(
    simd: S,
    lanes: impl Target<S::f32s>,
    tape: &Tape,
    frame: Frame,
    mut part: Part,
) -> Option<LoopSite> {
    let (mut control, mut exhausted_loop) = (Control::new(simd, tape.depth), None);
    let mut memory = vec![S::f32s::splat(simd, 0.0); tape.memory_len];
    for (vector, source) in memory.iter_mut().zip(&tape.uniforms) {
        let value = match source {
            Source::Node(id) => frame.uniforms[id.index()] as f32,
            Source::One => 1.0,
            _ => -0.0,
        };
        *vector = S::f32s::splat(simd, value);
    }
    let memory = Cell::from_mut(&mut memory[..]).as_slice_of_cells();
    let (width, height) = (part.xs.len(), part.ys.len());
    let (mut walk, mut runs) = (
        Walk::new(Size { width, height }, S::f32s::LEN, tape.runs_down),
        Vec::new(),
    );
    let mut loaded_rows = None;
    while let count @ 1.. = walk.next_block(&mut runs)
        && !frame.cancel.is_cancelled()
    {
        for run in &runs {
            run.load_xs(simd, part.xs, Window::new(memory, tape.x));
            // Along a strip, each block has the rows of the last.
            if loaded_rows.replace(run.rows()) != Some(run.rows()) {
                run.load_ys(simd, part.ys, Window::new(memory, tape.y));
            }
            for (plane, &operand) in part.given.iter().zip(&tape.given) {
                run.load(simd, plane, Window::new(memory, operand));
            }
        }
        control.start_block(count);
        exhausted_loop =
            exhausted_loop.or(run_steps((simd, lanes), tape, &mut control, memory, frame));
        for (plane, &operand) in part.outputs.iter_mut().zip(&tape.outputs) {
            for run in &runs {
                run.store::<S>(Window::new(memory, operand), plane);
            }
        }
    }
    exhausted_loop
}

#[inline(always)]
fn run_steps<S: Simd>(
    vectors: (S, impl Target<S::f32s>),
    tape: &Tape,
    control: &mut Control<S>,
    memory: &[Cell<S::f32s>],
    frame: Frame,
) -> Option<LoopSite> {
    let (mut next, mut exhausted_loop) = (0, None);
    while let Some(step) = tape.steps.get(next) {
        next += 1;
        match step.action {
            Action::If(is) => {
                control.enter(Some(Window::new(memory, step.reads[0])), is);
                if control.vectors().is_empty() {
                    next = step.mate;
                }
            }
            Action::EndIf => control.leave(),
            Action::Loop(_) => {
                control.enter(None, true);
                for (&first, &carried) in step.reads.iter().zip(&step.writes) {
                    let (first, carried) =
                        (Window::new(memory, first), Window::new(memory, carried));
                    for &vector in control.vectors() {
                        carried.set(vector.into(), first.get(vector.into()));
                    }
                }
            }
            Action::EndLoop => control.end_turn(step, memory),
            _ => compute(vectors, step, control.vectors(), memory, frame),
        }
        let start = match step.action {
            Action::Loop(_) => next - 1,
            Action::EndLoop => step.mate,
            _ => continue,
        };
        if let (true, Action::Loop(site)) = (control.start_turn(), &tape.steps[start].action) {
            exhausted_loop = exhausted_loop.or(Some(*site));
        }
        next = start + 1;
        if control.vectors().is_empty() || frame.cancel.is_cancelled() {
            control.leave();
            next = tape.steps[start].mate + 1;
        }
    }
    exhausted_loop
}
