//! Every script function, in the reference page's order.

use super::{colors, controls, feedback, landscape, maths, noise, passes, vectors};
use crate::script::call::Function;

pub const GROUPS: [(&str, &[Function]); 9] = [
    ("Noise", noise::BASES),
    ("Fractals", noise::FRACTALS),
    ("Passes", passes::PASSES),
    ("Landscapes", landscape::LANDSCAPES),
    ("Buffers", feedback::FEEDBACK),
    ("Colour", colors::COLORS),
    ("Parameters and plots", controls::CONTROLS),
    ("Arithmetic", maths::MATHS),
    ("Vectors and matrices", vectors::VECTORS),
];

pub fn all() -> impl Iterator<Item = &'static Function> {
    GROUPS.iter().flat_map(|(_, functions)| *functions)
}

pub fn find(name: &str) -> Option<&'static Function> {
    all().find(|function| function.name == name)
}

/// Whether calling it does more than give a value.
pub fn has_effect(name: &str) -> bool {
    matches!(name, "buffer" | "store")
        || controls::CONTROLS
            .iter()
            .any(|function| function.name == name)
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
