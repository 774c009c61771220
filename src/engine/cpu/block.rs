//! Running a tape, one block of pixels at a time.

use std::cell::Cell;

use fearless_simd::prelude::*;

use super::arithmetic::{Frame, compute};
use super::control::Control;
use super::lowering::{Action, Source};
use super::tape::{BLOCK, Tape};
use super::window::Window;
use crate::field::Site;
use crate::system::Cancel;

/// One thread's rows.
pub struct Part<'a> {
    pub xs: &'a [f32],
    pub ys: &'a [f32],
    pub given: Vec<&'a [f32]>,
    pub outputs: Vec<&'a mut [f32]>,
    pub cancel: &'a Cancel,
}

/// A vector never spans two rows; the last of a row may be partly empty.
#[derive(Clone, Copy, Default)]
struct Span {
    start: usize,
    len: usize,
}

/// Returns a loop in which a pixel ran out of turns, if one did.
#[inline(always)]
pub fn run<S: Simd>(simd: S, tape: &Tape, frame: Frame, mut part: Part) -> Option<Site> {
    let (mut control, mut ran_out) = (Control::new(simd, tape.depth), None);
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
    let (xs, ys) = (Window::new(memory, tape.x), Window::new(memory, tape.y));
    let width = part.xs.len();
    let (mut row, mut column) = (0, 0);
    let mut spans = [Span::default(); BLOCK];
    while row < part.ys.len() && !part.cancel.is_cancelled() {
        let mut count = 0;
        while count < BLOCK && row < part.ys.len() {
            let len = S::f32s::LEN.min(width - column);
            spans[count] = Span {
                start: row * width + column,
                len,
            };
            xs.set(count, load(simd, &part.xs[column..column + len]));
            ys.set(count, S::f32s::splat(simd, part.ys[row]));
            (row, column) = if column + len == width {
                (row + 1, 0)
            } else {
                (row, column + len)
            };
            count += 1;
        }
        for (plane, &operand) in part.given.iter().zip(&tape.given) {
            let register = Window::new(memory, operand);
            for (index, span) in spans[..count].iter().enumerate() {
                register.set(index, load(simd, &plane[span.start..][..span.len]));
            }
        }
        control.start_block(count);
        ran_out = ran_out.or(run_steps(
            simd,
            tape,
            &mut control,
            memory,
            frame,
            part.cancel,
        ));
        for (plane, &operand) in part.outputs.iter_mut().zip(&tape.outputs) {
            let register = Window::new(memory, operand);
            for (index, span) in spans[..count].iter().enumerate() {
                store::<S>(register.get(index), &mut plane[span.start..][..span.len]);
            }
        }
    }
    ran_out
}

#[inline(always)]
fn run_steps<S: Simd>(
    simd: S,
    tape: &Tape,
    control: &mut Control<S>,
    memory: &[Cell<S::f32s>],
    frame: Frame,
    cancel: &Cancel,
) -> Option<Site> {
    let (mut next, mut ran_out) = (0, None);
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
            _ => compute(simd, step, control.vectors(), memory, frame),
        }
        let start = match step.action {
            Action::Loop(_) => next - 1,
            Action::EndLoop => step.mate,
            _ => continue,
        };
        if let (true, Action::Loop(site)) = (control.start_turn(), &tape.steps[start].action) {
            ran_out = ran_out.or(Some(*site));
        }
        next = start + 1;
        if control.vectors().is_empty() || cancel.is_cancelled() {
            control.leave();
            next = tape.steps[start].mate + 1;
        }
    }
    ran_out
}

#[inline(always)]
fn load<S: Simd>(simd: S, values: &[f32]) -> S::f32s {
    if values.len() == S::f32s::LEN {
        return S::f32s::from_slice(simd, values);
    }
    // Spare lanes repeat a real pixel, so that they take no branch or turn of their own.
    let mut padded = [values[0]; 16];
    padded[..values.len()].copy_from_slice(values);
    S::f32s::from_slice(simd, &padded[..S::f32s::LEN])
}

#[inline(always)]
fn store<S: Simd>(vector: S::f32s, out: &mut [f32]) {
    if out.len() == S::f32s::LEN {
        vector.store_slice(out);
    } else {
        out.copy_from_slice(&vector.as_slice()[..out.len()]);
    }
}
