//! Arithmetic, with GLSL's names and meanings.

use std::f64::consts::{LN_2, PI};

use rhai::Dynamic;

use super::call::{Call, CallResult, Function, function};
use crate::field::{Scalar, Vector};
use crate::script::value::{
    Unsigned, broadcast_len, from_vector, to_bits, to_condition, to_floats, to_vector,
};

#[rustfmt::skip]
pub const FUNCTIONS: &[Function] = &[
    function("float", &["x"], "Converts `x` to a decimal number, even if it is a `uint`. A condition becomes 1 where it is true and 0 elsewhere.", "float(fbm() > 0.5)", |call| convert(call, |a| a, false)),
    function("int", &["x"], "Drops the fraction of `x`. A condition becomes 1 where it is true and 0 elsewhere.", "int(fbm() * 8) / 8", |call| convert(call, Scalar::trunc, true)),
    function("select", &["condition, if_true, if_false"], "Gives `if_true` where the condition holds and `if_false` elsewhere. Unlike `if`, it chooses for each component separately.", "select(fbm() > 0.5, 1, 0)", |call| select(call, [0, 1, 2])),
    function("sin", &["angle"], "The sine of an angle in radians.", "sin(x * 9)", |call| call.per_component(|[a]| a.sin())),
    function("cos", &["angle"], "The cosine of an angle in radians.", "cos(x * 9)", |call| call.per_component(|[a]| a.cos())),
    function("tan", &["angle"], "The tangent of an angle in radians.", "tan(x)", |call| call.per_component(|[a]| a.tan())),
    function("asin", &["x"], "The angle whose sine is `x`.", "asin(y)", |call| call.per_component(|[a]| a.asin())),
    function("acos", &["x"], "The angle whose cosine is `x`.", "acos(y)", |call| call.per_component(|[a]| a.acos())),
    function("atan", &["slope", "y, x"], "The angle of a slope, or the angle from the origin to the point (x, y).", "atan(y, x)",
        |call| call.per_component(|[a]| a.atan2(1.0)).or_else(|_| call.per_component(|[y, x]| y.atan2(x)))),
    function("sinh", &["x"], "The hyperbolic sine.", "sinh(y)", |call| call.per_component(|[a]| a.as_constant().map_or_else(|| 0.5 * (a.exp() - (-a).exp()), |a| a.sinh().into()))),
    function("cosh", &["x"], "The hyperbolic cosine.", "1 / cosh(3 * y)", |call| call.per_component(|[a]| a.as_constant().map_or_else(|| 0.5 * (a.exp() + (-a).exp()), |a| a.cosh().into()))),
    function("tanh", &["x"], "The hyperbolic tangent, which squeezes any number smoothly into the range −1 to 1.", "tanh(3 * x)", |call| call.per_component(|[a]| 1.0 - 2.0 / ((2.0 * a.min(20.0)).exp() + 1.0))),
    function("radians", &["degrees"], "Converts degrees to radians.", "fbm().spin(radians(30))", |call| call.per_component(|[a]| a * (PI / 180.0))),
    function("degrees", &["radians"], "Converts radians to degrees.", "degrees(atan(y, x)) / 90", |call| call.per_component(|[a]| a * (180.0 / PI))),
    function("exp", &["x"], "e to the power `x`.", "exp(-3 * x)", |call| call.per_component(|[a]| a.exp())),
    function("exp2", &["x"], "2 to the power `x`.", "exp2(-3 * x)", |call| call.per_component(|[a]| Scalar::Constant(2.0).pow(a))),
    function("log", &["x"], "The natural logarithm.", "log(1 + x)", |call| call.per_component(|[a]| a.log())),
    function("log2", &["x"], "The logarithm to base 2.", "log2(1 + x)", |call| call.per_component(|[a]| a.log() / LN_2)),
    function("pow", &["x, power"], "The same as `x ** power`. If `x` is negative, the power must be a whole number.", "pow(fbm(), 2.2)", |call| call.per_component(|[a, b]| a.pow(b))),
    function("sqrt", &["x"], "The square root.", "sqrt(x)", |call| call.per_component(|[a]| a.sqrt())),
    function("inversesqrt", &["x"], "The same as `1 / sqrt(x)`.", "inversesqrt(1 + 9 * x)", |call| call.per_component(|[a]| 1.0 / a.sqrt())),
    function("abs", &["x"], "The size of `x`, without its sign.", "abs(simplex(pos * 3))", |call| call.per_component(|[a]| a.abs())),
    function("sign", &["x"], "−1 if `x` is negative, 1 if it is positive, and 0 if it is zero.", "sign(simplex(pos * 3))", |call| call.per_component_integer(|[a]| a.sign())),
    function("floor", &["x"], "Rounds down to a whole number.", "floor(fbm() * 8) / 8", floor),
    function("ceil", &["x"], "Rounds up to a whole number.", "ceil(fbm() * 8) / 8", |call| call.per_component_integer(|[a]| a.ceil())),
    function("round", &["x"], "Rounds to the nearest whole number. A half rounds away from zero.", "round(fbm() * 8) / 8", |call| call.per_component_integer(|[a]| a.round())),
    function("trunc", &["x"], "Rounds towards zero, to a whole number.", "trunc(fbm() * 8) / 8", |call| call.per_component_integer(|[a]| a.trunc())),
    function("fract", &["x"], "The fraction of `x`, which is `x - floor(x)`.", "fract(fbm() * 8)", fract),
    function("mod", &["x, divisor"], "The remainder, the same as `x % divisor`. As in GLSL, it has the divisor's sign.", "mod(x, 0.25) * 4", modulo),
    function("min", &["a, b"], "The smaller of `a` and `b`.", "min(x, y)", |call| call.per_component(|[a, b]| a.min(b))),
    function("max", &["a, b"], "The larger of `a` and `b`.", "max(x, y)", |call| call.per_component(|[a, b]| a.max(b))),
    function("smin", &["a, b, k"], "A smooth `min`, which rounds off the corner where `a` and `b` are within `k` of each other.", "smin(x, y, 0.3)", |call| call.per_component(|[a, b, k]| a.min(b) - fillet(a, b, k))),
    function("smax", &["a, b, k"], "A smooth `max`, which rounds off the corner where `a` and `b` are within `k` of each other.", "smax(x, y, 0.3)", |call| call.per_component(|[a, b, k]| a.max(b) + fillet(a, b, k))),
    function("clamp", &["x, low, high"], "Limits `x` to the range from `low` to `high`.", "clamp(x, 0.2, 0.8)", |call| call.per_component(|[a, low, high]| a.clamp(low, high))),
    function("saturate", &["x"], "Limits `x` to the range from 0 to 1.", "saturate(2 * fbm() - 0.5)", |call| call.per_component(|[a]| a.saturate())),
    function("mix", &["a, b, share"], "Blends from `a` to `b` as `share` goes from 0 to 1. A condition as `share` chooses `b` where it holds.", "mix(0.2, 0.8, y)", mix),
    function("step", &["edge, x"], "0 where `x` is below `edge`, and 1 elsewhere.", "step(0.5, fbm())", |call| call.per_component(|[edge, a]| edge.less_or_equal(a))),
    function("smoothstep", &["from, to, x"], "Rises smoothly from 0 to 1 as `x` goes from `from` to `to`.", "smoothstep(0.4, 0.6, fbm())",
        |call| call.per_component(|[from, to, a]| a.smoothstep(from, to))),
    function("remap", &["v, from0, from1, to0, to1"], "Maps `v` linearly so that `from0` becomes `to0` and `from1` becomes `to1`. The result is not clamped.", "remap(perlin(pos * 4), -1, 1, 0, 1)",
        |call| call.per_component(|[a, from0, from1, to0, to1]| to0.mix(to1, (a - from0) / (from1 - from0)))),
    function("terrace", &["v, steps"], "Cuts `v` into flat terraces joined by short slopes, with `steps` of them between 0 and 1.", "fbm().scale(3).terrace(8)",
        |call| call.per_component(|[a, steps]| ((a * steps).floor() + (a * steps).fract().smoothstep(0.7.into(), Scalar::ONE)) / steps)),
];

