//! Arithmetic, with GLSL's names and meanings.

use std::f64::consts::{LN_2, PI};

use rhai::Dynamic;

use crate::field::{Matrix, Scalar, Vector};
use crate::script::call::{Call, Returned, returns};
use crate::script::call::{Function, function};
use crate::script::value::{common_len, from_vector, to_condition, to_vector};

#[rustfmt::skip]
pub const MATHS: &[Function] = &[
    function("vec2", &["x, y", "both"], "A vector of two components.", "vec2(x, y)", |call| vector(call, 2)),
    function("vec3", &["x, y, z", "xy, z", "all"], "A vector of three components, or a colour.", "vec3(uv, 0.5)", |call| vector(call, 3)),
    function("mat2", &["a, b, c, d", "column, column", "diagonal"], "A 2×2 matrix, column by column.", "fbm(mat2(1.6, 1.2, -1.2, 1.6) * pos)", matrix),
    function("select", &["condition, if_true, if_false"], "Chooses pixel by pixel, as `if` cannot.", "select(fbm() > 0.5, 1, 0)", select),
    function("sin", &["angle"], "Sine.", "sin(x * 9)", |call| call.each(|[a]| a.sin())),
    function("cos", &["angle"], "Cosine.", "cos(x * 9)", |call| call.each(|[a]| a.cos())),
    function("tan", &["angle"], "Tangent.", "tan(x)", |call| call.each(|[a]| a.tan())),
    function("asin", &["x"], "The angle with this sine.", "asin(y)", |call| call.each(|[a]| a.asin())),
    function("acos", &["x"], "The angle with this cosine.", "acos(y)", |call| call.each(|[a]| a.acos())),
    function("atan", &["slope", "y, x"], "The angle of a slope, or of the point (x, y).", "atan(y, x)",
        |call| call.each(|[a]| a.atan2(1.0)).or_else(|_| call.each(|[y, x]| y.atan2(x)))),
    function("tanh", &["x"], "A smooth squeeze into −1 to 1.", "tanh(3 * x)", |call| call.each(|[a]| 1.0 - 2.0 / ((2.0 * a.min(20.0)).exp() + 1.0))),
    function("radians", &["degrees"], "Degrees as radians.", "fbm().spin(radians(30))", |call| call.each(|[a]| a * (PI / 180.0))),
    function("exp", &["x"], "e to the power `x`.", "exp(-3 * x)", |call| call.each(|[a]| a.exp())),
    function("exp2", &["x"], "2 to the power `x`.", "exp2(-3 * x)", |call| call.each(|[a]| Scalar::Plain(2.0).pow(a))),
    function("log", &["x"], "The natural logarithm.", "log(1 + x)", |call| call.each(|[a]| a.log())),
    function("log2", &["x"], "The logarithm to base 2.", "log2(1 + x)", |call| call.each(|[a]| a.log() / LN_2)),
    function("pow", &["x, power"], "`x ** power`. A negative `x` needs a whole power.", "pow(fbm(), 2.2)", |call| call.each(|[a, b]| a.pow(b))),
    function("sqrt", &["x"], "The square root.", "sqrt(x)", |call| call.each(|[a]| a.sqrt())),
    function("abs", &["x"], "`x` without its sign.", "abs(simplex(pos * 3))", |call| call.each(|[a]| a.abs())),
    function("sign", &["x"], "−1, 0 or 1.", "sign(simplex(pos * 3))", |call| call.each_whole(|[a]| a.sign())),
    function("floor", &["x"], "Rounds down.", "floor(fbm() * 8) / 8", |call| call.each_whole(|[a]| a.floor())),
    function("ceil", &["x"], "Rounds up.", "ceil(fbm() * 8) / 8", |call| call.each_whole(|[a]| a.ceil())),
    function("round", &["x"], "Rounds to the nearest, with halves away from zero.", "round(fbm() * 8) / 8", |call| call.each_whole(|[a]| a.round())),
    function("fract", &["x"], "`x - floor(x)`.", "fract(fbm() * 8)", |call| call.each(|[a]| a.fract())),
    function("mod", &["x, divisor"], "`x % divisor`, which has the divisor's sign.", "mod(x, 0.25) * 4", |call| call.each(|[a, b]| a.modulo(b))),
    function("min", &["a, b"], "The lesser.", "min(x, y)", |call| call.each(|[a, b]| a.min(b))),
    function("max", &["a, b"], "The greater.", "max(x, y)", |call| call.each(|[a, b]| a.max(b))),
    function("clamp", &["x, low, high"], "`x`, kept from `low` to `high`.", "clamp(x, 0.2, 0.8)", |call| call.each(|[a, low, high]| a.clamp(low, high))),
    function("saturate", &["x"], "`x`, kept from 0 to 1.", "saturate(2 * fbm() - 0.5)", |call| call.each(|[a]| a.saturate())),
    function("mix", &["a, b, share"], "From `a` to `b` as `share` goes from 0 to 1.", "mix(0.2, 0.8, y)", |call| call.each(|[a, b, share]| a.mix(b, share))),
    function("step", &["edge, x"], "0 below the edge, and 1 from there on.", "step(0.5, fbm())", |call| call.each(|[edge, a]| edge.less_or_equal(a))),
    function("smoothstep", &["from, to, x"], "Eases from 0 to 1 as `x` goes between two edges.", "smoothstep(0.4, 0.6, fbm())",
        |call| call.each(|[from, to, a]| a.smoothstep(from, to))),
    function("length", &["v"], "A vector's length.", "length(pos)", |call| returns(call.vectors::<1>()?[0].length())),
    function("distance", &["a, b"], "The distance between two points.", "distance(pos, mouse)",
        |call| call.matching().and_then(|[a, b]| returns((a - b).length()))),
    function("dot", &["a, b"], "The dot product.", "dot(pos, vec2(0.3, 0.4))", |call| call.matching().and_then(|[a, b]| returns(a.dot(b)))),
    function("cross", &["a, b"], "The cross product of two vec3.", "cross(vec3(uv, 1), vec3(0, 0, -1))",
        |call| call.vectors().and_then(|[a, b]| returns(call.sized(a, &[3])?.cross(call.sized(b, &[3])?)))),
    function("normalize", &["v"], "`v` at length 1.", "normalize(pos)", |call| returns(call.vectors::<1>()?[0].normalize())),
    function("rotate", &["v, angle"], "Turns a vector's x and y anticlockwise.", "fbm(rotate(pos, 0.5) * 3)",
        |call| call.vectors().and_then(|[v, angle]| returns(call.sized(v, &[2, 3])?.rotate(call.sized(angle, &[1])?[0])))),
];

