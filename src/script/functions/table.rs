//! Every script function, in the reference page's order.

use super::{colors, controls, maths, noise, passes};
use crate::script::call::Function;

pub const GROUPS: [(&str, &[Function]); 6] = [
    ("Noise", noise::BASES),
    ("Fractals", noise::FRACTALS),
    ("Passes", passes::PASSES),
    ("Colour", colors::COLORS),
    ("Parameters and plots", controls::CONTROLS),
    ("Arithmetic", maths::MATHS),
];

pub fn all() -> impl Iterator<Item = &'static Function> {
    GROUPS.iter().flat_map(|(_, functions)| *functions)
}

pub fn find(name: &str) -> Option<&'static Function> {
    all().find(|function| function.name == name)
}
