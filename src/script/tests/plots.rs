//! What the plot chooses, and what its spectrum measures.

use super::scene;
use crate::engine::{Cpu, PlotSampler};
use crate::field::{Inputs, Reference};
use crate::scene::plots::{PlotKind, PlotRequest, choose};
use crate::system::Cancel;

const CLOUDS: &str = include_str!("../../../scenes/clouds.rhai");
const MOUNTAINS: &str = include_str!("../../../scenes/mountains.rhai");

fn choices(text: &str) -> String {
    let scene = scene(text);
    let at = |steps| {
        choose(
            &scene,
            None,
            PlotRequest {
                kind: PlotKind::Curves,
                steps,
            },
        )
    };
    let names: Vec<String> = (0..at(0).0.position.1)
        .map(|steps| at(steps as i32).1.names.join("+"))
        .collect();
    names.join(", ")
}

fn values(text: &str, kind: PlotKind) -> Vec<f32> {
    let (_, curves) = choose(&scene(text), None, PlotRequest { kind, steps: 0 });
    Reference::new(&curves.program, Inputs::default()).at([0.3, 0.7])
}

#[test]
fn the_main_fractal_comes_first_by_its_variables_name_and_the_channels_last() {
    assert_eq!(choices(CLOUDS), "f, q.x, q.y, r.x, r.y, red+green+blue");
    assert_eq!(
        choices(MOUNTAINS),
        "eroded in height, ranges, red+green+blue"
    );
    assert_eq!(
        choices("let a = fbm(pos); let b = ridge(pos, 9); let unused = fbm(pos * 2); a + b"),
        "a, b, unused, value"
    );
    assert_eq!(
        choices("plot(\"own\", x); turbulence()"),
        "own, turbulence, value"
    );
    assert_eq!(
        choices("let land = eroded(); land.landscape()"),
        "land, red+green+blue"
    );
    assert_eq!(choices("x + fbm(time)"), "value");
    assert_eq!(choices("let f = fbm(); plot(\"own\", f); f"), "own, value");
    assert_eq!(
        choices("let a = fbm(); let b = fbm(pos * 2); plot(\"own\", 2 * a); a + b"),
        "own, a, b, value"
    );
    assert_eq!(
        choices(
            "let a = noise(); let sum = a + noise(pos * 2); let half = sum / 2; half.palette(\"ice\")"
        ),
        "sum, red+green+blue"
    );
}

#[test]
fn the_curve_is_the_copy_that_the_picture_uses() {
    let expected = values("fbm(pos * 3)", PlotKind::Curves);
    for text in [
        "let f = fbm(); f.scale(3).palette(\"ice\")",
        "fbm().scale(3).hillshade()",
        "let f = fbm(pos * 3); f - f.scroll(0.1)",
    ] {
        assert_eq!(values(text, PlotKind::Curves), expected, "{text}");
    }
}

#[test]
fn a_fractals_octaves_follow_it_through_passes_and_add_up_to_it() {
    let values = values(
        "let f = fbm(pos, 3.5).warp(x).scale(3); f.palette(\"ice\")",
        PlotKind::Octaves,
    );
    assert_eq!(values.len(), 5);
    assert!((values[1..].iter().sum::<f32>() - values[0]).abs() < 1e-6);
}

fn legend(text: &str) -> Vec<String> {
    let (subject, curves) = choose(
        &scene(text),
        None,
        PlotRequest {
            kind: PlotKind::Spectrum,
            steps: 0,
        },
    );
    let sampling = PlotSampler {
        cpu: &mut Cpu::default(),
        inputs: Inputs {
            aspect: 2.0,
            ..Inputs::at(0.0)
        },
        buffers: &Vec::new(),
        cancel: &Cancel::default(),
    };
    sampling
        .spectrum(&curves, subject.octaves, 100)
        .unwrap()
        .names
}

#[test]
fn the_measured_slope_is_the_one_that_theory_gives() {
    for noise in ["value", "perlin", "simplex"] {
        for (octaves, gain, lacunarity, slope) in [
            (5, 0.5, 2.0, -3.0),
            (8, 0.5f64.sqrt(), 2.0, -2.0),
            (16, 0.5, 2.0, -3.0),
            (6, 0.35, 2.0, -4.03),
            (5, 1.0 / 3.0, 3.0, -3.0),
        ] {
            let text = format!(
                "fbm(pos * 3, #{{ noise: \"{noise}\", octaves: {octaves}, gain: {gain}, lacunarity: {lacunarity} }})"
            );
            let slopes: Vec<f64> = legend(&text)
                .iter()
                .map(|name| {
                    name.split([' ', ','])
                        .nth(1)
                        .unwrap()
                        .replace('−', "-")
                        .parse()
                        .unwrap()
                })
                .collect();
            assert!((slopes[1] - slope).abs() < 0.06, "{text}: {slopes:?}");
            assert!((slopes[0] - slope).abs() < 0.25, "{text}: {slopes:?}");
        }
    }

    assert_eq!(legend("fbm(pos * 900)")[1], "predicted −3.0, H 1.00");
}

#[test]
fn a_spectrum_says_where_there_is_no_slope() {
    assert_eq!(legend("fbm(pos, 1)"), ["too few octaves for a slope"]);
    for flat in ["0.5", "y", "sqrt(-1 - x)"] {
        assert_eq!(legend(flat), ["no power: the field is flat"]);
    }
}
