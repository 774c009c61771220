//! The table of GLSL's built-in functions. A row serves the checker, the recorder and the editor.

use std::f64::consts::PI;
use std::rc::Rc;

use super::arithmetic::{self, dot, equal, less, less_or_equal, max, min};
use super::call::{Call, Context, returns};
use super::{bits, math, signatures, textures};
use crate::field::{Conversion, Scalar, Type, Unary};
use crate::glsl::problem::Span;
use crate::glsl::tree::{Formula, Signature};
use crate::glsl::types::{Basic, Value};

pub struct Builtin {
    /// This is how a call looks. The name ends at the bracket.
    pub usage: &'static str,
    /// [`signatures::expand`] explains the notation.
    overloads: &'static str,
    pub help: &'static str,
    body: fn(&Call) -> Value,
}

const fn builtin(
    usage: &'static str,
    overloads: &'static str,
    help: &'static str,
    body: fn(&Call) -> Value,
) -> Builtin {
    Builtin {
        usage,
        overloads,
        help,
        body,
    }
}

impl Builtin {
    pub fn name(&self) -> &'static str {
        self.usage.split('(').next().unwrap_or_default()
    }

    pub fn signatures(&self) -> Vec<Signature> {
        signatures::expand(self.overloads)
    }

    /// The formula for one call of one overload.
    pub fn formula(&self, signature: Signature, context: Rc<Context>, span: Span) -> Formula {
        let body = self.body;
        Rc::new(move |arguments| {
            let (signature, context) = (&signature, &*context);
            body(&Call {
                arguments,
                signature,
                context,
                span,
            })
        })
    }
}

pub fn find(name: &str) -> Option<&'static Builtin> {
    ALL.iter().find(|builtin| {
        builtin
            .usage
            .strip_prefix(name)
            .is_some_and(|rest| rest.starts_with('('))
    })
}

const SAMPLE: &str =
    "Reads an image at a position from 0 to 1, and averages it where it is drawn small.";
const AT_LEVEL: &str =
    "Reads an image at a mip level. Level 0 is the image, and each next one is half as large.";
const WITH_GRADIENTS: &str = "Reads an image, averaged over a pixel that has these two sides.";
const FETCH: &str = "Reads one texel, counted from the lower left. Beyond the edges it is zero.";

