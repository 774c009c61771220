//! `landscape` and its options.

use super::call::{Call, CallResult, Function, OptionKey, function, option, returns};
use super::colors::{to_color, to_colors};
use crate::field::Vector;
use crate::noise::landscape::{LandscapeOptions, Terrain, landscape, mirror_clamped_images};

use crate::script::value::{to_array, to_scalar, to_vector};

const MAX_COLORS: usize = 32;

#[rustfmt::skip]
const OPTIONS: &[OptionKey] = &[
    option("camera", "Where to look from: a vec2 for a position over the field, or a vec3 (x, height, y), where the ground's height runs from 0 to 1. By default the camera flies."),
    option("speed", "How fast the camera flies. The default is 1."),
    option("heading", "The angle by which the camera looks to the left. The default is 0."),
    option("tilt", "The angle by which the camera looks up. The default is −0.13."),
    option("height", "How steep the ground is. The default is 1."),
    option("sun", "The sun's angle to the left of straight ahead, which is −1.05 by default. Or give a vec3 (right, up, ahead) that points at the sun."),
    option("sea", "The sea level, where the ground's height runs from 0 to 1. The default is 0.17."),
    option("snow", "The height at which snow begins. The default is 0.68."),
    option("fog", "How thick the haze is. The default is 1."),
    option("colors", "A list of the ground's colours, from the shore to the snow."),
    option("rock", "The colour of cliffs."),
    option("water", "The colour of deep water."),
    option("sky", "The colour of the sky overhead."),
];

#[rustfmt::skip]
pub const FUNCTIONS: &[Function] = &[
    function("landscape", &["f", "f, #{ options }"], "Shows `f` as ground in perspective, with sunlight, shadows, sea and sky. The heights are fitted to the view, so `f` can have any range.",
        "eroded().landscape(#{ sea: 0.3, sun: 1 })", view).with_options(&[OPTIONS]),
];

fn view(call: &Call) -> CallResult {
    let (options, args) = call.split_options()?;
    call.require(args.len() == 1)?;
    let default = LandscapeOptions::default();
    let color = |name: &str, default: Vector| match options.value(name) {
        Some(color) => to_color(call, color),
        None => Ok(default),
    };
    let sun = options.get("sun", "an angle or a vec3", |value| {
        match to_scalar(value) {
            Some(angle) => Some(LandscapeOptions::sun_at(angle)),
            None => to_vector(value).filter(|towards| towards.len() == 3),
        }
    });
    let colors = options.get("colors", "a list of 1 to 32 colours", |list| {
        to_array(list).filter(|list| (1..=MAX_COLORS).contains(&list.len()))
    })?;
    let look = LandscapeOptions {
        camera: options.get("camera", "a vec2 or a vec3", |value| {
            to_vector(value).filter(|position| matches!(position.len(), 2 | 3))
        })?,
        speed: options.scalar("speed")?.unwrap_or(default.speed),
        heading: options.scalar("heading")?.unwrap_or(default.heading),
        tilt: options.scalar("tilt")?.unwrap_or(default.tilt),
        height: options.scalar("height")?.unwrap_or(default.height),
        sun: sun?.unwrap_or(default.sun),
        sea: options.scalar("sea")?.unwrap_or(default.sea),
        snow: options.scalar("snow")?.unwrap_or(default.snow),
        fog: options.scalar("fog")?.unwrap_or(default.fog),
        rock: color("rock", default.rock)?,
        water: color("water", default.water)?,
        sky: color("sky", default.sky)?,
        colors: colors.map_or(Ok(default.colors), |list| to_colors(call, &list))?,
    };
    if call.arg(0, to_vector)?.len() > 1 {
        bail!(
            "`landscape` takes one height for each position, and this is a vector",
            "pick a component, as in `image(\"map.png\").r.landscape()`"
        );
    }
    let (mut field, mut state) = (call.arg(0, to_scalar)?, call.state.borrow_mut());
    if !state.asks_to_clamp {
        field = mirror_clamped_images(field);
    }
    // A buffer is fitted to the view by its starting values.
    let terrain = Terrain::new(field, state.buffers.at_start(field.into())[0], look.height);
    let site = state.loop_sites.intern(call.span);
    returns(landscape(terrain, &look, site))
}
