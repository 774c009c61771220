//! The steps that compute, over some of a block's vectors.

use std::cell::Cell;

use fearless_simd::prelude::*;

use super::gang::Target;
use super::lanes::Wide;
use super::lowering::Action;
use super::math;
use super::noise::noise;
use super::operands::Work;
use super::read::read;
use super::tape::{Step, block_of};
use super::window::Window;
use crate::engine::Buffer;
use crate::engine::buffers::find;
use crate::field::basis::Lattice;
use crate::field::{Binary, Unary};
use crate::system::Cancel;

/// What the steps read besides their registers.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    /// By node.
    pub uniforms: &'a [f64],
    /// By the graph's lookups.
    pub lattices: &'a [Lattice],
    pub buffers: &'a [Buffer],
    pub cancel: &'a Cancel,
}

#[inline(always)]
pub fn compute<S: Simd>(
    (simd, lanes): (S, impl Target<S::f32s>),
    step: &Step,
    vectors: &[u8],
    memory: &[Cell<S::f32s>],
    Frame {
        lattices, buffers, ..
    }: Frame,
) {
    let out = Window::new(memory, step.writes[0]);
    let block = const { block_of(size_of::<S::f32s>()) };
    let (zero, one) = (S::f32s::splat(simd, 0.0), S::f32s::splat(simd, 1.0));
    macro_rules! over {
        ($indices:expr, $($name:ident $read:literal),+ => $result:expr) => {{
            $(let $name = Window::new(memory, step.reads[$read]);)+
            for index in $indices {
                $(let $name = $name.get(index);)+
                out.set(index, $result);
            }
        }};
    }
    macro_rules! costly {
        ($($rest:tt)+) => { over!(vectors.iter().map(|&vector| usize::from(vector)), $($rest)+) };
    }
    // Going through the list would be much of the work of these, so a full block does without.
    macro_rules! cheap {
        ($($rest:tt)+) => { if vectors.len() == block { over!(0..block, $($rest)+) } else { costly!($($rest)+) } };
    }
    // The commonest have a loop for each way that their operands can be uniform, which then needs no mask.
    macro_rules! common {
        ($($name:ident $read:literal),+ => $result:expr) => {
            if vectors.len() == block { common!(index; ; $($name $read)+ => $result) } else { costly!($($name $read),+ => $result) }
        };
        ($index:ident; $($varying:ident)*; $name:ident $read:literal $($rest:tt)+) => {{
            let $name = Window::new(memory, step.reads[$read]);
            match $name.register() {
                Some($name) => common!($index; $($varying)* $name; $($rest)+),
                None => {
                    let $name = $name.get(0);
                    common!($index; $($varying)*; $($rest)+)
                }
            }
        }};
        ($index:ident; $($varying:ident)*; => $result:expr) => {
            for $index in 0..block {
                $(let $varying = $varying[$index].get();)*
                out.set($index, $result);
            }
        };
    }
    macro_rules! turn {
        ($sign:tt) => {{
            let uniform = |read: usize| &memory[step.reads[read].start];
            let (k, l, scale, shift) = (uniform(2).get(), uniform(3).get(), uniform(4).get(), uniform(5).get());
            cheap!(a 0, b 1 => (a * k $sign b * l) * scale + shift)
        }};
    }
    match step.action {
        Action::Unary(Unary::Neg) => cheap!(a 0 => -a),
        Action::Unary(Unary::Not) => cheap!(a 0 => a.simd_eq(zero).select(one, zero)),
        Action::Unary(Unary::Abs) => cheap!(a 0 => a.abs()),
        Action::Unary(Unary::Floor) => cheap!(a 0 => a.floor()),
        Action::Unary(Unary::Sqrt) => costly!(a 0 => a.sqrt()),
        Action::Unary(Unary::Sin) => costly!(a 0 => math::sin(simd, a)),
        Action::Unary(Unary::Cos) => costly!(a 0 => math::cos(simd, a)),
        Action::Unary(Unary::Exp) => costly!(a 0 => math::exp(simd, a)),
        Action::Unary(Unary::Log) => costly!(a 0 => math::log(simd, a)),
        Action::Binary(Binary::Add) => common!(a 0, b 1 => a + b),
        Action::Binary(Binary::Sub) => common!(a 0, b 1 => a - b),
        Action::Binary(Binary::Mul) => common!(a 0, b 1 => a * b),
        Action::Binary(Binary::Div) => costly!(a 0, b 1 => a / b),
        Action::Binary(Binary::Min) => cheap!(a 0, b 1 => a.min_precise(b)),
        Action::Binary(Binary::Max) => cheap!(a 0, b 1 => a.max_precise(b)),
        Action::Binary(Binary::Pow) => costly!(a 0, b 1 => math::pow(simd, a, b)),
        Action::Binary(Binary::Atan2) => costly!(a 0, b 1 => math::atan2(simd, a, b)),
        Action::Binary(Binary::Less) => cheap!(a 0, b 1 => a.simd_lt(b).select(one, zero)),
        Action::Binary(Binary::LessOrEqual) => cheap!(a 0, b 1 => a.simd_le(b).select(one, zero)),
        Action::Binary(Binary::Equal) => cheap!(a 0, b 1 => a.simd_eq(b).select(one, zero)),
        Action::Binary(Binary::And) => costly!(a 0, b 1 => a.simd_eq(zero).select(zero, b)),
        Action::Binary(Binary::Or) => costly!(a 0, b 1 => a.simd_eq(zero).select(b, one)),
        Action::MulAdd => common!(a 0, b 1, c 2 => a * b + c),
        Action::Select => cheap!(condition 0, a 1, b 2 => condition.simd_eq(zero).select(b, a)),
        Action::Turn { subtracts: false } => turn!(+),
        Action::Turn { subtracts: true } => turn!(-),
        Action::Noise {
            lookup,
            lattice,
            is_upright,
        } => {
            let lattice = &lattices[lattice];
            noise::<S, _>(
                lanes,
                Work {
                    lookup,
                    lattice,
                    is_upright,
                    step,
                    vectors,
                    memory,
                },
            )
        }
        Action::Read(id, ref channels) => match find(buffers, id) {
            Some(buffer) => Wide(simd).apart(
                #[inline(always)]
                || read(simd, buffer, channels, step, vectors, memory),
            ),
            None => step
                .writes
                .iter()
                .for_each(|&register| Window::new(memory, register).fill(zero * f32::NAN)),
        },
        Action::CellSize(id) => out.fill(
            one / find(buffers, id).map_or(f32::NAN, |buffer| buffer.values.size.height as f32),
        ),
        Action::If(_) | Action::EndIf | Action::Loop(_) | Action::EndLoop => {}
    }
}
