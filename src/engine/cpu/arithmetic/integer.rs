//! The integer operations that processors have no vector instruction for.

use super::primitive::{ALL_ONES, Machine};
use super::vector::{SIGN_BIT, Vector};

#[inline(always)]
pub fn float_to_signed<M: Machine>(a: Vector<M>) -> Vector<M> {
    let whole = a.truncate_to_int();
    // Other processors saturate.
    if cfg!(target_arch = "x86_64") {
        whole
    } else {
        a.abs().less(2_147_483_648.0).select(whole, SIGN_BIT)
    }
}

/// Each half converts exactly, so only their sum is rounded.
#[inline(always)]
pub fn unsigned_to_float<M: Machine>(a: Vector<M>) -> Vector<M> {
    (a >> 16)
        .signed_to_float()
        .mul_add(65536.0, (a & 0xffff).signed_to_float())
}

#[inline(always)]
pub fn unsigned_less<M: Machine>(a: Vector<M>, b: Vector<M>) -> Vector<M> {
    (b ^ SIGN_BIT).int_greater(a ^ SIGN_BIT)
}

#[inline(always)]
pub fn unsigned_div<M: Machine>(a: Vector<M>, b: Vector<M>) -> Vector<M> {
    b.int_equal(0).select(ALL_ONES, quotient(a, b))
}

#[inline(always)]
pub fn signed_div<M: Machine>(a: Vector<M>, b: Vector<M>) -> Vector<M> {
    let size = quotient(negate_like(a, a), negate_like(b, b));
    b.int_equal(0).select(0, negate_like(size, a ^ b))
}

/// Negates `a` where `sign` is negative.
#[inline(always)]
fn negate_like<M: Machine>(a: Vector<M>, sign: Vector<M>) -> Vector<M> {
    let is_negative = sign.signed_shr(31);
    (a ^ is_negative).int_sub(is_negative)
}

/// Divides unsigned integers by way of floats. The first estimate has 20 good bits, and a second
/// one for the remainder leaves the sum at most 1 short.
#[inline(always)]
fn quotient<M: Machine>(a: Vector<M>, b: Vector<M>) -> Vector<M> {
    // The margin outweighs four roundings, so that no estimate is too large.
    let reciprocal = a.splat(1.0 - 4.0 * f32::EPSILON) / unsigned_to_float(b);
    // Only half of this estimate is sure to fit a signed integer.
    let coarse = (unsigned_to_float(a) * (reciprocal * 0.5)).truncate_to_int() << 1;
    let rest = a.int_sub(coarse.int_mul(b));
    let fine = (unsigned_to_float(rest) * reciprocal).truncate_to_int();
    let is_short = !unsigned_less(rest.int_sub(fine.int_mul(b)), b);
    // A lane that is on reads as −1.
    coarse.int_add(fine).int_sub(is_short)
}
