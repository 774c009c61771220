//! The inputs that The Book of Shaders, glslViewer, GLSL Sandbox and Shadertoy give a shader.

use super::formulas::convert;
use super::types::{Basic, Type, Value};
use crate::field::{Conversion, Input, Precision, Scalar, Unary, Vector, with_precision};
use crate::system::start_date;
use crate::text::is_one_edit_apart;

pub const FRAME_RATE: f64 = 60.0;
const SECONDS_IN_A_DAY: f64 = 86_400.0;

pub struct ShaderInput {
    pub name: &'static str,
    /// The type that its host gives it. A shader may declare it as another.
    type_name: &'static str,
    pub help: &'static str,
    value: fn() -> Vector,
}

const fn input(
    name: &'static str,
    type_name: &'static str,
    help: &'static str,
    value: fn() -> Vector,
) -> ShaderInput {
    ShaderInput {
        name,
        type_name,
        help,
        value,
    }
}

const TIME: &str = "The time in seconds.";
const SIZE: &str = "The picture's width and height in pixels.";
const DELTA: &str = "The length of a frame, which is always 1/60 of a second.";
const FRAME: &str = "The number of the frame, at 60 a second.";
const DATE: &str = "The year, the month from 0, the day, and the seconds since midnight.";
const POSITION: &str = "The position, from 0 to 1 on both axes.";

#[rustfmt::skip]
pub const ALL: &[ShaderInput] = &[
    input("gl_FragCoord", "vec4", "The pixel's centre, in pixels from the bottom left.", frag_coord),
    input("gl_FrontFacing", "bool", "This is always true.", || 1.0.into()),
    input("gl_PointCoord", "vec2", POSITION, unit_position),
    input("u_time", "float", TIME, time),
    input("time", "float", TIME, time),
    input("iTime", "float", TIME, time),
    input("iGlobalTime", "float", TIME, time),
    input("u_resolution", "vec2", SIZE, resolution),
    input("resolution", "vec2", SIZE, resolution),
    input("iResolution", "vec3", SIZE, resolution),
    input("u_mouse", "vec2", "The pointer's position in pixels.", || mouse() * height()),
    input("mouse", "vec2", "The pointer's position, from 0 to 1 on both axes.", || mouse() / extent()),
    input("iMouse", "vec4", "Where the pointer was dragged to, and where the button went down, in pixels.", || Vector::from([0, 1, 2, 3].map(Input::Drag)) * height()),
    input("u_delta", "float", DELTA, || (1.0 / FRAME_RATE).into()),
    input("iTimeDelta", "float", DELTA, || (1.0 / FRAME_RATE).into()),
    input("u_frame", "int", FRAME, frame),
    input("iFrame", "int", FRAME, frame),
    input("iFrameRate", "float", "The frames in a second, which is always 60.", || FRAME_RATE.into()),
    input("iSampleRate", "float", "Shadertoy's rate for sound.", || 44_100.0.into()),
    input("u_date", "vec4", DATE, date),
    input("iDate", "vec4", DATE, date),
    input("v_texcoord", "vec2", POSITION, unit_position),
    input("surfacePosition", "vec2", "The position from the centre, in picture heights.", || Vector::pos() - extent() / 2.0),
    input("surfaceSize", "vec2", "The picture's size, in picture heights.", extent),
];

pub fn find(name: &str) -> Option<&'static ShaderInput> {
    ALL.iter().find(|input| input.name == name)
}

/// The input that a uniform's name may be a typo for, or that another host calls so.
pub fn misspelt_as(name: &str) -> Option<&'static str> {
    let bare = |name: &str| name.to_lowercase().replace('_', "");
    let is_near = |known: &&str| {
        bare(known) == bare(name) || known.len() > 5 && is_one_edit_apart(known, name)
    };
    ALL.iter().map(|input| input.name).find(is_near)
}

impl ShaderInput {
    pub fn usual_type(&self) -> Type {
        Type::named(self.type_name).expect("a test reads every input")
    }

    /// Whether a shader has it without declaring it, as with GLSL's own and Shadertoy's.
    pub fn is_predeclared(&self) -> bool {
        self.name.starts_with("gl_") || self.name.starts_with('i')
    }

    pub fn declaration(&self) -> String {
        let is_varying = matches!(self.name, "v_texcoord" | "surfacePosition");
        let storage = if is_varying { "varying" } else { "uniform" };
        format!("{storage} {} {};", self.type_name, self.name)
    }

    /// The value as a vector of any type. It is cut short, or filled up with zeros.
    pub fn value(&self, basic: Basic, len: usize) -> Value {
        let value = rounded(self.value);
        let part = |axis: usize| value.get(axis).copied().unwrap_or(Scalar::ZERO);
        (0..len)
            .map(|axis| convert(part(axis), Basic::Float, basic))
            .collect()
    }
}

/// `u_resolution`, as a shader has it.
pub fn picture_size() -> Vector {
    Vector::from_fn(2, |axis| rounded(resolution)[axis])
}

/// `v_texcoord`, as a shader has it.
pub fn texture_position() -> Vector {
    rounded(unit_position)
}

/// A host computes an input exactly, and rounds it once.
fn rounded(value: fn() -> Vector) -> Vector {
    with_precision(Precision::Double, value).map(Scalar::in_precision)
}

fn time() -> Vector {
    [Input::Time].into()
}

fn frame() -> Vector {
    // The time of a frame is a quotient, which may fall just short of it.
    (time() * FRAME_RATE + 1e-6).map(Scalar::floor)
}

fn height() -> Scalar {
    Input::Height.into()
}

/// The picture's size in the units of `pos`.
fn extent() -> Vector {
    [Input::Aspect.into(), Scalar::ONE].into()
}

fn resolution() -> Vector {
    let width = (height() * Input::Aspect).unary(Unary::RoundEven);
    [width, height(), Scalar::ONE].into()
}

fn mouse() -> Vector {
    [Input::MouseX, Input::MouseY].into()
}

fn unit_position() -> Vector {
    let (pixel, size) = (frag_coord(), resolution());
    [pixel[0] / size[0], pixel[1] / size[1]].into()
}

fn frag_coord() -> Vector {
    // Scaling a position back to pixels may miss a pixel's centre by a last bit, which a hash would show.
    let snapped = |pixels: Scalar| {
        let miss = pixels.floor() + 0.5 - pixels;
        let is_centre = miss
            .abs()
            .less(pixels.abs() * f64::from(2.0 * f32::EPSILON));
        // Bits have no slope, so a script still finds the right gradient of an imported picture.
        let correction = is_centre.select(miss, 0.0).convert(Conversion::FloatToBits);
        pixels + correction.convert(Conversion::BitsToFloat)
    };
    let pixel = (Vector::pos() * height()).map(snapped);
    [pixel[0], pixel[1], 0.5.into(), Scalar::ONE].into()
}

/// The clock is the scene's time added to the moment at which the program started.
fn date() -> Vector {
    let [year, month, day, seconds] = start_date().map(Scalar::Constant);
    [
        year,
        month,
        day,
        (seconds + Input::Time).modulo(SECONDS_IN_A_DAY.into()),
    ]
    .into()
}