#[rustfmt::skip]
pub const ALL: &[Builtin] = &[
    builtin("radians(degrees)", "F F", "An angle in radians.", |call| call.each(|[x]| x * Basic::Float.constant(PI / 180.0))),
    builtin("degrees(radians)", "F F", "An angle in degrees.", |call| call.each(|[x]| x * Basic::Float.constant(180.0 / PI))),
    builtin("sin(angle)", "F F", "The sine of an angle in radians.", |call| call.each(|[x]| x.sin())),
    builtin("cos(angle)", "F F", "The cosine of an angle in radians.", |call| call.each(|[x]| x.cos())),
    builtin("tan(angle)", "F F", "The tangent of an angle in radians.", |call| call.each(|[x]| x.tan())),
    builtin("asin(x)", "F F", "The angle whose sine is `x`.", |call| call.each(|[x]| x.asin())),
    builtin("acos(x)", "F F", "The angle whose cosine is `x`.", |call| call.each(|[x]| x.acos())),
    builtin("atan(y, x) (slope)", "F F F | F F", "The angle of the point (x, y), from −π to π, or that of a slope.", atan),
    builtin("sinh(x)", "F F", "The hyperbolic sine.", |call| call.each(|[x]| 0.5 * (x.exp() - (-x).exp()))),
    builtin("cosh(x)", "F F", "The hyperbolic cosine.", |call| call.each(|[x]| 0.5 * (x.exp() + (-x).exp()))),
    builtin("tanh(x)", "F F", "The hyperbolic tangent, which runs from −1 to 1.", |call| call.each(|[x]| math::tanh(x))),
    builtin("asinh(x)", "F F", "The inverse of `sinh`.", |call| call.each(|[x]| math::asinh(x))),
    builtin("acosh(x)", "F F", "The inverse of `cosh`.", |call| call.each(|[x]| (x + (x * x - 1.0).sqrt()).log())),
    builtin("atanh(x)", "F F", "The inverse of `tanh`.", |call| call.each(|[x]| 0.5 * ((1.0 + x) / (1.0 - x)).log())),

    builtin("pow(x, y)", "F F F", "`x` to the power `y`.", |call| call.each(|[x, y]| math::pow(x, y))),
    builtin("exp(x)", "F F", "e to the power `x`.", |call| call.each(|[x]| x.exp())),
    builtin("log(x)", "F F", "The natural logarithm.", |call| call.each(|[x]| x.log())),
    builtin("exp2(x)", "F F", "2 to the power `x`.", |call| call.each(|[x]| x.unary(Unary::Exp2))),
    builtin("log2(x)", "F F", "The logarithm to base 2.", |call| call.each(|[x]| x.unary(Unary::Log2))),
    builtin("sqrt(x)", "F F", "The square root.", |call| call.each(|[x]| x.sqrt())),
    builtin("inversesqrt(x)", "F F", "1 over the square root.", |call| call.each(|[x]| 1.0 / x.sqrt())),

    builtin("abs(x)", "F F | I I", "`x` without its sign.", |call| call.each(|[x]| arithmetic::abs(call.basic(0), x))),
    builtin("sign(x)", "F F | I I", "−1, 0 or 1.", |call| call.each(|[x]| arithmetic::sign(call.basic(0), x))),
    builtin("floor(x)", "F F", "The whole number at or below `x`.", |call| call.each(|[x]| x.floor())),
    builtin("ceil(x)", "F F", "The whole number at or above `x`.", |call| call.each(|[x]| x.ceil())),
    builtin("trunc(x)", "F F", "`x` rounded towards zero.", |call| call.each(|[x]| x.trunc())),
    builtin("round(x)", "F F", "The nearest whole number. A half goes to the even one.", |call| call.each(|[x]| x.unary(Unary::RoundEven))),
    builtin("roundEven(x)", "F F", "The nearest whole number. A half goes to the even one.", |call| call.each(|[x]| x.unary(Unary::RoundEven))),
    builtin("fract(x)", "F F", "`x - floor(x)`, from 0 up to 1.", |call| call.each(|[x]| x.fract())),
    builtin("mod(x, y)", "F F F | F float F", "What is left of `x` after whole steps of `y`. It has the sign of `y`.", |call| call.each(|[x, y]| x.modulo(y))),
    // The checker assigns the whole part, as no other built-in has an `out` parameter.
    builtin("modf(x, out whole)", "F F F", "Splits `x` into a fraction, which it returns, and a whole part.", |call| call.each(|[x, whole]| x - whole)),
    builtin("min(x, y)", "N N N | N n N", "The lesser of two.", |call| call.each(|[x, y]| min(call.basic(0), x, y))),
    builtin("max(x, y)", "N N N | N n N", "The greater of two.", |call| call.each(|[x, y]| max(call.basic(0), x, y))),
    builtin("clamp(x, low, high)", "N N N N | N n n N", "`x`, kept from `low` to `high`.", |call| call.each(|[x, low, high]| min(call.basic(0), max(call.basic(0), x, low), high))),
    builtin("mix(x, y, t)", "F F F F | F F float F | N N B N | B B B B", "`x` where `t` is 0, `y` where it is 1, and a blend between.", mix),
    builtin("step(edge, x)", "F F F | float F F", "0 below the edge, and 1 from it on.", |call| call.each(|[edge, x]| edge.less_or_equal(x))),
    builtin("smoothstep(from, to, x)", "F F F F | float float F F", "Eases from 0 to 1 as `x` goes between two edges.", |call| call.each(|[from, to, x]| math::smoothstep(from, to, x))),
    builtin("fma(a, b, c)", "F F F F", "`a * b + c`.", |call| call.each(|[a, b, c]| a * b + c)),
    builtin("isnan(x)", "F B", "Whether `x` is not a number.", |call| call.each(|[x]| x.equal(x).logical_not())),
    builtin("isinf(x)", "F B", "Whether `x` is infinite.", |call| call.each(|[x]| Scalar::Constant(f32::MAX.into()).less(x.abs()))),

    builtin("floatBitsToInt(x)", "F I", "The bits of a float.", |call| call.each(|[x]| x.convert(Conversion::FloatToBits))),
    builtin("floatBitsToUint(x)", "F U", "The bits of a float.", |call| call.each(|[x]| x.convert(Conversion::FloatToBits))),
    builtin("intBitsToFloat(bits)", "I F", "The float that has these bits.", |call| call.each(|[x]| x.convert(Conversion::BitsToFloat))),
    builtin("uintBitsToFloat(bits)", "U F", "The float that has these bits.", |call| call.each(|[x]| x.convert(Conversion::BitsToFloat))),
    builtin("packUnorm2x16(v)", "vec2 uint", "Packs two numbers from 0 to 1.", |call| returns(bits::pack(&call.arguments[0], bits::encode_unorm))),
    builtin("packSnorm2x16(v)", "vec2 uint", "Packs two numbers from −1 to 1.", |call| returns(bits::pack(&call.arguments[0], bits::encode_snorm))),
    builtin("packHalf2x16(v)", "vec2 uint", "Packs two floats of half precision.", |call| returns(bits::pack(&call.arguments[0], bits::encode_half))),
    builtin("unpackUnorm2x16(bits)", "uint vec2", "Unpacks two numbers from 0 to 1.", |call| returns(bits::unpack(call.arguments[0][0], bits::decode_unorm))),
    builtin("unpackSnorm2x16(bits)", "uint vec2", "Unpacks two numbers from −1 to 1.", |call| returns(bits::unpack(call.arguments[0][0], bits::decode_snorm))),
    builtin("unpackHalf2x16(bits)", "uint vec2", "Unpacks two floats of half precision.", |call| returns(bits::unpack(call.arguments[0][0], bits::decode_half))),

    builtin("length(v)", "F float", "The length of a vector.", |call| returns(math::length(call.vectors::<1>()[0]))),
    builtin("distance(a, b)", "F F float", "The distance between two points.", |call| { let [a, b] = call.vectors(); returns(math::length(a - b)) }),
    builtin("dot(a, b)", "F F float", "The dot product.", |call| { let [a, b] = call.vectors(); returns(dot(a, b)) }),
    builtin("cross(a, b)", "vec3 vec3 vec3", "The cross product.", |call| { let [a, b] = call.vectors(); returns(a.cross(b)) }),
    builtin("normalize(v)", "F F", "The vector of length 1 that points the same way.", |call| returns(math::normalize(call.vectors::<1>()[0]))),
    builtin("faceforward(n, ray, normal)", "F F F F", "`n` if `normal` faces the ray, and else `-n`.", |call| returns(math::faceforward(call.vectors()))),
    builtin("reflect(ray, normal)", "F F F", "The direction of a ray after a mirror.", |call| returns(math::reflect(call.vectors()))),
    builtin("refract(ray, normal, ratio)", "F F float F", "The direction of a ray that passes through a surface.", |call| { let [ray, normal, ratio] = call.vectors(); returns(ray.refract(normal, ratio[0])) }),

    builtin("matrixCompMult(a, b)", "M M M", "The products of two matrices' entries.", |call| call.each(|[a, b]| a * b)),
    builtin("outerProduct(column, row)", "C R M", "The matrix of a column times a row.", |call| { let [column, row] = call.vectors(); row.iter().flat_map(|&factor| (column * factor).to_vec()).collect() }),
    builtin("transpose(m)", "M T", "`m` with its rows and columns swapped.", transpose),
    builtin("determinant(m)", "S float", "The factor by which `m` scales areas or volumes.", |call| returns(call.square_matrix().determinant())),
    builtin("inverse(m)", "S S", "The matrix that undoes `m`.", |call| call.square_matrix().inverse().entries().collect()),

    builtin("lessThan(a, b)", "N N B", "`a < b` for each component.", |call| call.each(|[a, b]| less(call.basic(0), a, b))),
    builtin("lessThanEqual(a, b)", "N N B", "`a <= b` for each component.", |call| call.each(|[a, b]| less_or_equal(call.basic(0), a, b))),
    builtin("greaterThan(a, b)", "N N B", "`a > b` for each component.", |call| call.each(|[a, b]| less(call.basic(0), b, a))),
    builtin("greaterThanEqual(a, b)", "N N B", "`a >= b` for each component.", |call| call.each(|[a, b]| less_or_equal(call.basic(0), b, a))),
    builtin("equal(a, b)", "N N B | B B B", "`a == b` for each component.", |call| call.each(|[a, b]| equal(a, b))),
    builtin("notEqual(a, b)", "N N B | B B B", "`a != b` for each component.", |call| call.each(|[a, b]| equal(a, b).logical_not())),
    builtin("any(conditions)", "B bool", "Whether at least one component is true.", |call| returns(call.arguments[0].iter().copied().fold(Scalar::ZERO, Scalar::or))),
    builtin("all(conditions)", "B bool", "Whether every component is true.", |call| returns(call.arguments[0].iter().copied().fold(Scalar::ONE, Scalar::and))),
    builtin("not(conditions)", "B B", "The opposite of each component.", |call| call.each(|[x]| x.logical_not())),

    builtin("dFdx(v)", "F F", "How much `v` grows from one pixel to the next on its right.", |call| returns(call.difference(0))),
    builtin("dFdy(v)", "F F", "How much `v` grows from one pixel to the next above it.", |call| returns(call.difference(1))),
    builtin("fwidth(v)", "F F", "`abs(dFdx(v)) + abs(dFdy(v))`.", |call| returns(call.difference(0).map(Scalar::abs) + call.difference(1).map(Scalar::abs))),

    builtin("texture(sampler, position)", "sampler2D vec2 vec4 | sampler2D vec2 float vec4 | sampler3D vec3 vec4 | sampler3D vec3 float vec4 | samplerCube vec3 vec4 | samplerCube vec3 float vec4 | sampler2DArray vec3 vec4", SAMPLE, textures::sample),
    builtin("texture2D(sampler, position)", "sampler2D vec2 vec4 | sampler2D vec2 float vec4", SAMPLE, textures::sample),
    builtin("texture2DLod(sampler, position, level)", "sampler2D vec2 float vec4", AT_LEVEL, textures::sample_level),
    builtin("texture2DGradEXT(sampler, position, dx, dy)", "sampler2D vec2 vec2 vec2 vec4", WITH_GRADIENTS, textures::sample),
    builtin("textureCube(sampler, direction)", "samplerCube vec3 vec4 | samplerCube vec3 float vec4", SAMPLE, textures::sample),
    builtin("textureLod(sampler, position, level)", "sampler2D vec2 float vec4 | sampler3D vec3 float vec4 | samplerCube vec3 float vec4", AT_LEVEL, textures::sample_level),
    builtin("texture2DLodEXT(sampler, position, level)", "sampler2D vec2 float vec4", AT_LEVEL, textures::sample_level),
    builtin("textureGrad(sampler, position, dx, dy)", "sampler2D vec2 vec2 vec2 vec4 | sampler3D vec3 vec3 vec3 vec4 | samplerCube vec3 vec3 vec3 vec4", WITH_GRADIENTS, textures::sample),
    builtin("textureOffset(sampler, position, offset)", "sampler2D vec2 ivec2 vec4 | sampler2D vec2 ivec2 float vec4", SAMPLE, textures::sample),
    builtin("textureLodOffset(sampler, position, level, offset)", "sampler2D vec2 float ivec2 vec4", AT_LEVEL, textures::sample_level),
    builtin("textureProj(sampler, position)", "sampler2D vec3 vec4 | sampler2D vec4 vec4", SAMPLE, textures::sample),
    builtin("texture2DProj(sampler, position)", "sampler2D vec3 vec4 | sampler2D vec4 vec4", SAMPLE, textures::sample),
    builtin("textureGradOffset(sampler, position, dx, dy, offset)", "sampler2D vec2 vec2 vec2 ivec2 vec4", WITH_GRADIENTS, textures::sample),
    builtin("textureProjOffset(sampler, position, offset)", "sampler2D vec3 ivec2 vec4 | sampler2D vec4 ivec2 vec4", SAMPLE, textures::sample),
    builtin("textureProjLod(sampler, position, level)", "sampler2D vec3 float vec4 | sampler2D vec4 float vec4", AT_LEVEL, textures::sample_level),
    builtin("textureProjLodOffset(sampler, position, level, offset)", "sampler2D vec3 float ivec2 vec4 | sampler2D vec4 float ivec2 vec4", AT_LEVEL, textures::sample_level),
    builtin("textureProjGrad(sampler, position, dx, dy)", "sampler2D vec3 vec2 vec2 vec4 | sampler2D vec4 vec2 vec2 vec4", WITH_GRADIENTS, textures::sample),
    builtin("textureProjGradOffset(sampler, position, dx, dy, offset)", "sampler2D vec3 vec2 vec2 ivec2 vec4 | sampler2D vec4 vec2 vec2 ivec2 vec4", WITH_GRADIENTS, textures::sample),
    builtin("texelFetch(sampler, texel, level)", "sampler2D ivec2 int vec4 | sampler3D ivec3 int vec4", FETCH, textures::fetch),
    builtin("texelFetchOffset(sampler, texel, level, offset)", "sampler2D ivec2 int ivec2 vec4", FETCH, textures::fetch),
    builtin("textureSize(sampler, level)", "sampler2D int ivec2 | samplerCube int ivec2 | sampler3D int ivec3", "The size of a sampler's image at a mip level, in texels.", textures::size),
];

fn atan(call: &Call) -> Value {
    match call.arguments.len() {
        1 => call.each(|[slope]| slope.atan2(1.0)),
        _ => call.each(|[y, x]| y.atan2(x)),
    }
}

fn mix(call: &Call) -> Value {
    match call.basic(2) {
        Basic::Bool => call.each(|[x, y, picks_y]| picks_y.choose(y, x)),
        // Mesa chooses too where the share is a `step`, so a NaN in the other value does no harm.
        _ => call.each(|[x, y, t]| match t.type_of() {
            Type::Bool => t.choose(y, x),
            Type::Float | Type::Int => x.mix(y, t),
        }),
    }
}

fn transpose(call: &Call) -> Value {
    let rows = call
        .signature
        .result
        .items()
        .map_or(1, |(_, columns)| columns);
    math::transpose(&call.arguments[0], rows).into()
}
