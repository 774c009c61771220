//! `landscape` and its options.

use super::call::{Call, CallResult, Function, OptionKey, function, option, returns};
use super::colors::to_color;
use crate::field::Vector;
use crate::noise::landscape::{LandscapeOptions, Terrain, landscape};
use crate::script::diagnostics::Problem;
use crate::script::value::{to_array, to_scalar, to_vector};

const MAX_COLORS: usize = 32;

#[rustfmt::skip]
const OPTIONS: &[OptionKey] = &[
    option("camera", "A vec2: the place over the field to look from. Or a vec3 (x, height, y), where the ground runs from 0 to 1. By default it flies."),
    option("speed", "How fast the camera flies; 1."),
    option("heading", "The angle by which the camera is turned to the left; 0."),
    option("tilt", "The angle by which it looks up; −0.13."),
    option("height", "How steep the ground is; 1."),
    option("sun", "The sun's angle to the left of straight ahead; −1.05. Or a vec3 towards it: right, up, ahead."),
    option("sea", "The sea's level, where the ground runs from 0 to 1; 0.17."),
    option("snow", "The snow line; 0.68."),
    option("fog", "How thick the haze is; 1."),
    option("colors", "A list of the ground's colours, from the shore to the snow."),
    option("rock", "The colour of cliffs."),
    option("water", "The colour of deep water."),
    option("sky", "The colour of the sky overhead."),
];

#[rustfmt::skip]
pub const FUNCTIONS: &[Function] = &[
    function("landscape", &["f", "f, #{ options }"], "`f` as lit, shadowed ground in perspective, under a sky. Any range and fineness is fitted to the view.",
        "eroded().landscape(#{ sea: 0.3, sun: 1 })", view).with(&[OPTIONS]),
];

fn view(call: &Call) -> CallResult {
    let (given, [_]) = call.split_options()? else {
        return Err(call.wrong_arguments());
    };
    let usual = LandscapeOptions::default();
    let color = |name: &str, usual: Vector| {
        given
            .value(name)
            .map_or(Ok(usual), |color| to_color(call, color))
    };
    let sun = |value: &rhai::Dynamic| {
        to_scalar(value)
            .map(LandscapeOptions::sun_at)
            .or_else(|| to_vector(value).filter(|towards| towards.len() == 3))
    };
    let colors = given.get("colors", "a list of 1 to 32 colours", |list| {
        to_array(list).filter(|list| (1..=MAX_COLORS).contains(&list.len()))
    })?;
    let look = LandscapeOptions {
        camera: given.get("camera", "a vec2 or a vec3", |value| {
            to_vector(value).filter(|place| matches!(place.len(), 2 | 3))
        })?,
        speed: given.scalar("speed")?.unwrap_or(usual.speed),
        heading: given.scalar("heading")?.unwrap_or(usual.heading),
        tilt: given.scalar("tilt")?.unwrap_or(usual.tilt),
        height: given.scalar("height")?.unwrap_or(usual.height),
        sun: given
            .get("sun", "an angle or a vec3", sun)?
            .unwrap_or(usual.sun),
        sea: given.scalar("sea")?.unwrap_or(usual.sea),
        snow: given.scalar("snow")?.unwrap_or(usual.snow),
        fog: given.scalar("fog")?.unwrap_or(usual.fog),
        rock: color("rock", usual.rock)?,
        water: color("water", usual.water)?,
        sky: color("sky", usual.sky)?,
        colors: colors.map_or(Ok(usual.colors), |list| {
            list.iter()
                .map(|color| to_color(call, color))
                .collect::<Result<_, Problem>>()
        })?,
    };
    let (field, mut state) = (call.read(0, to_scalar)?, call.state.borrow_mut());
    let ground = Terrain::new(field, state.buffers.at_start(field.into())[0], look.height);
    returns(landscape(ground, &look, state.loop_sites.intern(call.span)))
}
