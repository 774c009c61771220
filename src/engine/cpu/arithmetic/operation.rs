//! The operations of a tape that read up to three vectors and give one.

use super::primitive::Machine;
use super::vector::Vector;
use super::{integer, math};
use crate::field::{Binary, Conversion, IntegerOp, Unary};

/// The first five are the graph's. A boolean is the float 1 or 0, and any number but zero is true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Unary(Unary),
    Binary(Binary),
    Integer(IntegerOp),
    Convert(Conversion),
    Select,
    Copy,
    /// The lanes of the mask `a` in which the truth of `b` is the given one.
    Narrow(bool),
    /// `b` where the mask `a` is on, and `c` elsewhere.
    Blend,
}

/// Something that supplies an operation's operands and takes its result. The interpreter does so for
/// each vector of a block, so every formula gets a loop of its own.
pub trait Operands<M: Machine> {
    fn map(self, formula: impl Fn([Vector<M>; 3]) -> Vector<M>);
}

impl Operation {
    #[inline(always)]
    #[rustfmt::skip]
    pub fn apply<M: Machine>(self, operands: impl Operands<M>) {
        // Vector code is compiled for the right instruction set only if it is inlined.
        macro_rules! formula {
            ($($name:ident),+ => $result:expr) => { operands.map(#[inline(always)] |[$($name,)+ ..]| $result) };
        }
        match self {
            Self::Copy
            | Self::Unary(Unary::ToSingle)
            | Self::Binary(Binary::Snap)
            | Self::Convert(Conversion::FloatToBits | Conversion::BitsToFloat) => formula!(a => a),

            Self::Unary(Unary::Neg) => formula!(a => -a),
            Self::Unary(Unary::Not) => formula!(a => a.equal(0.0).to_bool()),
            Self::Unary(Unary::Abs) => formula!(a => a.abs()),
            Self::Unary(Unary::Floor) => formula!(a => a.floor()),
            Self::Unary(Unary::Sqrt) => formula!(a => a.sqrt()),
            Self::Unary(Unary::Sin) => formula!(a => math::sin(a)),
            Self::Unary(Unary::Cos) => formula!(a => math::cos(a)),
            Self::Unary(Unary::FineSin) => formula!(a => math::fine_sin(a)),
            Self::Unary(Unary::FineCos) => formula!(a => math::fine_cos(a)),
            Self::Unary(Unary::Exp) => formula!(a => math::exp(a)),
            Self::Unary(Unary::Log) => formula!(a => math::log(a)),
            Self::Unary(Unary::Exp2) => formula!(a => math::exp2(a)),
            Self::Unary(Unary::Log2) => formula!(a => math::log2(a)),
            Self::Unary(Unary::RoundEven) => formula!(a => a.round_even()),

            Self::Binary(Binary::Add) => formula!(a, b => a + b),
            Self::Binary(Binary::Sub) => formula!(a, b => a - b),
            Self::Binary(Binary::Mul) => formula!(a, b => a * b),
            Self::Binary(Binary::Div) => formula!(a, b => a / b),
            Self::Binary(Binary::Min) => formula!(a, b => math::min(a, b)),
            Self::Binary(Binary::Max) => formula!(a, b => math::max(a, b)),
            Self::Binary(Binary::Pow) => formula!(a, b => math::pow(a, b)),
            Self::Binary(Binary::Atan2) => formula!(a, b => math::atan2(a, b)),
            Self::Binary(Binary::Less) => formula!(a, b => a.less(b).to_bool()),
            Self::Binary(Binary::LessOrEqual) => formula!(a, b => a.less_or_equal(b).to_bool()),
            Self::Binary(Binary::Equal) => formula!(a, b => a.equal(b).to_bool()),
            Self::Binary(Binary::And) => formula!(a, b => a.equal(0.0).select(0.0, b)),
            Self::Binary(Binary::Or) => formula!(a, b => a.equal(0.0).select(b, 1.0)),

            Self::Integer(IntegerOp::Add) => formula!(a, b => a.int_add(b)),
            Self::Integer(IntegerOp::Sub) => formula!(a, b => a.int_sub(b)),
            Self::Integer(IntegerOp::Mul) => formula!(a, b => a.int_mul(b)),
            Self::Integer(IntegerOp::UnsignedDiv) => formula!(a, b => integer::unsigned_div(a, b)),
            Self::Integer(IntegerOp::SignedDiv) => formula!(a, b => integer::signed_div(a, b)),
            Self::Integer(IntegerOp::And) => formula!(a, b => a & b),
            Self::Integer(IntegerOp::Or) => formula!(a, b => a | b),
            Self::Integer(IntegerOp::Xor) => formula!(a, b => a ^ b),
            Self::Integer(IntegerOp::ShiftLeft) => formula!(a, b => a << (b & 31)),
            Self::Integer(IntegerOp::UnsignedShiftRight) => formula!(a, b => a >> (b & 31)),
            Self::Integer(IntegerOp::SignedShiftRight) => formula!(a, b => a.signed_shr(b & 31)),
            Self::Integer(IntegerOp::UnsignedLess) => formula!(a, b => integer::unsigned_less(a, b).to_bool()),
            Self::Integer(IntegerOp::SignedLess) => formula!(a, b => b.int_greater(a).to_bool()),
            Self::Integer(IntegerOp::Equal) => formula!(a, b => a.int_equal(b).to_bool()),

            Self::Convert(Conversion::FloatToSigned) => formula!(a => integer::float_to_signed(a)),
            Self::Convert(Conversion::SignedToFloat) => formula!(a => a.signed_to_float()),
            Self::Convert(Conversion::UnsignedToFloat) => formula!(a => integer::unsigned_to_float(a)),

            Self::Select => formula!(a, b, c => a.equal(0.0).select(c, b)),
            Self::Narrow(true) => formula!(a, b => a & !b.equal(0.0)),
            Self::Narrow(false) => formula!(a, b => a & b.equal(0.0)),
            Self::Blend => formula!(a, b, c => a.select(b, c)),
        }
    }
}
