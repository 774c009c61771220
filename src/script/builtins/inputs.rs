//! The names that a script can read anywhere, until a `let` shadows them, and the top-level
//! variables that a `fn` reads.

use std::f64::consts::{PI, TAU};

use rhai::{Dynamic, Engine, Module};

use super::controls;
use crate::field::{Input, Scalar, Vector};
use crate::script::diagnostics::file_index;
use crate::script::state::{RunState, SharedState};
use crate::script::value::{from_vector, to_number, to_vector};

pub struct Variable {
    pub name: &'static str,
    pub help: &'static str,
    /// This is `None` for a built-in parameter.
    value: Option<fn() -> Vector>,
}

const fn input(name: &'static str, help: &'static str, value: fn() -> Vector) -> Variable {
    let value = Some(value);
    Variable { name, help, value }
}

const fn parameter(name: &'static str, help: &'static str) -> Variable {
    let value = None;
    Variable { name, help, value }
}

#[rustfmt::skip]
pub const INPUTS: &[Variable] = &[
    input("pos", "The pixel's position, as a vec2. It is (0, 0) at the bottom left and y is 1 at the top. Both axes have the same scale, so circles stay round.", Vector::pos),
    input("x", "Short for `pos.x`. It runs from 0 at the left to `aspect` at the right.", || [Input::X].into()),
    input("y", "Short for `pos.y`. It runs from 0 at the bottom to 1 at the top.", || [Input::Y].into()),
    input("uv", "The pixel's position, scaled to run from 0 to 1 on both axes. Shaders often call it `st`.", || [Scalar::from(Input::X) / Input::Aspect, Input::Y.into()].into()),
    input("pixel", "The height of one pixel, in the units of `pos`.", || Vector::pixel_step_up().length().into()),
    input("aspect", "The picture's width divided by its height.", || [Input::Aspect].into()),
    input("time", "The time in seconds, like a shader's `u_time`.", || [Input::Time].into()),
    input("mouse", "The pointer's position, in the units of `pos`. It is the picture's centre until the pointer moves.", || [Input::MouseX, Input::MouseY].into()),
    input("pressed", "1 while the pointer's button is down over the picture, and otherwise 0. In a scene that reads it, dragging does not pan.", pressed),
    input("PI", "3.14159…, which is half a circle in radians.", || PI.into()),
    input("TAU", "2π, which is a whole circle in radians.", || TAU.into()),
    parameter("octaves", "A built-in parameter: the number of layers of noise in a fractal. It starts at 5, and runs from 1 to 16."),
    parameter("lacunarity", "A built-in parameter: each octave's frequency, as a multiple of the last one's. It starts at 2, and runs from 1 to 4."),
    parameter("gain", "A built-in parameter: each octave's amplitude, as a multiple of the last one's. It starts at 0.5, and runs from 0 to 1."),
    parameter("seed", "A built-in parameter that picks another pattern of noise. It starts at 0, and can be any whole number."),
];

/// Scripts had variables and functions of these names before they were inputs, and those still win.
const LATE_INPUTS: [&str; 2] = ["pixel", "pressed"];

/// A click counts for one frame even if the button is up again by then.
fn pressed() -> Vector {
    let [is_down, is_new] = [2, 3].map(|part| Scalar::ZERO.less(Input::Drag(part)));
    is_down.or(is_new).select(1.0, 0.0).into()
}

pub fn find_input(name: &str) -> Option<&'static Variable> {
    INPUTS.iter().find(|input| input.name == name)
}

pub fn register(engine: &mut Engine, state: SharedState) {
    #[expect(deprecated, reason = "Rhai marks this as unstable, not as obsolete")]
    engine.on_var(move |name, scope_index, context| {
        if scope_index > 0 {
            return Ok(None);
        }
        let (file, mut state) = (file_index(context.source()), state.borrow_mut());
        // The top level's scope can be long, and what matters in it is among the globals.
        let may_be_in_scope = context.call_level() > 0 || state.globals.contains(file, name);
        if may_be_in_scope && context.scope().contains(name) {
            return Ok(None);
        }
        // A function's bare name is a pointer to it.
        let defines_it = |module: &Module| {
            module
                .iter_script_fn_info()
                .any(|(_, _, it, ..)| it == name)
        };
        if LATE_INPUTS.contains(&name)
            && !state.globals.contains(file, name)
            && context.iter_namespaces().any(defines_it)
        {
            return Ok(None);
        }
        Ok(resolve(name, file, &mut state))
    });
}

/// Finds a variable that is not in scope. An input wins over a top-level variable of the same name.
fn resolve(name: &str, file: usize, state: &mut RunState) -> Option<Dynamic> {
    let global = state.globals.get(file, name);
    let gives_way = LATE_INPUTS.contains(&name) && global.is_some();
    let Some(input) = find_input(name).filter(|_| !gives_way) else {
        return global.map(|(value, _)| value);
    };
    let value = match input.value {
        Some(value) => from_vector(value(), false),
        None => controls::value_of(state.params.use_built_in(name)?),
    };
    if let Some((hidden, span)) = global
        && !agree(name, &hidden, &value)
    {
        let problem = problem!(
            "inside a `fn`, `{name}` is the built-in, and not the top-level `let {name}`",
            "give that variable another name, or pass it as an argument"
        );
        state.warnings.add(span, problem);
    }
    Some(value)
}

/// Shaders define π for themselves, to as few digits as 3.14.
fn agree(name: &str, own: &Dynamic, built_in: &Dynamic) -> bool {
    match (name, to_number(own), to_number(built_in)) {
        ("PI" | "TAU", Some(own), Some(exact)) => (own / exact - 1.0).abs() < 1e-3,
        _ => to_vector(own) == to_vector(built_in),
    }
}