/// All the arguments' components in a row.
fn components(call: &Call) -> Option<Vec<Scalar>> {
    let vectors: Option<Vec<Vector>> = call.args.iter().map(to_vector).collect();
    Some(
        vectors?
            .iter()
            .flat_map(|vector| vector.iter().copied())
            .collect(),
    )
}

fn vector(call: &Call, len: usize) -> Returned {
    match components(call).as_deref() {
        Some(&[only]) => returns(Vector::from_fn(len, |_| only)),
        Some(parts) if parts.len() == len || call.args.len() == 1 && parts.len() > len => {
            returns(Vector::from_fn(len, |axis| parts[axis]))
        }
        _ => Err(call.misfit()),
    }
}

fn matrix(call: &Call) -> Returned {
    let [a, b, c, d] = match components(call).as_deref() {
        Some(&[diagonal]) => [diagonal, Scalar::ZERO, Scalar::ZERO, diagonal],
        Some(&[a, b, c, d]) => [a, b, c, d],
        _ => return Err(call.misfit()),
    };
    Ok(Dynamic::from(Matrix::from_fn(2, |column, row| {
        [a, b, c, d][2 * column + row]
    })))
}

fn select(call: &Call) -> Returned {
    let [condition, a, b] = [
        call.read(0, to_condition)?,
        call.read(1, to_vector)?,
        call.read(2, to_vector)?,
    ];
    let len = common_len(&[condition, a, b])
        .filter(|_| call.args.len() == 3)
        .ok_or_else(|| call.misfit())?;
    let chosen = Vector::from_fn(len, |axis| {
        condition.part(axis).select(a.part(axis), b.part(axis))
    });
    Ok(from_vector(
        chosen,
        call.args[1..].iter().all(Dynamic::is_int),
    ))
}
