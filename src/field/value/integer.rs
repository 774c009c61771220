//! Arithmetic on the scalars that hold integers.

use crate::field::{Conversion, IntegerOp, Op, Scalar, recorder};

/// The first number that a signed integer cannot hold.
const SIGN_BIT: u32 = 1 << 31;

impl Scalar {
    /// The bits of a constant integer.
    pub fn as_integer(self) -> Option<u32> {
        match self {
            Self::Integer(bits) => Some(bits),
            Self::Constant(_) | Self::Field(_) => None,
        }
    }

    /// Both operands must be integers.
    pub fn integer(self, op: IntegerOp, other: Self) -> Self {
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => {
                Self::constant(op.result_type(), op.apply(a, b).into())
            }
            (a, b) => Self::recorded(Op::Integer(op), &[a, b]),
        }
    }

    /// What is left after a division, which is signed or unsigned. It has the sign of `self`.
    pub fn integer_remainder(self, division: IntegerOp, divisor: Self) -> Self {
        match (division, divisor) {
            // Engines divide one pixel at a time, and mask many at once.
            (IntegerOp::UnsignedDiv, Self::Integer(power)) if power.is_power_of_two() => {
                self.integer(IntegerOp::And, Self::Integer(power - 1))
            }
            _ => {
                let quotient = self.integer(division, divisor);
                self.integer(IntegerOp::Sub, quotient.integer(IntegerOp::Mul, divisor))
            }
        }
    }

    pub fn convert(self, conversion: Conversion) -> Self {
        let converted = match self.as_constant() {
            Some(value) => Self::constant(conversion.types().1, conversion.apply(value)),
            None => Self::recorded(Op::Convert(conversion), &[self]),
        };
        match conversion {
            Conversion::SignedToFloat | Conversion::UnsignedToFloat => converted.in_precision(),
            _ => converted,
        }
    }

    /// Rounds a float towards zero. A negative one wraps round, which hashes of positions rely on.
    pub fn to_unsigned(self) -> Self {
        let is_small = self.less(f64::from(SIGN_BIT));
        let low_bits = is_small.choose(self, self - f64::from(SIGN_BIT));
        let top_bit = is_small.choose(Self::Integer(0), Self::Integer(SIGN_BIT));
        (low_bits.convert(Conversion::FloatToSigned)).integer(IntegerOp::Or, top_bit)
    }

    /// Rounds a float of any size towards zero, and keeps its low 32 bits. It takes them in two
    /// halves, each of which single precision holds, so a rolled loop's table can supply them.
    pub fn to_wrapped_integer(self) -> Self {
        let (whole, base) = (self.trunc(), Self::Constant(65_536.0));
        let [high, low] = [(whole / base).floor(), whole]
            .map(|it| it.modulo(base).convert(Conversion::FloatToSigned));
        high.integer(IntegerOp::ShiftLeft, Self::Integer(16))
            .integer(IntegerOp::Or, low)
    }

    /// Picks one of `count` items by this unsigned index, or the last if the index is past it.
    ///
    /// The choices make a balanced tree, so an engine skips most of it where neighbouring pixels
    /// have the same index.
    pub fn pick(self, count: usize, item: &mut dyn FnMut(usize) -> Self) -> Self {
        let last = Self::Integer(count as u32 - 1);
        let index = last
            .integer(IntegerOp::UnsignedLess, self)
            .choose(last, self);
        match index {
            Self::Integer(known) => item(known as usize),
            _ => index.pick_between(0, count, item),
        }
    }

    fn pick_between(self, first: usize, count: usize, item: &mut dyn FnMut(usize) -> Self) -> Self {
        if count == 1 || recorder::check_limits().is_err() {
            return item(first);
        }
        let half = count.next_power_of_two() / 2;
        let bit = self.integer(IntegerOp::And, Self::Integer(half as u32));
        let is_low = bit.integer(IntegerOp::Equal, Self::Integer(0));
        let low = self.pick_between(first, half, item);
        is_low.choose(low, self.pick_between(first + half, count - half, item))
    }

    /// A zero of the same type.
    pub fn zeroed(self) -> Self {
        Self::constant(self.type_of(), 0.0)
    }
}
