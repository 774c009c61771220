//! The names that a script can read anywhere, until a `let` shadows them, and the top-level
//! variables that a `fn` reads.

use std::f64::consts::{PI, TAU};

use rhai::Engine;

use super::controls::to_dynamic;
use crate::field::{Input, Scalar, Vector};
use crate::script::diagnostics::{Problem, file_index};
use crate::script::state::SharedState;
use crate::script::value::{from_vector, to_vector};

pub struct Variable {
    pub name: &'static str,
    pub help: &'static str,
    /// Absent for a built-in parameter.
    value: Option<fn() -> Vector>,
}

const fn input(name: &'static str, help: &'static str, value: fn() -> Vector) -> Variable {
    Variable {
        name,
        help,
        value: Some(value),
    }
}

const fn parameter(name: &'static str, help: &'static str) -> Variable {
    Variable {
        name,
        help,
        value: None,
    }
}

#[rustfmt::skip]
pub const INPUTS: &[Variable] = &[
    input("pos", "The pixel's position: (0, 0) at the bottom left, y = 1 at the top, square pixels.", Vector::pos),
    input("x", "`pos.x`, from 0 to `aspect`.", || [Input::X].into()),
    input("y", "`pos.y`, from 0 to 1.", || [Input::Y].into()),
    input("uv", "The position from 0 to 1 on both axes.", || [Scalar::from(Input::X) / Input::Aspect, Input::Y.into()].into()),
    input("pixel", "The height of one pixel, in the units of `pos`.", || Vector::stride_up().length().into()),
    input("aspect", "The picture's width over its height.", || [Input::Aspect].into()),
    input("time", "Seconds.", || [Input::Time].into()),
    input("mouse", "The pointer, in the units of `pos`; the centre until it has moved.", || [Input::MouseX, Input::MouseY].into()),
    input("PI", "Half a turn, in radians.", || PI.into()),
    input("TAU", "A whole turn, in radians.", || TAU.into()),
    parameter("octaves", "Built-in parameter: layers in a fractal. 5; from 1 to 16."),
    parameter("lacunarity", "Built-in parameter: how much finer each octave is. 2; from 1 to 4."),
    parameter("gain", "Built-in parameter: how much weaker each octave is. 0.5; from 0 to 1."),
    parameter("seed", "Built-in parameter: picks another noise of the same kind. 0; any whole number."),
];

pub fn register(engine: &mut Engine, state: SharedState) {
    #[expect(
        deprecated,
        reason = "Rhai marks the resolver as liable to change, not as going away"
    )]
    engine.on_var(move |name, scope_index, context| {
        if scope_index > 0 || context.scope().contains(name) {
            return Ok(None);
        }
        let mut state = state.borrow_mut();
        let global = state.globals.get(file_index(context.source()), name);
        // `pixel` came after scripts had variables of that name.
        let input = INPUTS
            .iter()
            .find(|input| input.name == name && (name != "pixel" || global.is_none()))
            .and_then(|input| match input.value {
                Some(value) => Some(from_vector(value(), false)),
                None => state.params.use_built_in(name).map(to_dynamic),
            });
        if let (Some(input), Some((own, span))) = (&input, &global)
            && to_vector(input) != to_vector(own)
        {
            let problem = Problem::new(format!(
                "inside a `fn`, `{name}` is the built-in, and not the top-level `let {name}`"
            ));
            state.warnings.add(
                *span,
                problem.hint("give that variable another name, or pass it as an argument"),
            );
        }
        Ok(input.or(global.map(|(value, _)| value)))
    });
}
