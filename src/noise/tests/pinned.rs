//! The values that saved scenes depend on.

use super::{POSITIONS, SMOOTH};
use crate::field::Inputs;
use crate::script::tests::*;

/// Saved scenes depend on these. They may be added to, and never changed.
#[test]
fn pinned_values_of_every_basis_and_fractal_hold() {
    let pins = include_str!("../../../tests/pinned/values.txt");
    let mut missing = String::new();
    let fractals = crate::script::builtins::GROUPS[1]
        .1
        .iter()
        .map(|function| function.name);
    let calls = SMOOTH
        .iter()
        .map(|(name, _)| *name)
        .chain(["random"])
        .chain(fractals)
        .flat_map(|name| POSITIONS.map(|at| format!("{name}({at})")));
    let palettes =
        crate::noise::palette::names().map(|name| format!("fract(p.x).palette(\"{name}\")"));
    let others = [
        "flow(p, 1.5)",
        "noise(p, #{ seed: -7, period: 3 })",
        "perlin(p).hillshade()",
        "perlin(p).warp(noise(p))",
    ]
    .map(String::from);
    for call in calls.chain(others).chain(palettes) {
        let program = program(&format!("let p = pos; {call}"));
        let found = [[0.25, 0.625], [-3.375, 12.5], [41.125, -7.75]]
            .map(|position| crate::field::Reference::new(&program, Inputs::at(2.0)).at(position))
            .concat();
        match pins
            .lines()
            .find_map(|line| line.strip_prefix(&format!("{call} = ")))
        {
            Some(pinned) => {
                let pinned: Vec<f32> = pinned
                    .split(' ')
                    .map(|value| value.parse().unwrap())
                    .collect();
                assert!(
                    pinned.len() == found.len()
                        && pinned.iter().zip(&found).all(|(a, b)| (a - b).abs() < 1e-4),
                    "{call} is now {found:?}"
                );
            }
            None => {
                missing += &format!(
                    "{call} = {}\n",
                    found
                        .iter()
                        .map(|value| format!("{value:.5}"))
                        .collect::<Vec<_>>()
                        .join(" ")
                )
            }
        }
    }
    assert!(
        missing.is_empty(),
        "add to tests/pinned/values.txt:\n{missing}"
    );
}
