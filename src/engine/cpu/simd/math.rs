//! Vector forms of the transcendental functions: a range reduction, then a Taylor series.
//!
//! Each must be `inline(always)`, or it would not be compiled for the chosen instruction set.

use std::f32::consts::{FRAC_1_PI, FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_4, LN_2, LOG2_E, PI, SQRT_2};

use fearless_simd::prelude::*;

#[inline(always)]
fn splat<S: Simd>(simd: S, value: f32) -> S::f32s {
    S::f32s::splat(simd, value)
}

/// Coefficients run from the highest power down.
#[inline(always)]
fn series<S: Simd, const N: usize>(simd: S, x: S::f32s, coefficients: [f32; N]) -> S::f32s {
    let mut sum = splat(simd, coefficients[0]);
    for &coefficient in &coefficients[1..] {
        sum = sum.mul_add(x, coefficient);
    }
    sum
}

/// Returns sin(x − half_turns · π), negated where `parity` is odd.
#[inline(always)]
fn reduced_sine<S: Simd>(simd: S, x: S::f32s, half_turns: S::f32s, parity: S::f32s) -> S::f32s {
    // π is split into three parts, each short enough that its product is exact.
    let rest = half_turns.mul_add(-3.140_625, x);
    let rest = half_turns.mul_add(-9.675_026e-4, rest);
    let rest = half_turns.mul_add(-1.509_958e-7, rest).max(-1.6).min(1.6);
    let terms = [
        -1.0 / 39_916_800.0,
        1.0 / 362_880.0,
        -1.0 / 5040.0,
        1.0 / 120.0,
        -1.0 / 6.0,
        1.0,
    ];
    let sine = (rest * series(simd, rest * rest, terms)).max(-1.0).min(1.0);
    let sign = parity.to_int::<S::i32s>().cast_unsigned() << 31;
    x.is_finite().select(
        S::f32s::from_bits(sine.to_bits() ^ sign),
        splat(simd, f32::NAN),
    )
}

#[inline(always)]
pub fn sin<S: Simd>(simd: S, x: S::f32s) -> S::f32s {
    let half_turns = (x * FRAC_1_PI + 0.5).floor();
    reduced_sine(simd, x, half_turns, half_turns)
}

#[inline(always)]
pub fn cos<S: Simd>(simd: S, x: S::f32s) -> S::f32s {
    let half_turns = (x * FRAC_1_PI).floor();
    reduced_sine(simd, x, half_turns + 0.5, half_turns + 1.0)
}

/// Returns sin(`size` + `quarters` · π/2), for a size that is not negative.
///
/// Reducing to an eighth of a turn, with a polynomial each for the sine and the cosine, is what keeps
/// the last bit. The coefficients are the well-known minimax ones of Cephes, which llvmpipe has too.
#[inline(always)]
fn fine_sine<S: Simd>(simd: S, size: S::f32s, quarters: u32) -> S::f32s {
    let nearest = ((size * (4.0 / PI)).floor() * 0.5 + 0.5).floor();
    let rest = nearest.mul_add(-1.570_312_5, size);
    let rest = nearest.mul_add(-4.837_513e-4, rest);
    let rest = nearest.mul_add(-7.549_79e-8, rest);
    let square = rest * rest;
    let odd = series(simd, square, [-1.951_529_6e-4, 8.332_161e-3, -0.166_666_55]);
    let even = series(
        simd,
        square,
        [2.443_315_7e-5, -1.388_731_6e-3, 4.166_664_6e-2],
    );
    let sine = (odd * square).mul_add(rest, rest);
    let cosine = even * square * square - square * 0.5 + 1.0;
    let quadrant = nearest.to_int::<S::i32s>().cast_unsigned() + quarters;
    let value = (quadrant & 1).simd_eq(0).select(sine, cosine);
    let signed = S::f32s::from_bits(value.to_bits() ^ ((quadrant & 2) << 30));
    size.is_finite().select(
        signed.max_precise(-1.0).min_precise(1.0),
        splat(simd, f32::NAN),
    )
}

#[inline(always)]
pub fn fine_sin<S: Simd>(simd: S, x: S::f32s) -> S::f32s {
    S::f32s::from_bits(fine_sine(simd, x.abs(), 0).to_bits() ^ (x.to_bits() & 0x8000_0000))
}

#[inline(always)]
pub fn fine_cos<S: Simd>(simd: S, x: S::f32s) -> S::f32s {
    fine_sine(simd, x.abs(), 1)
}

#[inline(always)]
pub fn exp<S: Simd>(simd: S, x: S::f32s) -> S::f32s {
    let bounded = x.max(-110.0).min(90.0);
    let exponent = bounded.mul_add(LOG2_E, 0.5).floor();
    let rest = exponent.mul_add(2.121_944_4e-4, exponent.mul_add(-0.693_359_4, bounded));
    x.is_nan().select(x, scaled_exp(simd, rest, exponent))
}

#[inline(always)]
pub fn exp2<S: Simd>(simd: S, x: S::f32s) -> S::f32s {
    let bounded = x.max(-160.0).min(130.0);
    let exponent = bounded.round_ties_even();
    x.is_nan()
        .select(x, scaled_exp(simd, (bounded - exponent) * LN_2, exponent))
}

