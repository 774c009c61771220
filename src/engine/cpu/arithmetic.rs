//! The steps that compute, over some of a block's vectors.

use std::cell::Cell;

use fearless_simd::prelude::*;

use super::lanes::Wide;
use super::lowering::Action;
use super::math;
use super::read::read;
use super::tape::{BLOCK, Step};
use super::window::Window;
use crate::engine::Buffer;
use crate::engine::buffers::find;
use crate::field::basis::{self, Kernel, Lattice};
use crate::field::{Binary, Lookup, Node, Unary};

/// What the steps read besides their registers.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    /// By node.
    pub uniforms: &'a [f64],
    pub buffers: &'a [Buffer],
}

#[inline(always)]
pub fn compute<S: Simd>(
    simd: S,
    step: &Step,
    vectors: &[u8],
    memory: &[Cell<S::f32s>],
    Frame { uniforms, buffers }: Frame,
) {
    let out = Window::new(memory, step.writes[0]);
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
        ($($rest:tt)+) => { if vectors.len() == BLOCK { over!(0..BLOCK, $($rest)+) } else { costly!($($rest)+) } };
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
        Action::Binary(Binary::Add) => cheap!(a 0, b 1 => a + b),
        Action::Binary(Binary::Sub) => cheap!(a 0, b 1 => a - b),
        Action::Binary(Binary::Mul) => cheap!(a 0, b 1 => a * b),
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
        Action::MulAdd => cheap!(a 0, b 1, c 2 => a * b + c),
        Action::Select => cheap!(condition 0, a 1, b 2 => condition.simd_eq(zero).select(b, a)),
        Action::Noise(lookup, ref node) => {
            noise(simd, lookup, node, step, vectors, memory, uniforms)
        }
        Action::Read(id, ref channels) => match find(buffers, id) {
            Some(buffer) => apart(
                simd,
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

#[inline(always)]
fn noise<S: Simd>(
    simd: S,
    lookup: Lookup,
    node: &Node,
    step: &Step,
    vectors: &[u8],
    memory: &[Cell<S::f32s>],
    uniforms: &[f64],
) {
    let seed = uniforms[lookup.split(node.args()).1.index()] as f32;
    let whole = || lookup.lattice(node.args(), |id| uniforms[id.index()]);
    // Each arm is a function of its own. In the common ones nothing is left to decide in the loop.
    macro_rules! run {
        ($axes:literal, $slopes:literal, $kernel:expr, $lattice:expr) => {
            apart(
                simd,
                #[inline(always)]
                || noise_loop::<S, $axes, $slopes>(simd, $kernel, &$lattice, step, vectors, memory),
            )
        };
    }
    match (
        lookup.axes,
        step.writes.len() > 1,
        lookup.tiled,
        lookup.kernel,
    ) {
        (2, false, false, Kernel::Value) => run!(2, false, Kernel::Value, Lattice::new(seed, None)),
        (2, false, false, Kernel::Perlin) => {
            run!(2, false, Kernel::Perlin, Lattice::new(seed, None))
        }
        (2, false, false, Kernel::Simplex) => {
            run!(2, false, Kernel::Simplex, Lattice::new(seed, None))
        }
        (2, false, ..) => run!(2, false, lookup.kernel, whole()),
        (2, true, false, Kernel::SmoothValue) => {
            run!(2, true, Kernel::SmoothValue, Lattice::new(seed, None))
        }
        (2, true, ..) => run!(2, true, lookup.kernel, whole()),
        (3, false, false, Kernel::Value) => run!(3, false, Kernel::Value, Lattice::new(seed, None)),
        (4, false, ..) => run!(4, false, lookup.kernel, whole()),
        (4, true, ..) => run!(4, true, lookup.kernel, whole()),
        (_, false, ..) => run!(3, false, lookup.kernel, whole()),
        (_, true, ..) => run!(3, true, lookup.kernel, whole()),
    }
}

#[inline(never)]
fn apart<S: Simd>(simd: S, work: impl FnOnce()) {
    simd.vectorize(work);
}

#[inline(always)]
fn noise_loop<S: Simd, const N: usize, const SLOPES: bool>(
    simd: S,
    kernel: Kernel,
    lattice: &Lattice,
    step: &Step,
    vectors: &[u8],
    memory: &[Cell<S::f32s>],
) {
    let (weight, addend) = (
        Window::new(memory, step.reads[0]),
        Window::new(memory, step.reads[1]),
    );
    let out = Window::new(memory, step.writes[0]);
    let (mut coordinates, mut factors, mut slopes) = ([out; N], [out; N], [out; N]);
    for axis in 0..N {
        coordinates[axis] = Window::new(memory, step.reads[2 + 2 * axis]);
        factors[axis] = Window::new(memory, step.reads[3 + 2 * axis]);
        if SLOPES {
            slopes[axis] = Window::new(memory, step.writes[1 + axis]);
        }
    }
    for &vector in vectors {
        let index = usize::from(vector);
        let mut at = [S::f32s::splat(simd, 0.0); N];
        for axis in 0..N {
            at[axis] = coordinates[axis].get(index) * factors[axis].get(index);
        }
        let sample = basis::sample::<_, N, SLOPES>(Wide(simd), kernel, lattice, at);
        out.set(
            index,
            sample.value.mul_add(weight.get(index), addend.get(index)),
        );
        if SLOPES {
            for (register, slope) in slopes.iter().zip(sample.slope) {
                register.set(index, slope);
            }
        }
    }
}
