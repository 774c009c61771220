//! Unsigned 32-bit integers, with GLSL's names and meanings.

use rhai::Dynamic;

use super::call::{Call, CallResult, Function, function, returns};
use super::vectors::assemble;
use crate::field::{Conversion, Scalar};
use crate::script::value::{Unsigned, to_bits, to_condition, to_vector};

#[rustfmt::skip]
pub const FUNCTIONS: &[Function] = &[
    function("uint", &["x"], "Drops the fraction of `x`, and keeps its low 32 bits as an unsigned integer. Its `+ - * / %` wrap, and it has `& | ^ << >>`. `float` converts it back.",
        "float((uint(x * 64) ^ uint(y * 64)) & 15) / 15", |call| vector(call, 1)),
    function("uvec2", &["x, y", "both"], "A vector of two `uint`s.", "vec2(uvec2(pos * 8) % 2)", |call| vector(call, 2)),
    function("uvec3", &["x, y, z", "xy, z", "all"], "A vector of three `uint`s.", "vec3(uvec3(pos * 8, time) * 0x9e3779b9 >> 24) / 255", |call| vector(call, 3)),
    function("uvec4", &["x, y, z, w", "xyz, w", "all"], "A vector of four `uint`s.", "vec4(uvec4(pos * 8, 0, 1) & 1)", |call| vector(call, 4)),
    function("floatBitsToUint", &["x"], "The 32 bits of a number in single precision, as a `uint`.", "float(floatBitsToUint(x) >> 15 & 255) / 255",
        |call| call.vectors().map(|[x]| Dynamic::from(Unsigned(x.map(|part| part.convert(Conversion::FloatToBits)))))),
    function("uintBitsToFloat", &["bits"], "The number that has these 32 bits.", "uintBitsToFloat(uint(x * 99) * 0x9e3779b9 >> 9 | 0x3f800000) - 1",
        |call| call.args_as(to_bits).and_then(|[bits]| returns(bits.map(|part| part.convert(Conversion::BitsToFloat))))),
];

fn vector(call: &Call, len: usize) -> CallResult {
    let convert = |arg: &Dynamic| {
        let numbers = || to_vector(arg).or_else(|| to_condition(arg));
        to_bits(arg).or_else(|| Some(numbers()?.map(Scalar::to_wrapped_integer)))
    };
    // `uint` converts each component, as `float` and `int` do.
    let bits = if len == 1 {
        call.args_as(convert).map(|[bits]| bits)
    } else {
        assemble(call, len, convert)
    };
    bits.map(|bits| Dynamic::from(Unsigned(bits)))
}
