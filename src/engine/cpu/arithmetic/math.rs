//! The transcendental functions: a range reduction, then a Taylor series.
//!
//! Each must be `inline(always)`, or it would not be compiled for the chosen instruction set.

use std::f32::consts::{FRAC_1_PI, FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_4, LN_2, LOG2_E, PI, SQRT_2};

use super::primitive::Machine;
use super::vector::{SIGN_BIT, Vector};

/// Only on x86 do `Min` and `Max` let a NaN in their second operand through.
const BOUNDS_KEEP_NAN: bool = cfg!(target_arch = "x86_64");

#[inline(always)]
pub fn min<M: Machine>(a: Vector<M>, b: Vector<M>) -> Vector<M> {
    if BOUNDS_KEEP_NAN {
        b.is_nan().select(a, a.at_most(b))
    } else {
        a.at_most(b)
    }
}

#[inline(always)]
pub fn max<M: Machine>(a: Vector<M>, b: Vector<M>) -> Vector<M> {
    if BOUNDS_KEEP_NAN {
        b.is_nan().select(a, a.at_least(b))
    } else {
        a.at_least(b)
    }
}

/// Coefficients run from the highest power down.
#[inline(always)]
fn series<M: Machine, const N: usize>(x: Vector<M>, coefficients: [f32; N]) -> Vector<M> {
    let mut sum = x.splat(coefficients[0]);
    for &coefficient in &coefficients[1..] {
        sum = sum.mul_add(x, coefficient);
    }
    sum
}

/// A number less itself is zero, or NaN if it is not finite. That is quicker than a comparison.
#[inline(always)]
#[expect(clippy::eq_op)]
fn nan_unless_finite<M: Machine>(x: Vector<M>, result: Vector<M>) -> Vector<M> {
    result - (x - x)
}

/// Returns sin(x − half_turns · π), negated where `parity` is odd.
#[inline(always)]
fn reduced_sine<M: Machine>(x: Vector<M>, half_turns: Vector<M>, parity: Vector<M>) -> Vector<M> {
    // π is split into three parts, each short enough that its product is exact.
    let rest = half_turns.mul_add(-3.140_625, x);
    let rest = half_turns.mul_add(-9.675_026e-4, rest);
    let rest = half_turns.mul_add(-1.509_958e-7, rest);
    let rest = rest.at_least(-1.6).at_most(1.6);
    let terms = [
        -1.0 / 39_916_800.0,
        1.0 / 362_880.0,
        -1.0 / 5040.0,
        1.0 / 120.0,
        -1.0 / 6.0,
        1.0,
    ];
    let sine = rest * series(rest * rest, terms);
    let signed = sine.at_least(-1.0).at_most(1.0) ^ (parity.truncate_to_int() << 31);
    nan_unless_finite(x, signed)
}

#[inline(always)]
pub fn sin<M: Machine>(x: Vector<M>) -> Vector<M> {
    let half_turns = (x * FRAC_1_PI + 0.5).floor();
    reduced_sine(x, half_turns, half_turns)
}

#[inline(always)]
pub fn cos<M: Machine>(x: Vector<M>) -> Vector<M> {
    let half_turns = (x * FRAC_1_PI).floor();
    reduced_sine(x, half_turns + 0.5, half_turns + 1.0)
}

/// Returns sin(|x| + `quarters` · π/2), negated where `sign` is negative.
///
/// Reducing to an eighth of a turn, with a polynomial each for the sine and the cosine, is what keeps
/// the last bit. The coefficients are the well-known minimax ones of Cephes, which llvmpipe has too.
#[inline(always)]
fn fine_sine<M: Machine>(x: Vector<M>, quarters: u32, sign: Vector<M>) -> Vector<M> {
    let size = x.abs();
    let nearest = (size * (4.0 / PI)).floor().mul_add(0.5, 0.5).floor();
    let rest = nearest.mul_add(-1.570_312_5, size);
    let rest = nearest.mul_add(-4.837_513e-4, rest);
    let rest = nearest.mul_add(-7.549_79e-8, rest);
    let square = rest * rest;
    let odd = series(square, [-1.951_529_6e-4, 8.332_161e-3, -0.166_666_55]);
    let even = series(square, [2.443_315_7e-5, -1.388_731_6e-3, 4.166_664_6e-2]);
    let sine = (odd * square).mul_add(rest, rest);
    let cosine = square.mul_add(-0.5, even * square * square) + 1.0;
    let quadrant = nearest.truncate_to_int().int_add(quarters);
    let value = (quadrant & 1).int_equal(0).select(sine, cosine);
    let signed = value.at_least(-1.0).at_most(1.0) ^ (((quadrant << 30) ^ sign) & SIGN_BIT);
    nan_unless_finite(x, signed)
}

#[inline(always)]
pub fn fine_sin<M: Machine>(x: Vector<M>) -> Vector<M> {
    fine_sine(x, 0, x)
}

#[inline(always)]
pub fn fine_cos<M: Machine>(x: Vector<M>) -> Vector<M> {
    fine_sine(x, 1, x.splat(0))
}

#[inline(always)]
pub fn exp<M: Machine>(x: Vector<M>) -> Vector<M> {
    let bounded = x.at_least(-110.0).at_most(90.0);
    let exponent = bounded.mul_add(LOG2_E, 0.5).floor();
    let rest = exponent.mul_add(2.121_944_4e-4, exponent.mul_add(-0.693_359_4, bounded));
    x.is_nan().select(x, scaled_exp(rest, exponent))
}

