//! The instructions that compute a value.

use fearless_simd::prelude::*;

use super::texture::sample;
use crate::engine::cpu::compile::Instruction;
use crate::engine::cpu::noise::noise;
use crate::engine::cpu::simd::{Block, Native, SimdLanes, Slot, integer, math};
use crate::engine::texture::Texture;
use crate::field::basis::{Lanes, Lattice};
use crate::field::{Binary, Conversion, IntegerOp, Unary};
use crate::system::Cancel;

/// What the instructions read besides their registers.
#[derive(Clone, Copy)]
pub struct FrameData<'a> {
    /// The bits of each uniform node, by its index.
    pub uniforms: &'a [u32],
    pub table: &'a [f32],
    /// The lattice of each of the graph's noise lookups.
    pub lattices: &'a [Lattice],
    pub textures: &'a [Texture],
    pub cancel: &'a Cancel,
}

#[inline(always)]
#[rustfmt::skip]
pub fn compute<S: Simd>(
    simd: S,
    lanes: impl SimdLanes<S::f32s>,
    instruction: &Instruction<Slot>,
    block: Block<S::f32s>,
    frame: FrameData,
) {
    let (zero, one) = (S::f32s::splat(simd, 0.0), S::f32s::splat(simd, 1.0));
    let all = 0..Block::<S::f32s>::LEN;
    let uniform = |slot: Slot| block.memory[slot.address(0)].get();
    let find_texture = |id| frame.textures.iter().find(|texture| texture.id == id);

    // `each!(a, b => out = a + b)` loops over the active vectors. In the expression, each input's
    // name stands for its vector. A closure in its place might not be inlined.
    macro_rules! each {
        ($($input:ident),+ => $out:ident = $result:expr) => {{
            let out = block.register($out);
            $(let $input = block.register($input);)+
            if block.is_full() {
                // Reading the list of active vectors would be much of the work of a cheap operation.
                for index in all {
                    $(let $input = $input.get(index);)+
                    out.set(index, $result);
                }
            } else {
                for index in block.indices() {
                    $(let $input = $input.get(index);)+
                    out.set(index, $result);
                }
            }
        }};
    }

    // `hot!` is `each!` for the commonest operations. For a full block it has a loop for each mix of
    // uniform and varying inputs. It takes the inputs in turn, and lists the varying ones in brackets.
    macro_rules! hot {
        ($($input:ident),+ => $out:ident = $result:expr) => {
            if block.is_full() { hot!([] $($input)+ => $out = $result) } else { each!($($input),+ => $out = $result) }
        };
        ([$($varying:ident)*] $input:ident $($rest:ident)* => $out:ident = $result:expr) => {
            if let Some($input) = block.register($input).varying() {
                hot!([$($varying)* $input] $($rest)* => $out = $result)
            } else {
                let $input = uniform($input);
                hot!([$($varying)*] $($rest)* => $out = $result)
            }
        };
        ([$($varying:ident)*] => $out:ident = $result:expr) => {{
            let out = block.register($out);
            for index in all {
                $(let $varying = $varying[index].get();)*
                out.set(index, $result);
            }
        }};
    }

    match *instruction {
        Instruction::Unary { op, a, out } => match op {
            Unary::Neg => each!(a => out = -a),
            Unary::Not => each!(a => out = a.simd_eq(zero).select(one, zero)),
            Unary::Abs => each!(a => out = a.abs()),
            Unary::Floor => each!(a => out = a.floor()),
            Unary::Sqrt => each!(a => out = a.sqrt()),
            Unary::Sin => each!(a => out = math::sin(simd, a)),
            Unary::Cos => each!(a => out = math::cos(simd, a)),
            Unary::FineSin => each!(a => out = math::fine_sin(simd, a)),
            Unary::FineCos => each!(a => out = math::fine_cos(simd, a)),
            Unary::Exp => each!(a => out = math::exp(simd, a)),
            Unary::Log => each!(a => out = math::log(simd, a)),
            Unary::Exp2 => each!(a => out = math::exp2(simd, a)),
            Unary::Log2 => each!(a => out = math::log2(simd, a)),
            Unary::RoundEven => each!(a => out = a.round_ties_even()),
            Unary::ToSingle => each!(a => out = a),
        },
        Instruction::Binary { op, a, b, out } => match op {
            Binary::Add => hot!(a, b => out = a + b),
            Binary::Sub => hot!(a, b => out = a - b),
            Binary::Mul => hot!(a, b => out = a * b),
            Binary::Div => each!(a, b => out = a / b),
            Binary::Min => each!(a, b => out = a.min_precise(b)),
            Binary::Max => each!(a, b => out = a.max_precise(b)),
            Binary::Pow => each!(a, b => out = math::pow(simd, a, b)),
            Binary::Atan2 => each!(a, b => out = math::atan2(simd, a, b)),
            Binary::Less => each!(a, b => out = a.simd_lt(b).select(one, zero)),
            Binary::LessOrEqual => each!(a, b => out = a.simd_le(b).select(one, zero)),
            Binary::Equal => each!(a, b => out = a.simd_eq(b).select(one, zero)),
            Binary::And => each!(a, b => out = a.simd_eq(zero).select(zero, b)),
            Binary::Or => each!(a, b => out = a.simd_eq(zero).select(b, one)),
            Binary::Snap => each!(a => out = a),
        },
        Instruction::Integer { op, a, b, out } => {
            // Each operation gets a loop of its own, in which `op` is a constant.
            macro_rules! each_of {
                ($($op:ident)+) => {
                    match op { $(IntegerOp::$op => each!(a, b => out = integer::apply(simd, IntegerOp::$op, a, b)),)+ }
                };
            }
            each_of!(Add Sub Mul UnsignedDiv SignedDiv And Or Xor ShiftLeft UnsignedShiftRight SignedShiftRight UnsignedLess SignedLess Equal)
        }
        Instruction::Convert { conversion, a, out } => match conversion {
            Conversion::FloatToSigned => each!(a => out = S::f32s::from_bits(Native(simd).to_int(a))),
            Conversion::SignedToFloat => each!(a => out = a.to_bits().cast_signed().to_float::<S::f32s>()),
            Conversion::UnsignedToFloat => each!(a => out = a.to_bits().to_float::<S::f32s>()),
            Conversion::FloatToBits | Conversion::BitsToFloat => each!(a => out = a),
        },
        Instruction::MulAdd { a, b, c, out } => hot!(a, b, c => out = a * b + c),
        Instruction::Affine { a, a_weight, subtracts, b, b_weight, scale, shift, out } => {
            let (k, l) = (uniform(a_weight), uniform(b_weight) * if subtracts { -1.0 } else { 1.0 });
            let (scale, shift) = (uniform(scale), uniform(shift));
            each!(a, b => out = (a * k + b * l) * scale + shift)
        }
        Instruction::Select { condition, if_true, if_false, out } => {
            each!(condition, if_true, if_false => out = condition.simd_eq(zero).select(if_false, if_true))
        }
        Instruction::Noise(ref operands) => {
            noise::<S, _>(lanes, operands, &frame.lattices[operands.lattice], block)
        }
        Instruction::Sample { texture, x, y, ref channels } => match find_texture(texture) {
            Some(texture) => Native(simd).outlined(
                #[inline(always)]
                || sample(simd, texture, [x, y], channels, block),
            ),
            None => {
                for &(_, out) in channels {
                    block.register(out).fill(all.clone(), zero * f32::NAN);
                }
            }
        },
        Instruction::TexelSize { texture, out } => {
            let density = find_texture(texture).map_or(f32::NAN, |it| it.extent.density() as f32);
            block.register(out).fill(all, one / density);
        }
        Instruction::Table { .. }
        | Instruction::If { .. }
        | Instruction::EndIf
        | Instruction::Loop { .. }
        | Instruction::EndLoop { .. } => {}
    }
}
