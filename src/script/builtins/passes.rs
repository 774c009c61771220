//! The passes, which read well as methods: `f.warp(g).scale(3)`.

use std::f64::consts::PI;

use super::call::{Call, CallResult, returns};
use super::call::{Function, function};
use crate::field::{Scalar, Vector, screen_slopes};
use crate::noise::pass;
use crate::script::diagnostics::Problem;
use crate::script::value::{to_scalar, to_text};

#[rustfmt::skip]
pub const FUNCTIONS: &[Function] = &[
    function("at", &["f, p"], "`f` at the position `p`.", "fbm().at(pos * pos * 9)", |call| moved(call, pass::at)),
    function("scale", &["f, k"], "`f` at `pos * k`: a larger `k` makes it finer.", "fbm().scale(3)", |call| moved(call, pass::scale)),
    function("scroll", &["f, v"], "`f` at `pos + v`.", "fbm().scroll(vec2(0.1 * time, 0))", |call| moved(call, pass::scroll)),
    function("spin", &["f, angle"], "`f` at `rotate(pos, angle)`.", "fbm().spin(0.1 * time)", spin),
    function("warp", &["f, by", "f, by, amount"],
        "`f` at `pos + amount * by`. A scalar `by` finds its second component at an offset.", "ridge().warp(fbm(), 0.8).scale(3)", warp),
    function("kaleid", &["f", "f, wedges"], "Mirrors one wedge of `f` all round the picture's centre; 6 wedges by default.", "fbm().scale(4).kaleid(6)", kaleid),
    function("pixelate", &["f, cells"], "`f` in flat squares, `cells` of them to a unit of `pos`.", "fbm().scale(3).pixelate(24)", |call| moved(call, pass::pixelate)),
    function("gradient", &["f"], "The vec2 (∂f/∂x, ∂f/∂y), worked out analytically.", "fbm().warp(perlin().gradient(), 0.2)",
        |call| returns(pass::gradient(call.all::<_, 1>(to_scalar)?[0]))),
    function("curl", &["f"], "The vec2 (∂f/∂y, −∂f/∂x): a flow with no sources or sinks.", "fbm().warp(perlin().curl(), 0.2)",
        |call| returns(pass::curl(call.all::<_, 1>(to_scalar)?[0]))),
    function("normal_map", &["f", "f, height", "f, height, convention"], "The normals of `height * f` (1) as a colour. Green is up, or down if the convention is `\"directx\"`.",
        "fbm().scale(4).normal_map(0.2)", normal_map),
    function("dFdx", &["f"], "How much `f` changes from one pixel to the next across.", "dFdx(fbm()) / pixel", |call| by_pixel(call, |[across, _]| across)),
    function("dFdy", &["f"], "How much `f` changes from one pixel to the next up.", "dFdy(fbm()) / pixel", |call| by_pixel(call, |[_, up]| up)),
    function("fwidth", &["f"], "`abs(dFdx(f)) + abs(dFdy(f))`: the width of an edge one pixel wide.", "let f = fbm(); smoothstep(0, fwidth(f), f - 0.5)",
        |call| by_pixel(call, |[across, up]| across.abs() + up.abs())),
    function("hillshade", &["f", "f, height", "f, height, azimuth"],
        "Light from 0 to 1 on a landscape of `height * f` (0.5), with the sun at the upper left.", "eroded().scale(3).hillshade()", hillshade),
];

fn moved(call: &Call, pass: fn(Vector, Vector) -> Vector) -> CallResult {
    let [field, by] = call.vectors()?;
    returns(pass(field, call.sized(by, &[1, 2])?))
}

fn kaleid(call: &Call) -> CallResult {
    let [field, wedges] = call
        .vectors()
        .or_else(|_| call.vectors().map(|[field]| [field, 6.0.into()]))?;
    returns(pass::kaleid(field, call.sized(wedges, &[1])?[0]))
}

fn normal_map(call: &Call) -> CallResult {
    let (height, convention) = match call.args.len() {
        1 => (Scalar::ONE, "opengl".into()),
        2 => (call.read(1, to_scalar)?, "opengl".into()),
        3 => (call.read(1, to_scalar)?, call.read(2, to_text)?),
        _ => return Err(call.wrong_arguments()),
    };
    let up = match convention.as_str() {
        "opengl" => 1.0,
        "directx" => -1.0,
        other => {
            return Err(Problem::unknown("convention", other, ["opengl", "directx"]));
        }
    };
    returns(pass::normal_map(call.read(0, to_scalar)?, height, up))
}

fn by_pixel(call: &Call, pick: fn([Scalar; 2]) -> Scalar) -> CallResult {
    returns(call.vectors::<1>()?[0].map(|part| pick(screen_slopes(part))))
}

fn spin(call: &Call) -> CallResult {
    let [field, angle] = call.vectors()?;
    returns(pass::spin(field, call.sized(angle, &[1])?[0]))
}

fn warp(call: &Call) -> CallResult {
    let [field, by, amount] = call
        .vectors()
        .or_else(|_| call.vectors().map(|[field, by]| [field, by, 1.0.into()]))?;
    returns(pass::warp(
        field,
        call.sized(by, &[1, 2])?,
        call.sized(amount, &[1, 2])?,
    ))
}

fn hillshade(call: &Call) -> CallResult {
    if call.args.len() > 3 {
        return Err(call.wrong_arguments());
    }
    let or = |index: usize, default: f64| {
        if index < call.args.len() {
            call.read(index, to_scalar)
        } else {
            Ok(default.into())
        }
    };
    returns(pass::hillshade(
        call.read(0, to_scalar)?,
        or(1, 0.5)?,
        or(2, 0.75 * PI)?,
    ))
}
