//! The table of all built-in functions, and its registration with Rhai.

use std::any::TypeId;
use std::rc::Rc;

use rhai::{Dynamic, Engine, FuncRegistration, Module, NativeCallContext, RhaiFunc};

use super::call::{Call, Function};
use super::{
    buffers, colors, controls, images, inputs, integers, landscape, math, noise, passes, vectors,
};
use crate::script::diagnostics::Span;
use crate::script::state::SharedState;

/// Each argument doubles Rhai's search for a function, so longer calls bypass that search.
pub const MAX_ARGUMENTS: usize = 5;

/// The headings are those of docs/functions.md, in its order.
pub const GROUPS: [(&str, &[Function]); 11] = [
    ("Noise", noise::BASES),
    ("Fractals", noise::FRACTALS),
    ("Passes", passes::FUNCTIONS),
    ("Landscapes", landscape::FUNCTIONS),
    ("Images", images::FUNCTIONS),
    ("Buffers", buffers::FUNCTIONS),
    ("Colour", colors::FUNCTIONS),
    ("Parameters and plots", controls::FUNCTIONS),
    ("Arithmetic", math::FUNCTIONS),
    ("Vectors and matrices", vectors::FUNCTIONS),
    ("Integers", integers::FUNCTIONS),
];

pub fn all() -> impl Iterator<Item = &'static Function> {
    GROUPS.iter().flat_map(|(_, functions)| *functions)
}

pub fn find(name: &str) -> Option<&'static Function> {
    all().find(|function| function.name == name)
}

pub fn has_side_effect(name: &str) -> bool {
    matches!(name, "buffer" | "store" | "param" | "plot" | "plot_range")
}

/// A script written before a built-in was added must not start to call it, so only these can stand
/// in for a script's own function of the same name. The list never grows.
pub fn is_in_first_release(name: &str) -> bool {
    const NAMES: &str = "noise perlin simplex snoise cellular random flow fbm turbulence ridge multifractal hetero_terrain \
        hybrid_multifractal ridged_multifractal eroded flow_noise at scale scroll spin warp gradient curl hillshade color palette \
        param plot plot_range vec2 vec3 mat2 select sin cos tan asin acos atan tanh radians exp exp2 log log2 pow sqrt abs sign \
        floor ceil round fract mod min max clamp saturate mix step smoothstep length distance dot cross normalize rotate";
    NAMES.split(' ').any(|known| known == name)
}

pub fn register(engine: &mut Engine, state: &SharedState) {
    let [int, float] = [TypeId::of::<i64>(), TypeId::of::<f64>()];
    // Rhai prefers an exact match, so its own `round` or `min` must be displaced type by type.
    let numeric = [int, float].map(|first| [vec![first], vec![first, int], vec![first, float]]);
    let any = (0..=MAX_ARGUMENTS).map(|count| vec![TypeId::of::<Dynamic>(); count]);
    let mut module = Module::new();
    for types in any.chain(numeric.concat()) {
        for function in all() {
            let body = to_rhai(function, state.clone());
            FuncRegistration::new(function.name).set_into_module_raw(&mut module, &types, body);
        }
    }
    engine.register_global_module(module.into());
    inputs::register(engine, state.clone());
}

fn to_rhai(function: &'static Function, state: SharedState) -> RhaiFunc {
    let body = move |context: Option<NativeCallContext>, args: &mut [&mut Dynamic]| {
        let args: Vec<Dynamic> = args.iter().map(|arg| arg.flatten_clone()).collect();
        let call = Call {
            function,
            args: &args,
            state: &state,
            span: context.as_ref().map(Span::of_call).unwrap_or_default(),
        };
        Ok(call.run()?)
    };
    // If this were a method, `uv.x.sin()` would have Rhai try to write `x` back into `uv`.
    RhaiFunc::Pure {
        func: Rc::new(body),
        has_context: true,
        is_pure: true,
        is_volatile: true,
    }
}
