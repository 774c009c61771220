//! Tests of the language, and helpers that other folders' tests share.

mod buffers;
mod errors;
mod flow;
pub mod generated;
mod habits;
mod huge_files;
mod images;
mod imports;
mod integers;
mod language;
mod long_scripts;
mod manual;
mod methods;
mod params;
mod plots;
mod probes;
mod rolling;

use std::sync::Arc;

use crate::document::{Origin, Source, bundled};
use crate::engine::{Cpu, Job, Still};
use crate::field::{Inputs, Program, Reference};
use crate::language::run;
use crate::picture::{Planes, Size};
use crate::scene::{Diagnostic, Outcome, Scene, Settings};
use crate::system::Cancel;

/// The text is a script, unless it is that of a bundled shader.
pub fn outcome(text: &str, settings: &Settings) -> Outcome {
    let bundled = bundled::ALL.iter().find(|scene| scene.text == text);
    let origin = bundled.map_or(Origin::File("test.rhai".into()), |it| {
        Origin::Bundled(it.name)
    });
    let text = text.into();
    run(&Source { origin, text }, settings, &Cancel::default())
}

pub fn scene(text: &str) -> Scene {
    outcome(text, &Settings::default())
        .scene
        .unwrap_or_else(|error| panic!("{error}"))
}

pub fn program(text: &str) -> Arc<Program> {
    scene(text).picture.expect("a picture")
}

pub fn error(text: &str) -> Diagnostic {
    outcome(text, &Settings::default())
        .scene
        .err()
        .unwrap_or_else(|| panic!("no error from: {text}"))
}

/// The reference's value at (0.3, 0.7) and time 2, in a picture twice as wide as high.
pub fn value(text: &str) -> Vec<f32> {
    Reference::new(
        &program(text),
        Inputs {
            aspect: 2.0,
            ..Inputs::at(2.0)
        },
    )
    .at([0.3, 0.7])
}

pub fn job(program: Arc<Program>, (width, height): (usize, usize), time: f64) -> Job {
    Still::new(program, Size { width, height }, time).whole()
}

pub fn on_cpu(job: &Job) -> Planes {
    let mut planes = Planes::default();
    Cpu::default().draw(job, &mut planes).unwrap();
    planes
}

pub fn draw(text: &str, size: (usize, usize)) -> Vec<Vec<f32>> {
    on_cpu(&job(program(text), size, 2.0)).planes
}

pub fn mean_and_deviation(values: &[f32]) -> (f64, f64) {
    let mean =
        |values: &mut dyn Iterator<Item = f64>, count: usize| values.sum::<f64>() / count as f64;
    let middle = mean(&mut values.iter().map(|&value| value.into()), values.len());
    (
        middle,
        mean(
            &mut values
                .iter()
                .map(|&value| (f64::from(value) - middle).powi(2)),
            values.len(),
        )
        .sqrt(),
    )
}

/// Asserts that two scripts draw the same picture, and that it is not blank.
#[track_caller]
pub fn assert_same_picture(a: &str, b: &str, tolerance: f32) {
    let (first, second) = (draw(a, (37, 23)).concat(), draw(b, (37, 23)).concat());
    assert_eq!(first.len(), second.len());
    assert!(mean_and_deviation(&first).1 > 1e-3, "blank: {a}");
    let worst = first
        .iter()
        .zip(&second)
        .map(|(a, b)| (a - b).abs())
        .max_by(f32::total_cmp)
        .unwrap();
    assert!(worst <= tolerance, "off by {worst}:\n{a}\n{b}");
}
