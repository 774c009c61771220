//! `color`, `hsv` and `palette`.

use rhai::Dynamic;

use super::call::{Call, CallResult, returns};
use super::call::{Function, function};
use crate::field::Vector;
use crate::noise::palette;

use crate::script::diagnostics::Problem;
use crate::script::value::{to_array, to_scalar, to_text, to_vector};

/// Each stop costs every pixel.
const MAX_STOPS: usize = 256;

#[rustfmt::skip]
pub const FUNCTIONS: &[Function] = &[
    function("color", &["text", "red, green, blue"],
        "An sRGB vec3, from a CSS colour such as `\"#1a9eaa\"` or `\"ivory\"`.", r##"mix(color("#102040"), color("ivory"), fbm())"##, color),
    function("hsv", &["hue, saturation, value", "hsv"], "An sRGB vec3. The hue goes round once from 0 to 1, starting at red.", "hsv(fbm(), 0.7, 1)", hsv),
    function("palette", &["f, name", "f, [colours]", "f, a, b, c, d"],
        "Colours `f` from 0 to 1 by a named ramp, an even ramp, or a + b·cos(TAU·(c·f + d)).", r#"fbm().scale(3).palette("ember")"#, colored),
];

fn color(call: &Call) -> CallResult {
    match call.args {
        [only] => returns(to_color(call, only)?),
        levels
            if levels.iter().all(Dynamic::is_int)
                && levels
                    .iter()
                    .any(|level| level.as_int().is_ok_and(|level| level > 1)) =>
        {
            Err(Problem::new("a colour's channels run from 0 to 1")
                .hint("write `vec3(255, 128, 0) / 255`, or `color(\"#ff8000\")`"))
        }
        _ => returns(call.all::<_, 3>(to_scalar)?),
    }
}

pub fn to_color(call: &Call, value: &Dynamic) -> Result<Vector, Problem> {
    let Some(text) = to_text(value) else {
        let parts = call.sized(
            to_vector(value).ok_or_else(|| call.wrong_arguments())?,
            &[1, 3],
        )?;
        return Ok(Vector::from_fn(3, |channel| parts.part(channel)));
    };
    let color = csscolorparser::parse(&text).map_err(|_| {
        let names = csscolorparser::NAMED_COLORS
            .keys()
            .map(|name| name.as_str());
        Problem::unknown("colour", &text, names)
            .or_hint("write a CSS name such as \"teal\", or a code such as \"#1a9eaa\"")
    })?;
    Ok([color.r, color.g, color.b].map(f64::from).into())
}

fn hsv(call: &Call) -> CallResult {
    let parts = call
        .all::<_, 3>(to_scalar)
        .map(Vector::from)
        .or_else(|_| call.sized(call.vectors::<1>()?[0], &[3]))?;
    returns(palette::hsv(parts[0], parts[1], parts[2]))
}

fn colored(call: &Call) -> CallResult {
    let color = along_ramp(call)?;
    call.state
        .borrow_mut()
        .picture_lints
        .note_palette(call.span, color);
    returns(color)
}

fn along_ramp(call: &Call) -> Result<Vector, Problem> {
    let field = call.read(0, to_scalar)?;
    let stops: Vec<Vector> = match &call.args[1..] {
        [name] if name.is_string() => {
            let name = call.read(1, to_text)?;
            palette::named(&name)
                .ok_or_else(|| Problem::unknown("palette", &name, palette::names()))?
        }
        [_] => call
            .read(1, to_array)?
            .iter()
            .map(|stop| to_color(call, stop))
            .collect::<Result<_, _>>()?,
        [a, b, c, d] => {
            let [a, b, c, d] = [a, b, c, d].map(|term| to_color(call, term));
            return Ok(palette::cosine(field, [a?, b?, c?, d?]));
        }
        _ => return Err(call.wrong_arguments()),
    };
    match stops.split_first() {
        Some((&first, rest)) if stops.len() <= MAX_STOPS => Ok(palette::ramp(field, first, rest)),
        _ => Err(Problem::new(format!(
            "a palette takes from 1 to {MAX_STOPS} colours"
        ))),
    }
}
