//! Tests of the GLSL front end. `tests/product/` also compares generated shaders with Mesa.

mod assist;
mod errors;
mod inputs;
mod language;
mod limits;
mod params;
mod passes;
mod preprocessor;
mod textures;

use std::fs;

use crate::document::{Document, Origin, Source};
use crate::field::{Inputs, Program, Reference};
use crate::scene::{Diagnostic, Outcome, Scene, Settings};
use crate::script::tests::{job, on_cpu};
use crate::system::Cancel;

fn outcome(text: &str, settings: &Settings) -> Outcome {
    let (origin, text) = (Origin::File("test.frag".into()), text.into());
    super::run(&Source { origin, text }, settings, &Cancel::default())
}

/// Runs the first of these files. `settings` gets the folder that they are in.
fn run_files(
    files: &[(&str, &str)],
    settings: impl FnOnce(&std::path::Path) -> Settings,
) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        fs::write(folder.path().join(name), text).unwrap();
    }
    let document = Document::open(Origin::File(folder.path().join(files[0].0))).unwrap();
    crate::language::run(
        &document.source(),
        &settings(folder.path()),
        &Cancel::default(),
    )
}

#[track_caller]
fn scene_with(text: &str, settings: &[(&str, &str)]) -> Scene {
    let settings = settings
        .iter()
        .map(|&(name, value)| (name.into(), value.into()));
    outcome(text, &settings.collect())
        .scene
        .unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn scene(text: &str) -> Scene {
    scene_with(text, &[])
}

#[track_caller]
fn error(text: &str) -> Diagnostic {
    let scene = outcome(text, &Settings::default()).scene;
    scene
        .err()
        .unwrap_or_else(|| panic!("no error from: {text}"))
}

/// The colour of the pixel (2, 1) in a picture of 8×4 at time 2.
fn pixel(program: &Program) -> Vec<f32> {
    let inputs = Inputs::new(2.0, 2.0, 4, Default::default());
    let pixel = [0.25; 2];
    Reference::new(program, Inputs { pixel, ..inputs }).at([2.5 / 4.0, 1.5 / 4.0])
}

fn color(scene: &Scene) -> Vec<f32> {
    pixel(scene.picture.as_ref().unwrap())
}

/// Runs `body` as a function that returns up to four numbers, and checks them. In it, `one` is an
/// `int` that is 1. That is tried as a constant, and again as a value that varies by pixel.
#[track_caller]
fn assert_gives(globals: &str, body: &str, expected: &[f32]) {
    let ty = ["float", "vec2", "vec3", "vec4"][expected.len() - 1];
    let padding = ", 1".repeat(4 - expected.len());
    for one in ["1", "int(gl_FragCoord.y)"] {
        let main = format!("void main() {{ gl_FragColor = vec4(test({one}){padding}); }}");
        let scene = scene(&format!(
            "{globals}\n{ty} test(int one) {{ {body} }}\n{main}"
        ));
        let drawn = on_cpu(&job(scene.picture.clone().unwrap(), (8, 4), 2.0)).planes;
        let on_cpu: Vec<f32> = drawn.iter().map(|plane| plane[2 * 8 + 2]).collect();
        for found in [color(&scene), on_cpu] {
            let is_near = |(a, b): (&f32, &f32)| a == b || (a - b).abs() <= 2e-6 * b.abs().max(1.0);
            assert!(
                found.iter().zip(expected).all(is_near),
                "{body}, with one = {one}: {found:?}"
            );
        }
    }
}
