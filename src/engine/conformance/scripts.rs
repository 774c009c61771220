//! Whole scripts: control flow, awkward numbers and the bundled scenes.

use super::{assert_agree, compare, drawn, on_every_engine, over};
use crate::document::bundled;
use crate::engine::{Cpu, Engine, EngineChoice, EngineKind, Simulation, Still};
use crate::field::Op;
use crate::picture::{Planes, Size};
use crate::script::tests::{generated, job, program, scene};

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
    for bundled in bundled::ALL {
        let scene = scene(bundled.text);
        let curves: Vec<_> = scene.curves().into_iter().map(|(_, node)| node).collect();
        let program = scene
            .picture
            .clone()
            .unwrap_or_else(|| scene.program(&curves));
        let time = if scene.buffers.is_empty() { 3.7 } else { 0.2 };
        let (mut still, cpu) = (
            Still::new(
                program,
                Size {
                    width: 80,
                    height: 45,
                },
                time,
            ),
            &mut Engine::start(EngineChoice::Cpu, Cpu::default()),
        );
        Simulation::default()
            .prepare_frame(&mut still, &scene.buffers, (cpu, EngineKind::Cpu))
            .unwrap();
        for job in still
            .whole()
            .with_buffer_jobs()
            .map(|job| job.subsampled(80, 45))
        {
            let area = job.grid.size().area();
            compare(&job, |engine, found, expected| {
                let is_off = |at: usize| {
                    (found[at].clamp(0.0, 1.0) - expected[at].clamp(0.0, 1.0)).abs() > 2.0 / 255.0
                        || found[at].is_nan()
                };
                let wrong = (0..area)
                    .filter(|pixel| (*pixel..found.len()).step_by(area).any(is_off))
                    .count();
                assert!(
                    wrong <= 3,
                    "{} on {engine}: {wrong} of {area} pixels",
                    bundled.name
                );
            });
        }
    }
}
