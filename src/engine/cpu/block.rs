//! Running a tape, one block of pixels at a time.

use std::cell::Cell;

use fearless_simd::prelude::*;

use super::lanes::Wide;
use super::math;
use super::tape::{Action, BLOCK, Operand, Source, Step, Tape};
use crate::field::basis::{self, Kernel, Lattice};
use crate::field::{Binary, Lookup, Node, Unary};
use crate::system::Cancel;

/// One thread's rows.
pub struct Part<'a> {
    pub xs: &'a [f32],
    pub ys: &'a [f32],
    pub given: Vec<&'a [f32]>,
    pub outputs: Vec<&'a mut [f32]>,
    pub cancel: &'a Cancel,
}

/// An operand's vectors. Cells let a step write to a register that it also reads.
#[derive(Clone, Copy)]
struct Window<'a, V> {
    cells: &'a [Cell<V>; BLOCK],
    mask: usize,
}

impl<'a, V: Copy> Window<'a, V> {
    #[inline(always)]
    fn new(memory: &'a [Cell<V>], operand: Operand) -> Self {
        let cells = memory[operand.start..]
            .first_chunk()
            .expect("registers follow the uniforms");
        Self {
            cells,
            mask: operand.mask & (BLOCK - 1),
        }
    }

    #[inline(always)]
    fn get(&self, index: usize) -> V {
        self.cells[index & self.mask].get()
    }

    #[inline(always)]
    fn set(&self, index: usize, value: V) {
        self.cells[index].set(value);
    }
}

/// A vector never spans two rows; the last of a row may be partly empty.
#[derive(Clone, Copy, Default)]
struct Span {
    start: usize,
    len: usize,
}

#[inline(always)]
pub fn run<S: Simd>(simd: S, tape: &Tape, uniforms: &[f64], mut part: Part) {
    let mut memory = vec![S::f32s::splat(simd, 0.0); tape.memory_len];
    for (vector, source) in memory.iter_mut().zip(&tape.uniforms) {
        let value = match source {
            Source::Node(id) => uniforms[id.index()] as f32,
            Source::One => 1.0,
            Source::Zero => -0.0,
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
        for step in &tape.steps {
            execute(simd, step, memory, uniforms);
        }
        for (plane, &operand) in part.outputs.iter_mut().zip(&tape.outputs) {
            let register = Window::new(memory, operand);
            for (index, span) in spans[..count].iter().enumerate() {
                store::<S>(register.get(index), &mut plane[span.start..][..span.len]);
            }
        }
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, values: &[f32]) -> S::f32s {
    if values.len() == S::f32s::LEN {
        return S::f32s::from_slice(simd, values);
    }
    let mut padded = [1.0; 16];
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

#[inline(always)]
fn execute<S: Simd>(simd: S, step: &Step, memory: &[Cell<S::f32s>], uniforms: &[f64]) {
    let out = Window::new(memory, step.writes[0]);
    let (zero, one) = (S::f32s::splat(simd, 0.0), S::f32s::splat(simd, 1.0));
    macro_rules! each {
        ($($name:ident $read:literal),+ => $result:expr) => {{
            $(let $name = Window::new(memory, step.reads[$read]);)+
            for index in 0..BLOCK {
                $(let $name = $name.get(index);)+
                out.set(index, $result);
            }
        }};
    }
    match step.action {
        Action::Unary(Unary::Neg) => each!(a 0 => -a),
        Action::Unary(Unary::Abs) => each!(a 0 => a.abs()),
        Action::Unary(Unary::Floor) => each!(a 0 => a.floor()),
        Action::Unary(Unary::Sqrt) => each!(a 0 => a.sqrt()),
        Action::Unary(Unary::Sin) => each!(a 0 => math::sin(simd, a)),
        Action::Unary(Unary::Cos) => each!(a 0 => math::cos(simd, a)),
        Action::Unary(Unary::Exp) => each!(a 0 => math::exp(simd, a)),
        Action::Unary(Unary::Log) => each!(a 0 => math::log(simd, a)),
        Action::Binary(Binary::Add) => each!(a 0, b 1 => a + b),
        Action::Binary(Binary::Sub) => each!(a 0, b 1 => a - b),
        Action::Binary(Binary::Mul) => each!(a 0, b 1 => a * b),
        Action::Binary(Binary::Div) => each!(a 0, b 1 => a / b),
        Action::Binary(Binary::Min) => each!(a 0, b 1 => a.min_precise(b)),
        Action::Binary(Binary::Max) => each!(a 0, b 1 => a.max_precise(b)),
        Action::Binary(Binary::Pow) => each!(a 0, b 1 => math::pow(simd, a, b)),
        Action::Binary(Binary::Atan2) => each!(a 0, b 1 => math::atan2(simd, a, b)),
        Action::Binary(Binary::Less) => each!(a 0, b 1 => a.simd_lt(b).select(one, zero)),
        Action::Binary(Binary::LessOrEqual) => each!(a 0, b 1 => a.simd_le(b).select(one, zero)),
        Action::Binary(Binary::Equal) => each!(a 0, b 1 => a.simd_eq(b).select(one, zero)),
        Action::MulAdd => each!(a 0, b 1, c 2 => a * b + c),
        Action::Select => each!(condition 0, a 1, b 2 => condition.simd_eq(zero).select(b, a)),
        Action::Noise(lookup, ref node) => noise(simd, lookup, node, step, memory, uniforms),
    }
}

#[inline(always)]
fn noise<S: Simd>(
    simd: S,
    lookup: Lookup,
    node: &Node,
    step: &Step,
    memory: &[Cell<S::f32s>],
    uniforms: &[f64],
) {
    let (_, seed, periods) = lookup.split(node.args());
    let seed = uniforms[seed.index()] as f32;
    let periods = lookup.tiled.then(|| {
        std::array::from_fn(|axis| {
            periods
                .get(axis)
                .map_or(0.0, |id| uniforms[id.index()] as f32)
        })
    });
    // Each arm is a function of its own. In the common ones nothing is left to decide in the loop.
    macro_rules! run {
        ($axes:literal, $slopes:literal, $kernel:expr, $periods:expr) => {
            apart(
                simd,
                #[inline(always)]
                || {
                    noise_loop::<S, $axes, $slopes>(
                        simd,
                        $kernel,
                        &Lattice::new(seed, $periods),
                        step,
                        memory,
                    )
                },
            )
        };
    }
    match (
        lookup.axes,
        step.writes.len() > 1,
        lookup.tiled,
        lookup.kernel,
    ) {
        (2, false, false, Kernel::Value) => run!(2, false, Kernel::Value, None),
        (2, false, false, Kernel::Perlin) => run!(2, false, Kernel::Perlin, None),
        (2, false, false, Kernel::Simplex) => run!(2, false, Kernel::Simplex, None),
        (2, false, ..) => run!(2, false, lookup.kernel, periods),
        (2, true, ..) => run!(2, true, lookup.kernel, periods),
        (_, false, ..) => run!(3, false, lookup.kernel, periods),
        (_, true, ..) => run!(3, true, lookup.kernel, periods),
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
    for index in 0..BLOCK {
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