#[inline(always)]
pub fn exp2<M: Machine>(x: Vector<M>) -> Vector<M> {
    let bounded = x.at_least(-160.0).at_most(130.0);
    let exponent = bounded.round_even();
    x.is_nan()
        .select(x, scaled_exp((bounded - exponent) * LN_2, exponent))
}

/// Returns exp(`rest`) · 2^`exponent`, for a small `rest` and a whole `exponent`.
#[inline(always)]
fn scaled_exp<M: Machine>(rest: Vector<M>, exponent: Vector<M>) -> Vector<M> {
    let terms = [
        1.0 / 720.0,
        1.0 / 120.0,
        1.0 / 24.0,
        1.0 / 6.0,
        0.5,
        1.0,
        1.0,
    ];
    // The power of two is applied in two halves, because all of it may not fit in a float.
    let biased = exponent.truncate_to_int().int_add(2 * 127);
    let half = biased >> 1;
    series(rest, terms) * (half << 23) * (biased.int_sub(half) << 23)
}

#[inline(always)]
pub fn log<M: Machine>(x: Vector<M>) -> Vector<M> {
    let (exponent, rest) = split_log(x);
    with_limits_of_log(x, exponent.mul_add(LN_2, rest))
}

#[inline(always)]
pub fn log2<M: Machine>(x: Vector<M>) -> Vector<M> {
    let (exponent, rest) = split_log(x);
    with_limits_of_log(x, rest.mul_add(LOG2_E, exponent))
}

/// Returns the exponent of the nearest power of two, and the logarithm of `x` over that power.
#[inline(always)]
fn split_log<M: Machine>(x: Vector<M>) -> (Vector<M>, Vector<M>) {
    let exponent = x.int_sub(FRAC_1_SQRT_2.to_bits()).signed_shr(23);
    let near_one = x.int_sub(exponent << 23);
    let ratio = (near_one - 1.0) / (near_one + 1.0);
    let terms = [2.0 / 9.0, 2.0 / 7.0, 2.0 / 5.0, 2.0 / 3.0, 2.0];
    (
        exponent.signed_to_float(),
        ratio * series(ratio * ratio, terms),
    )
}

/// Corrects a logarithm where `x` is infinite, zero or negative.
#[inline(always)]
fn with_limits_of_log<M: Machine>(x: Vector<M>, ordinary: Vector<M>) -> Vector<M> {
    let positive = x.equal(f32::INFINITY).select(x, ordinary);
    let other = x.equal(0.0).select(f32::NEG_INFINITY, f32::NAN);
    x.greater(0.0).select(positive, other)
}

/// Whole exponents of this many bits are done by multiplying, which is exact where it can be.
const WHOLE_POWER_BITS: u32 = 6;

#[inline(always)]
pub fn pow<M: Machine>(base: Vector<M>, exponent: Vector<M>) -> Vector<M> {
    let is_small = exponent.abs().less((1 << WHOLE_POWER_BITS) as f32);
    let is_whole = exponent.floor().equal(exponent) & is_small;
    if is_whole.is_known_empty() {
        return any_power(base, exponent);
    }
    let count = exponent.abs().truncate_to_int();
    let (mut square, mut product) = (base + 0.0, base.splat(1.0));
    for bit in 0..WHOLE_POWER_BITS {
        let lacks_bit = (count & (1 << bit)).int_equal(0);
        product = lacks_bit.select(product, product * square);
        square = square * square;
    }
    let whole = exponent
        .less(0.0)
        .select(base.splat(1.0) / product, product);
    if (!is_whole).is_known_empty() {
        whole
    } else {
        is_whole.select(whole, any_power(base, exponent))
    }
}

#[inline(always)]
fn any_power<M: Machine>(base: Vector<M>, exponent: Vector<M>) -> Vector<M> {
    let size = exp(exponent * log(base.abs()));
    let size = (exponent.equal(0.0) | base.abs().equal(1.0)).select(1.0, size);
    let half = exponent * 0.5;
    let signed = half.floor().equal(half).select(size, -size);
    let no_root = base.is_finite().select(f32::NAN, size);
    let negative = exponent.floor().equal(exponent).select(signed, no_root);
    base.less(0.0).select(negative, size)
}

#[inline(always)]
pub fn atan2<M: Machine>(y: Vector<M>, x: Vector<M>) -> Vector<M> {
    let (small, large) = (y.abs().at_most(x.abs()), y.abs().at_least(x.abs()));
    let ratio = small
        .equal(large)
        .select(large.equal(0.0).select(0.0, 1.0), small / large);
    let past_eighth = ratio.greater(SQRT_2 - 1.0);
    let t = past_eighth.select((ratio - 1.0) / (ratio + 1.0), ratio);
    let terms = [
        -1.0 / 15.0,
        1.0 / 13.0,
        -1.0 / 11.0,
        1.0 / 9.0,
        -1.0 / 7.0,
        1.0 / 5.0,
        -1.0 / 3.0,
        1.0,
    ];
    let angle = t.mul_add(series(t * t, terms), past_eighth.select(FRAC_PI_4, 0.0));
    let angle = y.abs().greater(x.abs()).select(-angle + FRAC_PI_2, angle);
    let angle = x.less(0.0).select(-angle + PI, angle);
    (x.is_nan() | y.is_nan()).select(x + y, y.less(0.0).select(-angle, angle))
}