/// Returns what a quadratic blend of width `k` takes off the corner between `a` and `b`.
fn fillet(a: Scalar, b: Scalar, k: Scalar) -> Scalar {
    (k - (a - b).abs()).max(0.0).squared() / (4.0 * k.max(1e-30))
}

fn floor(call: &Call) -> CallResult {
    // Shaders also write a remainder out, as `a - b * floor(a / b)`.
    let [value] = call.vectors()?;
    if value.iter().all(|part| part.as_field().is_some()) {
        let lints = &mut call.state.borrow_mut().picture_lints;
        lints.note_remainder(call.span, value, Scalar::ONE.into());
    }
    call.per_component_integer(|[a]| a.floor())
}

fn fract(call: &Call) -> CallResult {
    let [value] = call.vectors()?;
    if !call.args[0].is_int() {
        call.state
            .borrow_mut()
            .picture_lints
            .note_remainder(call.span, value, Scalar::ONE.into());
    }
    call.per_component(|[a]| a.fract())
}

fn modulo(call: &Call) -> CallResult {
    // A whole number may have more digits than a float.
    if let Ok([a, b @ (1..)]) = call.args_as(|arg| arg.as_int().ok()) {
        return Ok(a.rem_euclid(b).into());
    }
    let [dividend, divisor] = call.broadcast_vectors()?;
    call.state
        .borrow_mut()
        .picture_lints
        .note_remainder(call.span, dividend, divisor);
    call.per_component(|[a, b]| a.modulo(b))
}

fn convert(call: &Call, formula: fn(Scalar) -> Scalar, as_integer: bool) -> CallResult {
    let [value] = call.args_as(to_floats)?;
    Ok(from_vector(value.map(formula), as_integer))
}

fn mix(call: &Call) -> CallResult {
    call.per_component(|[a, b, share]| a.mix(b, share))
        .or_else(|_| select(call, [2, 1, 0]))
}

/// `order` gives the places of the condition, the value where it holds, and the other value.
fn select(call: &Call, order: [usize; 3]) -> CallResult {
    call.require(call.args.len() == 3)?;
    let condition = call.arg(order[0], to_condition)?;
    let is_unsigned = call.args.iter().any(Dynamic::is::<Unsigned>);
    let convert = if is_unsigned { to_bits } else { to_vector };
    let (a, b) = (call.arg(order[1], convert)?, call.arg(order[2], convert)?);
    let len = call.or_wrong(broadcast_len(&[condition, a, b]))?;
    let chosen = |axis| condition.part(axis).select(a.part(axis), b.part(axis));
    if is_unsigned {
        return Ok(Dynamic::from(Unsigned(Vector::from_fn(len, chosen))));
    }
    let as_integer = order[1..].iter().all(|&index| call.args[index].is_int());
    Ok(from_vector(Vector::from_fn(len, chosen), as_integer))
}
