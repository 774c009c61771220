//! `buffer`, `store` and `previous`.

use rhai::Dynamic;

use super::call::{Call, CallResult, Function, OptionKey, function, names_of, option, returns};
use crate::field::{Edge, Filter, is_in_rolled_loop};
use crate::scene::{BufferKind, BufferSpec};
use crate::script::state::DEFAULT_RATE;
use crate::script::value::{to_text, to_vector};

pub const EDGES: [(&str, Edge); 3] = [
    ("clamp", Edge::Clamp),
    ("wrap", Edge::Wrap),
    ("mirror", Edge::Mirror),
];
pub const FILTERS: [(&str, Filter); 2] = [("linear", Filter::Linear), ("nearest", Filter::Nearest)];

#[rustfmt::skip]
const OPTIONS: &[OptionKey] = &[
    option("rows", "The buffer's height in cells, up to 4,096. The default is 256."),
    option("rate", "How many steps the buffer takes each second, up to 10,000. The default is 30."),
    option("edge", "What you read beyond the buffer's edge: the nearest cell, which is the default, the opposite side, or a reflection.").with_choices(|| names_of(&EDGES)),
    option("filter", "What you read between cells: a blend of the nearest four, which is the default, or the nearest one.").with_choices(|| names_of(&FILTERS)),
];

#[rustfmt::skip]
pub const FUNCTIONS: &[Function] = &[
    function("buffer", &["name, start", "name, start, #{ options }"], "Declares a field that remembers. It holds `start` at first, and after each step whatever `store` gave it.",
        r#"let ink = buffer("ink", fbm(pos * 9)); store("ink", ink.warp(perlin().curl(), 0.002)); ink"#, buffer).with_options(&[OPTIONS]),
    function("store", &["name, f"], "Says what the buffer will hold after its next step. Inside `f`, `pixel` is the size of one of the buffer's cells.",
        r#"let heat = buffer("heat", step(0.5, x)); store("heat", mix(heat, heat.scroll(pixel), 0.5)); heat"#, store),
    function("previous", &[""], "The picture as it was one step ago, as a vec3. It starts black, and steps 30 times a second.",
        "max(step(0.7, noise(pos * 9 + time)), 0.9 * previous())", previous),
];

fn buffer(call: &Call) -> CallResult {
    let (options, args) = call.split_options()?;
    call.require(args.len() == 2)?;
    let (name, start) = (call.arg(0, to_text)?, call.arg(1, to_vector)?);
    let rows = options.number("rows", "a whole number from 1 to 4,096", |rows| {
        rows.fract() == 0.0 && (1.0..=4096.0).contains(&rows)
    })?;
    let rate = options.number("rate", "a number above 0 and up to 10,000", |rate| {
        rate > 0.0 && rate <= 10_000.0
    })?;
    let mut state = call.state.borrow_mut();
    if is_in_rolled_loop() {
        bail!(
            "`buffer` cannot stand in a loop that pixels leave at different times",
            "declare it before the loop"
        );
    }
    let spec = BufferSpec {
        id: state.buffers.next_id(),
        name: Some(name),
        kind: BufferKind::Field,
        rows: Some(rows.map_or(256, |rows| rows as usize)),
        rate: rate.unwrap_or(DEFAULT_RATE),
        filter: options
            .choice("filter", &FILTERS)?
            .unwrap_or(Filter::Linear),
        edge: options.choice("edge", &EDGES)?.unwrap_or(Edge::Clamp),
    };
    returns(state.buffers.declare(spec, start, call.span)?)
}

fn store(call: &Call) -> CallResult {
    call.require(call.args.len() == 2)?;
    let (name, next) = (call.arg(0, to_text)?, call.arg(1, to_vector)?);
    let mut state = call.state.borrow_mut();
    if is_in_rolled_loop() || state.builder.has_diverged() {
        bail!(
            "only some pixels come to this `store`, and every cell needs a value",
            "choose inside it: `store({name:?}, if … {{ … }} else {{ … }});`"
        );
    }
    state.buffers.store(&name, next, call.span)?;
    Ok(Dynamic::UNIT)
}

fn previous(call: &Call) -> CallResult {
    call.require(call.args.is_empty())?;
    returns(call.state.borrow_mut().buffers.previous(call.span))
}
