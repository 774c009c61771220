//! The primitives as the interpreter computes them. This defines what each JIT back end must give.

use fearless_simd::Level;
use fearless_simd::prelude::*;

use super::native::Native;
use crate::engine::cpu::arithmetic::{Machine, Primitive};

impl<S: Simd> Machine for Native<S> {
    type Value = S::f32s;

    #[inline(always)]
    fn constant(self, bits: u32) -> S::f32s {
        S::f32s::splat(self.0, f32::from_bits(bits))
    }

    #[inline(always)]
    fn apply(self, primitive: Primitive, [a, b, c]: [S::f32s; 3]) -> S::f32s {
        let (i, j): (S::u32s, S::u32s) = (a.to_bits(), b.to_bits());
        let (signed_i, signed_j): (S::i32s, S::i32s) = (i.cast_signed(), j.cast_signed());
        match primitive {
            Primitive::Add => a + b,
            Primitive::Sub => a - b,
            Primitive::Mul => a * b,
            Primitive::Div => a / b,
            Primitive::Sqrt => a.sqrt(),
            Primitive::MulAdd => a.mul_add(b, c),
            Primitive::Min if cfg!(target_arch = "x86_64") => a.min(b),
            Primitive::Max if cfg!(target_arch = "x86_64") => a.max(b),
            Primitive::Min => a.min_precise(b),
            Primitive::Max => a.max_precise(b),
            Primitive::Floor => a.floor(),
            Primitive::RoundEven => a.round_ties_even(),
            Primitive::ToInt => S::f32s::from_bits(a.to_int::<S::i32s>().cast_unsigned()),
            Primitive::ToFloat => signed_i.to_float(),
            Primitive::Less => self.widen(a.simd_lt(b)),
            Primitive::LessOrEqual => self.widen(a.simd_le(b)),
            Primitive::Equal => self.widen(a.simd_eq(b)),
            Primitive::IntAdd => S::f32s::from_bits(i + j),
            Primitive::IntSub => S::f32s::from_bits(i - j),
            Primitive::IntMul => S::f32s::from_bits(i * j),
            Primitive::IntGreater => self.widen(signed_i.simd_gt(signed_j)),
            Primitive::IntEqual => self.widen(i.simd_eq(j)),
            Primitive::And => S::f32s::from_bits(i & j),
            Primitive::AndNot => S::f32s::from_bits(!i & j),
            Primitive::Or => S::f32s::from_bits(i | j),
            Primitive::Xor => S::f32s::from_bits(i ^ j),
            Primitive::ShiftLeft => S::f32s::from_bits(i << j),
            Primitive::ShiftRight => S::f32s::from_bits(i >> j),
            Primitive::SignedShiftRight => {
                S::f32s::from_bits((signed_i >> signed_j).cast_unsigned())
            }
            Primitive::Select => signed_i.simd_lt(0).select(b, c),
        }
    }

    #[inline(always)]
    fn is_known_empty(self, mask: S::f32s) -> bool {
        !mask.to_bits().cast_signed().simd_lt(0).any_true()
    }
}

impl<S: Simd> Native<S> {
    /// Some processors keep the result of a comparison as one bit for each lane.
    #[inline(always)]
    fn widen(self, mask: S::mask32s) -> S::f32s {
        let ones: S::u32s = S::u32s::splat(self.0, u32::MAX);
        S::f32s::from_bits(mask.select(ones, S::u32s::splat(self.0, 0)))
    }
}

/// Computes one lane as the instruction sets that have a back end do.
pub fn apply_to_constants(primitive: Primitive, operands: [u32; 3]) -> u32 {
    #[inline(always)]
    fn on<S: Simd>(simd: S, primitive: Primitive, [a, b, c]: [u32; 3]) -> u32 {
        let machine = Native(simd);
        let operands = [
            machine.constant(a),
            machine.constant(b),
            machine.constant(c),
        ];
        machine.apply(primitive, operands)[0].to_bits()
    }
    fearless_simd::dispatch!(Level::new(), simd => on(simd, primitive, operands))
}