/// Returns exp(`rest`) · 2^`exponent`, for a small `rest` and a whole `exponent`.
#[inline(always)]
fn scaled_exp<S: Simd>(simd: S, rest: S::f32s, exponent: S::f32s) -> S::f32s {
    let near_one = series(
        simd,
        rest,
        [
            1.0 / 720.0,
            1.0 / 120.0,
            1.0 / 24.0,
            1.0 / 6.0,
            0.5,
            1.0,
            1.0,
        ],
    );
    // The power of two is applied in two halves, because all of it may not fit in a float.
    let whole: S::i32s = exponent.to_int();
    let (first, second) = ((whole >> 1) + 127, whole - (whole >> 1) + 127);
    near_one
        * S::f32s::from_bits(first.cast_unsigned() << 23)
        * S::f32s::from_bits(second.cast_unsigned() << 23)
}

#[inline(always)]
pub fn log<S: Simd>(simd: S, x: S::f32s) -> S::f32s {
    let (exponent, rest) = split_log(simd, x);
    with_limits_of_log(simd, x, exponent.mul_add(LN_2, rest))
}

#[inline(always)]
pub fn log2<S: Simd>(simd: S, x: S::f32s) -> S::f32s {
    let (exponent, rest) = split_log(simd, x);
    with_limits_of_log(simd, x, rest.mul_add(LOG2_E, exponent))
}

/// Returns the exponent of the nearest power of two, and the logarithm of `x` over that power.
#[inline(always)]
fn split_log<S: Simd>(simd: S, x: S::f32s) -> (S::f32s, S::f32s) {
    let exponent = (x.to_bits() - FRAC_1_SQRT_2.to_bits()).cast_signed() >> 23;
    let near_one = S::f32s::from_bits(x.to_bits() - (exponent.cast_unsigned() << 23));
    let ratio = (near_one - 1.0) / (near_one + 1.0);
    let rest = ratio
        * series(
            simd,
            ratio * ratio,
            [2.0 / 9.0, 2.0 / 7.0, 2.0 / 5.0, 2.0 / 3.0, 2.0],
        );
    (exponent.to_float(), rest)
}

/// Corrects a logarithm where `x` is infinite, zero or negative.
#[inline(always)]
fn with_limits_of_log<S: Simd>(simd: S, x: S::f32s, ordinary: S::f32s) -> S::f32s {
    let positive = x.simd_eq(f32::INFINITY).select(x, ordinary);
    x.simd_gt(0.0).select(
        positive,
        x.simd_eq(0.0)
            .select(splat(simd, f32::NEG_INFINITY), splat(simd, f32::NAN)),
    )
}

/// Whole exponents of this many bits are done by multiplying, which is exact where it can be.
const WHOLE_POWER_BITS: u32 = 6;

#[inline(always)]
pub fn pow<S: Simd>(simd: S, base: S::f32s, exponent: S::f32s) -> S::f32s {
    let is_whole =
        exponent.floor().simd_eq(exponent) & exponent.abs().simd_lt((1 << WHOLE_POWER_BITS) as f32);
    if !is_whole.any_true() {
        return any_power(simd, base, exponent);
    }
    let count = exponent.abs().to_int::<S::i32s>();
    let (mut square, mut product) = (base + 0.0, splat(simd, 1.0));
    for bit in 0..WHOLE_POWER_BITS {
        product = (count << (31 - bit))
            .simd_lt(0)
            .select(product * square, product);
        square = square * square;
    }
    let whole = exponent
        .simd_lt(0.0)
        .select(splat(simd, 1.0) / product, product);
    if is_whole.all_true() {
        whole
    } else {
        is_whole.select(whole, any_power(simd, base, exponent))
    }
}

#[inline(always)]
fn any_power<S: Simd>(simd: S, base: S::f32s, exponent: S::f32s) -> S::f32s {
    let size = exp(simd, exponent * log(simd, base.abs()));
    let size = (exponent.simd_eq(0.0) | base.abs().simd_eq(1.0)).select(splat(simd, 1.0), size);
    let half = exponent * 0.5;
    let no_root = base.is_finite().select(splat(simd, f32::NAN), size);
    let negative = exponent
        .floor()
        .simd_eq(exponent)
        .select(half.floor().simd_eq(half).select(size, -size), no_root);
    base.simd_lt(0.0).select(negative, size)
}

#[inline(always)]
pub fn atan2<S: Simd>(simd: S, y: S::f32s, x: S::f32s) -> S::f32s {
    let (zero, one) = (splat(simd, 0.0), splat(simd, 1.0));
    let (small, large) = (y.abs().min(x.abs()), y.abs().max(x.abs()));
    let ratio = small
        .simd_eq(large)
        .select(large.simd_eq(0.0).select(zero, one), small / large);
    let past_eighth = ratio.simd_gt(SQRT_2 - 1.0);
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
    let angle = t.mul_add(
        series(simd, t * t, terms),
        past_eighth.select(splat(simd, FRAC_PI_4), zero),
    );
    let angle = y.abs().simd_gt(x.abs()).select(-angle + FRAC_PI_2, angle);
    let angle = x.simd_lt(0.0).select(-angle + PI, angle);
    (x.is_nan() | y.is_nan()).select(x + y, y.simd_lt(0.0).select(-angle, angle))
}
