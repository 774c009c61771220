//! The graph's operations on 32-bit integers, and the one definition of what each computes.

use super::Type;

/// Arithmetic wraps, and a shift uses only the low five bits of its count. Comparisons give 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntegerOp {
    Add,
    Sub,
    Mul,
    /// Division by zero gives all ones, as on llvmpipe and in Direct3D.
    UnsignedDiv,
    /// The quotient is rounded towards zero. Division by zero gives 0, as on llvmpipe.
    SignedDiv,
    And,
    Or,
    Xor,
    ShiftLeft,
    UnsignedShiftRight,
    SignedShiftRight,
    UnsignedLess,
    SignedLess,
    Equal,
}

impl IntegerOp {
    #[inline(always)]
    pub fn apply(self, a: u32, b: u32) -> u32 {
        let (signed_a, signed_b) = (a.cast_signed(), b.cast_signed());
        match self {
            Self::Add => a.wrapping_add(b),
            Self::Sub => a.wrapping_sub(b),
            Self::Mul => a.wrapping_mul(b),
            Self::UnsignedDiv => a.checked_div(b).unwrap_or(u32::MAX),
            Self::SignedDiv if b == 0 => 0,
            Self::SignedDiv => signed_a.wrapping_div(signed_b).cast_unsigned(),
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::ShiftLeft => a.wrapping_shl(b),
            Self::UnsignedShiftRight => a.wrapping_shr(b),
            Self::SignedShiftRight => signed_a.wrapping_shr(b).cast_unsigned(),
            Self::UnsignedLess => (a < b).into(),
            Self::SignedLess => (signed_a < signed_b).into(),
            Self::Equal => (a == b).into(),
        }
    }

    pub fn result_type(self) -> Type {
        match self {
            Self::UnsignedLess | Self::SignedLess | Self::Equal => Type::Bool,
            _ => Type::Int,
        }
    }
}

/// The ways between floats and integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Conversion {
    /// It rounds towards zero. NaN, and a number that does not fit, give 0x8000_0000.
    FloatToSigned,
    SignedToFloat,
    UnsignedToFloat,
    FloatToBits,
    BitsToFloat,
}

impl Conversion {
    pub fn apply(self, a: f64) -> f64 {
        match self {
            Self::FloatToSigned if a.abs() < 2_147_483_648.0 => (a as i32).cast_unsigned().into(),
            Self::FloatToSigned => 2_147_483_648.0,
            Self::SignedToFloat => (a as u32).cast_signed().into(),
            Self::UnsignedToFloat => a,
            Self::FloatToBits => (a as f32).to_bits().into(),
            Self::BitsToFloat => f32::from_bits(a as u32).into(),
        }
    }

    /// The operand's type, and then the result's.
    pub fn types(self) -> (Type, Type) {
        match self {
            Self::FloatToSigned | Self::FloatToBits => (Type::Float, Type::Int),
            Self::SignedToFloat | Self::UnsignedToFloat | Self::BitsToFloat => {
                (Type::Int, Type::Float)
            }
        }
    }
}
