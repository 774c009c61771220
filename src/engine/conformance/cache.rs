//! The live view's engine keeps what holds still between frames, and that may not show.

use std::sync::Arc;

use fastrand::Rng;

use super::agrees;
use crate::document::bundled;
use crate::engine::Cpu;
use crate::field::Program;
use crate::picture::Planes;
use crate::script::tests::{job, on_cpu, program, scene};

#[test]
fn remembering_steady_work_changes_no_pixel() {
    let mut caching = Cpu::default().with_memory();
    for script in [
        bundled::find("clouds").unwrap().text,
        "let f = perlin(uv * 3); f.gradient().x * time + f * mouse.x",
    ] {
        let program = program(script);
        for (size, time) in [
            ((300, 90), 0.0),
            ((300, 90), 5.0),
            ((90, 300), 5.0),
            ((90, 300), 6.0),
        ] {
            let (job, mut planes) = (job(program.clone(), size, time), Planes::default());
            caching.draw(&job, &mut planes).unwrap();
            let (found, expected) = (planes.planes.concat(), on_cpu(&job).planes.concat());
            assert_eq!(found.len(), size.0 * size.1 * program.outputs.len());
            assert!(
                found
                    .iter()
                    .zip(expected)
                    .all(|(a, b)| (a - b).abs() < 1e-4)
            );
        }
    }
}

fn assert_unchanged_by_memory(label: &str, program: Arc<Program>) {
    let (mut caching, mut planes) = (Cpu::default().with_memory(), Planes::default());
    let (wide, tall) = ((27, 9), (9, 27));
    for (size, time) in [(wide, 0.0), (wide, 5.0), (tall, 5.0), (tall, 6.0)] {
        let job = job(program.clone(), size, time);
        caching.draw(&job, &mut planes).unwrap();
        let (found, expected) = (planes.planes.concat(), on_cpu(&job).planes.concat());
        assert_eq!(found.len(), expected.len());
        // A remembered value is rounded once more, which may tip a branch.
        let pairs = found.into_iter().zip(expected);
        let wrong = pairs.filter(|&(a, b)| !agrees(a, b, 1e-3)).count();
        assert!(wrong <= 3, "{wrong} values of {label}");
    }
}

#[test]
fn in_the_bundled_scenes_and_each_of_their_variables() {
    for bundled in bundled::ALL {
        let scene = scene(bundled.text);
        let variables = scene
            .variables
            .iter()
            .map(|named| scene.program(&named.parts));
        for program in variables.chain(scene.picture.clone()) {
            if !program.dependencies().buffers {
                assert_unchanged_by_memory(bundled.name, program);
            }
        }
    }
}

#[test]
fn in_random_mixtures_of_steady_and_moving_noise() {
    const STEPS: [&str; 13] = [
        "perlin(pos * 3 + A)",
        "simplex(vec2(A, B))",
        "noise(vec3(pos, A))",
        "cellular(pos * 2 + A)",
        "fbm(pos + A, #{ octaves: 2 })",
        "A.gradient().x * 0.1",
        "A.warp(vec2(B, A), 0.1)",
        "A * B",
        "A * 0.5 + B",
        "A * 0.6 - B * 0.8",
        "A + 0.1 * time",
        "A * mouse.x",
        "if A > 0.2 { B } else { perlin(pos + A) }",
    ];
    for seed in 0..300 {
        let mut random = Rng::with_seed(seed);
        let mut script = "let v0 = perlin(pos * 2); let v1 = x; ".to_owned();
        for next in 2..7 {
            let mut step = random.choice(STEPS).unwrap().to_owned();
            for slot in ["A", "B"] {
                step = step.replace(slot, &format!("v{}", random.u8(..next)));
            }
            script += &format!("let v{next} = {step}; ");
        }
        script += "vec3(v6, v5 * time, v4 + v3 * v2)";
        assert_unchanged_by_memory(&script, program(&script));
    }
}
