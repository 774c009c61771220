//! Vector forms of the integer operations. A register holds an integer as the float with its bits.

use fearless_simd::prelude::*;

use crate::field::IntegerOp;

#[inline(always)]
pub fn apply<S: Simd>(simd: S, op: IntegerOp, a: S::f32s, b: S::f32s) -> S::f32s {
    let (a, b): (S::u32s, S::u32s) = (a.to_bits(), b.to_bits());
    let (one, zero) = (
        S::u32s::splat(simd, 1f32.to_bits()),
        S::u32s::splat(simd, 0),
    );
    S::f32s::from_bits(match op {
        IntegerOp::Add => a + b,
        IntegerOp::Sub => a - b,
        IntegerOp::Mul => a * b,
        // No instruction set divides vectors of integers.
        IntegerOp::UnsignedDiv | IntegerOp::SignedDiv => {
            S::u32s::from_fn(simd, |lane| op.apply(a[lane], b[lane]))
        }
        IntegerOp::And => a & b,
        IntegerOp::Or => a | b,
        IntegerOp::Xor => a ^ b,
        IntegerOp::ShiftLeft => a << (b & 31),
        IntegerOp::UnsignedShiftRight => a >> (b & 31),
        IntegerOp::SignedShiftRight => (a.cast_signed() >> (b & 31).cast_signed()).cast_unsigned(),
        IntegerOp::UnsignedLess => a.simd_lt(b).select(one, zero),
        IntegerOp::SignedLess => a.cast_signed().simd_lt(b.cast_signed()).select(one, zero),
        IntegerOp::Equal => a.simd_eq(b).select(one, zero),
    })
}
