//! The live view's engine caches static values between frames, and that must not show.

use std::sync::Arc;

use fastrand::Rng;

use super::agrees;
use crate::document::bundled;
use crate::engine::Cpu;
use crate::field::Program;
use crate::picture::Planes;
use crate::script::tests::{job, on_cpu, program, scene};

#[test]
fn caching_changes_no_pixel_of_a_picture_with_many_blocks() {
    for script in [
        bundled::find("clouds").unwrap().text,
        "let f = perlin(uv * 3); f.gradient().x * time + f * mouse.x",
        "fbm(pos * 3) * sin(time) + fbm(pos * 5) * time",
    ] {
        assert_eq!(
            count_changed(program(script), (300, 90), 1e-4),
            0,
            "{script}"
        );
    }
}

/// Draws frames with and without the cache, and returns the most values that differ in one frame.
fn count_changed(program: Arc<Program>, wide: (usize, usize), tolerance: f32) -> usize {
    let (mut caching, mut planes) = (Cpu::default().with_cache(), Planes::default());
    let tall = (wide.1, wide.0);
    let frames = [(wide, 0.0), (wide, 5.0), (tall, 5.0), (tall, 6.0)].map(|(size, time)| {
        let job = job(program.clone(), size, time);
        caching.draw(&job, &mut planes).unwrap();
        let (found, expected) = (planes.planes.concat(), on_cpu(&job).planes.concat());
        assert_eq!(found.len(), expected.len());
        let pairs = found.into_iter().zip(expected);
        pairs.filter(|&(a, b)| !agrees(a, b, tolerance)).count()
    });
    frames.into_iter().max().unwrap()
}

fn assert_unchanged_by_cache(label: &str, program: Arc<Program>) {
    // A cached value is rounded once more, which may tip a branch.
    let wrong = count_changed(program, (27, 9), 1e-3);
    assert!(wrong <= 3, "{wrong} values of {label}");
}

#[test]
fn caching_changes_no_bundled_scene_and_none_of_their_variables() {
    for bundled in bundled::ALL {
        let scene = scene(bundled.text);
        let variables = scene
            .variables
            .iter()
            .map(|named| scene.program(&named.parts));
        for program in variables.chain(scene.picture.clone()) {
            if !program.dependencies().buffers {
                assert_unchanged_by_cache(bundled.name, program);
            }
        }
    }
}

#[test]
fn caching_changes_no_random_mixture_of_static_and_animated_noise() {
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
        assert_unchanged_by_cache(&script, program(&script));
    }
}
