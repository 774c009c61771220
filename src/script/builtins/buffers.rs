//! `buffer`, `store` and `previous`.

use rhai::Dynamic;

use super::call::{Call, CallResult, Function, OptionKey, function, option, returns};
use crate::field::Edge;
use crate::scene::BufferSpec;
use crate::script::diagnostics::Problem;
use crate::script::state::DEFAULT_RATE;
use crate::script::value::{to_number, to_text, to_vector};

const EDGES: [(&str, Edge); 2] = [("clamp", Edge::Clamp), ("wrap", Edge::Wrap)];

#[rustfmt::skip]
const OPTIONS: &[OptionKey] = &[
    option("rows", "Its height in cells, up to 4,096; 256."),
    option("rate", "Steps a second, up to 10,000; 30."),
    option("edge", "What lies beyond it: the nearest cell, as by default, or the other side.").of(|| EDGES.map(|(name, _)| name).into()),
];

#[rustfmt::skip]
pub const FUNCTIONS: &[Function] = &[
    function("buffer", &["name, start", "name, start, #{ options }"], "A field that remembers: `start` at first, and then what was last stored in it.",
        r#"let ink = buffer("ink", fbm(pos * 9)); store("ink", ink.warp(perlin().curl(), 0.002)); ink"#, buffer).with(&[OPTIONS]),
    function("store", &["name, f"], "Gives a buffer its values after the next step. In `f`, `pixel` is one cell.",
        r#"let heat = buffer("heat", step(0.5, x)); store("heat", mix(heat, heat.scroll(pixel), 0.5)); heat"#, store),
    function("previous", &[""], "The picture as of the last step, as a vec3; black at first.",
        "max(step(0.7, noise(pos * 9 + time)), 0.9 * previous())", previous),
];

fn buffer(call: &Call) -> CallResult {
    let (given, [_, _]) = call.split_options()? else {
        return Err(call.wrong_arguments());
    };
    let (name, start) = (call.read(0, to_text)?, call.read(1, to_vector)?);
    let rows = given.get("rows", "a whole number from 1 to 4,096", |rows| {
        to_number(rows).filter(|rows| rows.fract() == 0.0 && (1.0..=4096.0).contains(rows))
    })?;
    let rate = given.get("rate", "a number above 0 and up to 10,000", |rate| {
        to_number(rate).filter(|&rate| rate > 0.0 && rate <= 10_000.0)
    })?;
    let mut state = call.state.borrow_mut();
    if state.flow.is_in_graph_loop() {
        return Err(Problem::new(
            "`buffer` cannot stand in a loop that pixels leave at different times",
        )
        .hint("declare it before the loop"));
    }
    let spec = BufferSpec {
        id: state.buffers.next_id(),
        name: Some(name),
        rows: Some(rows.map_or(256, |rows| rows as usize)),
        rate: rate.unwrap_or(DEFAULT_RATE),
        edge: given.choice("edge", &EDGES)?.unwrap_or(Edge::Clamp),
    };
    returns(state.buffers.declare(spec, start, call.span)?)
}

fn store(call: &Call) -> CallResult {
    if call.args.len() != 2 {
        return Err(call.wrong_arguments());
    }
    let (name, next) = (call.read(0, to_text)?, call.read(1, to_vector)?);
    let mut state = call.state.borrow_mut();
    if state.flow.is_divergent() {
        let problem =
            Problem::new("only some pixels come to this `store`, and every cell needs a value");
        return Err(problem.hint(format!(
            "choose inside it: `store({name:?}, if … {{ … }} else {{ … }});`"
        )));
    }
    state.buffers.store(&name, next, call.span)?;
    Ok(Dynamic::UNIT)
}

fn previous(call: &Call) -> CallResult {
    let [] = call.vectors()?;
    returns(call.state.borrow_mut().buffers.previous(call.span))
}
