//! Arithmetic, with GLSL's names and meanings.

use std::f64::consts::{LN_2, PI};

use rhai::Dynamic;

use super::call::{Call, CallResult, Function, function};
use crate::field::{Scalar, Vector};
use crate::script::value::{broadcast_len, from_vector, to_condition, to_vector};

#[rustfmt::skip]
pub const FUNCTIONS: &[Function] = &[
    function("float", &["x"], "A decimal number. A condition becomes 1 or 0.", "float(fbm() > 0.5)", |call| converted(call, |a| a, false)),
    function("int", &["x"], "`x` without its fraction. A condition becomes 1 or 0.", "int(fbm() * 8) / 8", |call| converted(call, Scalar::trunc, true)),
    function("select", &["condition, if_true, if_false"], "Chooses component by component.", "select(fbm() > 0.5, 1, 0)", select),
    function("sin", &["angle"], "Sine.", "sin(x * 9)", |call| call.each(|[a]| a.sin())),
    function("cos", &["angle"], "Cosine.", "cos(x * 9)", |call| call.each(|[a]| a.cos())),
    function("tan", &["angle"], "Tangent.", "tan(x)", |call| call.each(|[a]| a.tan())),
    function("asin", &["x"], "The angle with this sine.", "asin(y)", |call| call.each(|[a]| a.asin())),
    function("acos", &["x"], "The angle with this cosine.", "acos(y)", |call| call.each(|[a]| a.acos())),
    function("atan", &["slope", "y, x"], "The angle of a slope, or of the point (x, y).", "atan(y, x)",
        |call| call.each(|[a]| a.atan2(1.0)).or_else(|_| call.each(|[y, x]| y.atan2(x)))),
    function("sinh", &["x"], "The hyperbolic sine.", "sinh(y)", |call| call.each(|[a]| a.as_constant().map_or_else(|| 0.5 * (a.exp() - (-a).exp()), |a| a.sinh().into()))),
    function("cosh", &["x"], "The hyperbolic cosine.", "1 / cosh(3 * y)", |call| call.each(|[a]| a.as_constant().map_or_else(|| 0.5 * (a.exp() + (-a).exp()), |a| a.cosh().into()))),
    function("tanh", &["x"], "A smooth squeeze into −1 to 1.", "tanh(3 * x)", |call| call.each(|[a]| 1.0 - 2.0 / ((2.0 * a.min(20.0)).exp() + 1.0))),
    function("radians", &["degrees"], "Degrees as radians.", "fbm().spin(radians(30))", |call| call.each(|[a]| a * (PI / 180.0))),
    function("degrees", &["radians"], "Radians as degrees.", "degrees(atan(y, x)) / 90", |call| call.each(|[a]| a * (180.0 / PI))),
    function("exp", &["x"], "e to the power `x`.", "exp(-3 * x)", |call| call.each(|[a]| a.exp())),
    function("exp2", &["x"], "2 to the power `x`.", "exp2(-3 * x)", |call| call.each(|[a]| Scalar::Constant(2.0).pow(a))),
    function("log", &["x"], "The natural logarithm.", "log(1 + x)", |call| call.each(|[a]| a.log())),
    function("log2", &["x"], "The logarithm to base 2.", "log2(1 + x)", |call| call.each(|[a]| a.log() / LN_2)),
    function("pow", &["x, power"], "`x ** power`. A negative `x` needs a whole power.", "pow(fbm(), 2.2)", |call| call.each(|[a, b]| a.pow(b))),
    function("sqrt", &["x"], "The square root.", "sqrt(x)", |call| call.each(|[a]| a.sqrt())),
    function("inversesqrt", &["x"], "`1 / sqrt(x)`.", "inversesqrt(1 + 9 * x)", |call| call.each(|[a]| 1.0 / a.sqrt())),
    function("abs", &["x"], "`x` without its sign.", "abs(simplex(pos * 3))", |call| call.each(|[a]| a.abs())),
    function("sign", &["x"], "−1, 0 or 1.", "sign(simplex(pos * 3))", |call| call.each_whole(|[a]| a.sign())),
    function("floor", &["x"], "Rounds down.", "floor(fbm() * 8) / 8", |call| call.each_whole(|[a]| a.floor())),
    function("ceil", &["x"], "Rounds up.", "ceil(fbm() * 8) / 8", |call| call.each_whole(|[a]| a.ceil())),
    function("round", &["x"], "Rounds to the nearest, with halves away from zero.", "round(fbm() * 8) / 8", |call| call.each_whole(|[a]| a.round())),
    function("trunc", &["x"], "Rounds towards zero.", "trunc(fbm() * 8) / 8", |call| call.each_whole(|[a]| a.trunc())),
    function("fract", &["x"], "`x - floor(x)`.", "fract(fbm() * 8)", |call| call.each(|[a]| a.fract())),
    function("mod", &["x, divisor"], "`x % divisor`, which has the divisor's sign.", "mod(x, 0.25) * 4", |call| call.each(|[a, b]| a.modulo(b))),
    function("min", &["a, b"], "The lesser.", "min(x, y)", |call| call.each(|[a, b]| a.min(b))),
    function("max", &["a, b"], "The greater.", "max(x, y)", |call| call.each(|[a, b]| a.max(b))),
    function("smin", &["a, b, k"], "The lesser, with the corner rounded where they are within `k` of each other.", "smin(x, y, 0.3)", |call| call.each(|[a, b, k]| a.min(b) - fillet(a, b, k))),
    function("smax", &["a, b, k"], "The greater, rounded in the same way.", "smax(x, y, 0.3)", |call| call.each(|[a, b, k]| a.max(b) + fillet(a, b, k))),
    function("clamp", &["x, low, high"], "`x`, kept from `low` to `high`.", "clamp(x, 0.2, 0.8)", |call| call.each(|[a, low, high]| a.clamp(low, high))),
    function("saturate", &["x"], "`x`, kept from 0 to 1.", "saturate(2 * fbm() - 0.5)", |call| call.each(|[a]| a.saturate())),
    function("mix", &["a, b, share"], "From `a` to `b` as `share` goes from 0 to 1.", "mix(0.2, 0.8, y)", |call| call.each(|[a, b, share]| a.mix(b, share))),
    function("step", &["edge, x"], "0 below the edge, and 1 from there on.", "step(0.5, fbm())", |call| call.each(|[edge, a]| edge.less_or_equal(a))),
    function("smoothstep", &["from, to, x"], "Eases from 0 to 1 as `x` goes between two edges.", "smoothstep(0.4, 0.6, fbm())",
        |call| call.each(|[from, to, a]| a.smoothstep(from, to))),
    function("remap", &["v, from0, from1, to0, to1"], "Carries `v` from one range to another, without clamping it.", "remap(perlin(pos * 4), -1, 1, 0, 1)",
        |call| call.each(|[a, from0, from1, to0, to1]| to0.mix(to1, (a - from0) / (from1 - from0)))),
    function("terrace", &["v, steps"], "`v` as flat steps joined by short slopes, `steps` of them from 0 to 1.", "fbm().scale(3).terrace(8)",
        |call| call.each(|[a, steps]| ((a * steps).floor() + (a * steps).fract().smoothstep(0.7.into(), Scalar::ONE)) / steps)),
];

/// What a quadratic blend of width `k` takes off the corner between `a` and `b`.
fn fillet(a: Scalar, b: Scalar, k: Scalar) -> Scalar {
    (k - (a - b).abs()).max(0.0).squared() / (4.0 * k.max(1e-30))
}

fn converted(call: &Call, change: fn(Scalar) -> Scalar, whole: bool) -> CallResult {
    let [value] = call.all(|value| to_vector(value).or_else(|| to_condition(value)))?;
    Ok(from_vector(value.map(change), whole))
}

fn select(call: &Call) -> CallResult {
    let [condition, a, b] = [
        call.read(0, to_condition)?,
        call.read(1, to_vector)?,
        call.read(2, to_vector)?,
    ];
    let len = broadcast_len(&[condition, a, b])
        .filter(|_| call.args.len() == 3)
        .ok_or_else(|| call.wrong_arguments())?;
    let chosen = Vector::from_fn(len, |axis| {
        condition.part(axis).select(a.part(axis), b.part(axis))
    });
    Ok(from_vector(
        chosen,
        call.args[1..].iter().all(Dynamic::is_int),
    ))
}
