//! The built-in functions that pack floats into a `uint`, and unpack them.

use crate::field::{Conversion, IntegerOp, Scalar, Unary};

fn with(bits: Scalar, op: IntegerOp, constant: u32) -> Scalar {
    bits.integer(op, Scalar::Integer(constant))
}

/// Puts the low 16 bits of each encoded component side by side, with the first lowest.
pub fn pack(pair: &[Scalar], encode: fn(Scalar) -> Scalar) -> Scalar {
    let low = with(encode(pair[0]), IntegerOp::And, 0xffff);
    low.integer(
        IntegerOp::Or,
        with(encode(pair[1]), IntegerOp::ShiftLeft, 16),
    )
}

/// `decode` gets each half in the high 16 bits of a word, so that it can shift the sign down.
pub fn unpack(word: Scalar, decode: fn(Scalar) -> Scalar) -> [Scalar; 2] {
    [
        with(word, IntegerOp::ShiftLeft, 16),
        with(word, IntegerOp::And, 0xffff_0000),
    ]
    .map(decode)
}

fn rounded(x: Scalar) -> Scalar {
    x.unary(Unary::RoundEven).convert(Conversion::FloatToSigned)
}

fn high_half(word: Scalar, shift: IntegerOp) -> Scalar {
    with(word, shift, 16).convert(Conversion::SignedToFloat)
}

pub fn encode_unorm(x: Scalar) -> Scalar {
    rounded(x.saturate() * 65_535.0)
}

pub fn decode_unorm(word: Scalar) -> Scalar {
    high_half(word, IntegerOp::UnsignedShiftRight) / 65_535.0
}

pub fn encode_snorm(x: Scalar) -> Scalar {
    rounded(x.clamp(-1.0, 1.0) * 32_767.0)
}

pub fn decode_snorm(word: Scalar) -> Scalar {
    (high_half(word, IntegerOp::SignedShiftRight) / 32_767.0).max(-1.0)
}

/// A float's exponent is biased by this much more than a half's. It is in its place among the bits.
const EXTRA_BIAS: u32 = (127 - 15) << 23;
const HALF_INFINITY: u32 = 0x7c00;
const LEAST_NORMAL_HALF: f64 = 1.0 / 16_384.0;
/// Halves below that one are multiples of this.
const LEAST_HALF: f64 = LEAST_NORMAL_HALF / 1024.0;

pub fn encode_half(x: Scalar) -> Scalar {
    use IntegerOp::{Add, And, Or, Sub, UnsignedShiftRight};
    let (size, bits) = (x.abs(), x.convert(Conversion::FloatToBits));
    let rebiased = with(with(bits, And, 0x7fff_ffff), Sub, EXTRA_BIAS);
    // Adding just under a half, and the last bit that is kept, rounds to the even neighbour.
    let last_bit = with(with(rebiased, UnsignedShiftRight, 13), And, 1);
    let normal = with(
        with(rebiased, Add, 0xfff).integer(Add, last_bit),
        UnsignedShiftRight,
        13,
    );
    let finite = size
        .less(LEAST_NORMAL_HALF)
        .choose(rounded(size / LEAST_HALF), normal);
    let [infinity, nan] = [HALF_INFINITY, HALF_INFINITY | 0x200].map(Scalar::Integer);
    let unsigned = size
        .less(65_536.0)
        .choose(finite, x.equal(x).choose(infinity, nan));
    unsigned.integer(Or, with(with(bits, UnsignedShiftRight, 16), And, 0x8000))
}

pub fn decode_half(word: Scalar) -> Scalar {
    use IntegerOp::{Add, And, Or, UnsignedLess, UnsignedShiftRight};
    let unsigned = with(word, And, 0x7fff_ffff);
    let placed = with(unsigned, UnsignedShiftRight, 3);
    let small =
        (high_half(unsigned, UnsignedShiftRight) * LEAST_HALF).convert(Conversion::FloatToBits);
    let finite =
        with(unsigned, UnsignedLess, 0x400 << 16).choose(small, with(placed, Add, EXTRA_BIAS));
    let bits = with(unsigned, UnsignedLess, HALF_INFINITY << 16)
        .choose(finite, with(placed, Or, 0x7f80_0000));
    bits.integer(Or, with(word, And, 1 << 31))
        .convert(Conversion::BitsToFloat)
}
