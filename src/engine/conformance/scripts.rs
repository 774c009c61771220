//! Whole scripts: control flow, awkward numbers and the bundled scenes.

use super::{assert_agree, bundled_jobs, compare, drawn, on_every_engine, over};
use crate::field::Op;
use crate::picture::Planes;
use crate::script::tests::{generated, job, program};

#[test]
fn random_control_flow_gives_what_rhai_gives_one_pixel_at_a_time() {
    let values: Vec<f32> = (0..8u8).map(f32::from).collect();
    let (mut shaders, mut drawn_by_wgpu) = (0, 0);
    for seed in 0..60 {
        let script = generated::program(seed);
        let expected =
            generated::on_plain_rhai(&script, (0..64).map(|pixel| [pixel % 8, pixel / 8]));
        let job = over(&values, program(&format!("let u = x; let v = y; {script}")));
        // Compiling a shader takes longer than all the rest.
        let reads_table = job
            .program
            .graph
            .iter()
            .any(|(_, node)| node.op == Op::Table);
        let as_shader = shaders < 12 && reads_table && job.program.size() < 1000;
        shaders += usize::from(as_shader);
        on_every_engine(|name, engine| {
            if name != "wgpu" || as_shader {
                let found = drawn(engine, &job).unwrap();
                assert_eq!(found.planes[0], expected, "{name}, seed {seed}: {script}");
                drawn_by_wgpu += usize::from(name == "wgpu");
            }
        });
    }
    assert_eq!(shaders, 12, "too few of the programs read a table");
    let is_required = std::env::var_os("FBMTUI_REQUIRE_GPU").is_some();
    assert!(drawn_by_wgpu == 12 || drawn_by_wgpu == 0 && !is_required);
}

#[test]
fn an_endless_loop_ends_alike_on_every_engine_and_is_reported() {
    let job = job(
        program("let n = 0; while x > 0.5 || n < 3 { n += 1; } n"),
        (2, 1),
        0.0,
    );
    on_every_engine(|name, engine| {
        let (kind, mut planes) = (engine.select_when_ready(&job).unwrap(), Planes::default());
        let drawn = engine.draw(kind, &job, &mut planes).unwrap();
        assert_eq!(
            (drawn.exhausted_loop.is_some(), planes.planes.concat()),
            (true, vec![3.0, 16384.0]),
            "{name}"
        );
    });
}

#[test]
fn whole_powers_remainders_and_far_noise_agree() {
    assert_agree(
        "a pattern",
        &job(
            program("let c = floor(pos * 32); mod(c.x ** 2 + c.y ** 2, 2) + mod(c.x * 7, 7)"),
            (64, 64),
            0.0,
        ),
        0.0,
    );
    for script in [
        "fbm(pos * 3, #{ octaves: 16, lacunarity: 4, gain: 1 })",
        "noise(pos + 3e9)",
    ] {
        assert_agree(script, &job(program(script), (16, 16), 0.0), 1e-3);
    }
}

#[test]
fn every_bundled_scene_agrees_within_two_levels() {
    for (name, job) in bundled_jobs() {
        let area = job.grid.size().area();
        compare(&job, |engine, found, expected| {
            let is_off = |at: usize| {
                (found[at].clamp(0.0, 1.0) - expected[at].clamp(0.0, 1.0)).abs() > 2.0 / 255.0
                    || found[at].is_nan()
            };
            let wrong = (0..area)
                .filter(|pixel| (*pixel..found.len()).step_by(area).any(is_off))
                .count();
            assert!(wrong <= 3, "{name} on {engine}: {wrong} of {area} pixels");
        });
    }
}
