//! Scenes at and beyond an adapter's limits. The device is opened with small ones, to keep them quick.

use std::cell::Cell;

use super::{Gpu, Shader};
use crate::engine::buffer::Step;
use crate::engine::conformance::{engine_on, lock_gpu, start_gpu};
use crate::engine::{Cpu, DrawError, Engine, EngineChoice, EngineKind, Simulation, Still};
use crate::picture::{Planes, Size};
use crate::script::tests::scene;

const TRAIL: &str = "previous().scroll(vec2(pixel, pixel)) * 0.5 + vec3(uv, time)";

/// A binding holds 1,024 floats, six show the buffers, and a dispatch covers 32×16 samples.
fn small_gpu() -> Option<Gpu> {
    start_gpu()?;
    let gpu = Gpu::start_within(|limits| {
        limits.max_storage_buffer_binding_size = 5000;
        limits.max_storage_buffers_per_shader_stage = 8;
        limits.max_compute_workgroups_per_dimension = 2;
        limits.max_uniform_buffer_binding_size = 16 << 10;
        limits.max_buffer_size = 25_400;
    });
    Some(gpu.unwrap())
}

fn cpu() -> Engine {
    Engine::start(EngineChoice::Cpu, Cpu::default())
}

/// Returns the picture before any step.
fn start(script: &str, (width, height): (usize, usize)) -> (Still, Simulation) {
    let (scene, mut simulation) = (scene(script), Simulation::default());
    let mut still = Still::new(scene.picture.clone().unwrap(), Size { width, height }, 0.0);
    let on_cpu = (&mut cpu(), EngineKind::Cpu);
    simulation
        .prepare_frame(&mut still, &scene.buffers, on_cpu)
        .unwrap();
    (still, simulation)
}

/// Returns the picture after a tenth of a second.
fn render(engine: &mut Engine, script: &str, size: (usize, usize)) -> Result<Vec<f32>, DrawError> {
    let (mut still, mut simulation) = start(script, size);
    let (kind, mut planes) = (engine.select_when_ready(&still.whole())?, Planes::default());
    simulation.advance(0.1, (engine, kind), &still.cancel, &still.cancel)?;
    still.buffers.clone_from(simulation.buffers());
    engine.draw(kind, &still.whole(), &mut planes)?;
    Ok(planes.planes.concat())
}

#[track_caller]
fn assert_draws(engine: &mut Engine, script: &str, size: (usize, usize)) {
    let [found, expected] = [engine, &mut cpu()].map(|it| render(it, script, size).unwrap());
    let is_right = |(a, b): &(&f32, &f32)| (*a - *b).abs() <= 1e-3 * b.abs().max(1.0);
    let right = found.iter().zip(&expected).filter(is_right).count();
    assert_eq!(right, expected.len(), "{script} at {size:?}");
}

/// A loop whose counter needs a table with two entries for each iteration.
fn with_table(iterations: usize) -> String {
    format!(
        "let h = 1; for i in 0..{iterations} {{ h = (h * 30011 + 7) % 65521; if i > 90 * uv.x + 0.01 {{ break; }} }} h"
    )
}

#[test]
fn pictures_and_buffers_of_any_shape_are_cut_to_the_adapters_limits() {
    let _lock = lock_gpu();
    let Some(gpu) = small_gpu() else { return };
    let mut engine = engine_on(gpu, EngineChoice::Gpu);
    let looping = "let b = buffer(\"b\", vec2(uv), #{ rows: 41 }); let n = 0;
        while n < 5 * uv.y + 0.01 { n += 1; } store(\"b\", b.scroll(vec2(0, pixel)) + n); b";
    for size in [(1500, 1), (1, 1500), (31, 47), (45, 33), (3, 2)] {
        assert_draws(&mut engine, "vec4(uv, uv.yx * 2)", size);
        assert_draws(&mut engine, TRAIL, size);
    }
    assert_draws(&mut engine, looping, (9, 8));
    assert_draws(&mut engine, &with_table(500), (45, 33));
}

#[test]
fn eight_buffers_and_the_previous_picture_need_no_binding_each() {
    let _lock = lock_gpu();
    let Some(gpu) = small_gpu() else { return };
    let mut script = String::from("let last = previous().g;");
    for n in 0..8 {
        let rows = 14 + n;
        script += &format!(
            "let b = buffer(\"b{n}\", x + {n} * y, #{{ rows: {rows} }}); store(\"b{n}\", b + last); last += b / 9;"
        );
    }
    script += "vec3(x, last, y)";
    assert_draws(&mut engine_on(gpu, EngineChoice::Gpu), &script, (20, 20));
}

#[test]
fn a_scene_that_the_adapter_cannot_hold_is_refused_or_left_to_the_cpu_and_the_next_is_drawn() {
    let _lock = lock_gpu();
    let buffers = DrawError::TexturesExceedAdapter { mib: 1, limit: 0 };
    for choice in [EngineChoice::Gpu, EngineChoice::Auto] {
        let Some(gpu) = small_gpu() else { return };
        let mut engine = engine_on(gpu, choice);
        for (script, error) in [(TRAIL, &buffers), (&with_table(900), &DrawError::TooLarge)] {
            if choice == EngineChoice::Gpu {
                assert_eq!(render(&mut engine, script, (50, 39)), Err(error.clone()));
            } else {
                assert_draws(&mut engine, script, (50, 39));
                assert_eq!(engine.take_fallback_reasons(), std::slice::from_ref(error));
                assert!(!engine.gpu_is_pending());
            }
            let smaller = start(TRAIL, (20, 20)).0.whole();
            assert_eq!(engine.select_when_ready(&smaller), Ok(EngineKind::Gpu));
            assert_draws(&mut engine, TRAIL, (20, 20));
        }
    }
}

#[test]
fn a_large_step_shows_progress_and_can_be_cancelled_between_its_bands() {
    let _lock = lock_gpu();
    let Some(mut gpu) = small_gpu() else { return };
    let (job, calls) = (start(TRAIL, (30, 50)).0.whole(), Cell::new(0));
    let stepped = gpu.step(&job, &[Step::simultaneous(0.1, &[0])], &|| {
        calls.set(calls.get() + 1);
        job.cancel.cancel();
    });
    assert!(matches!(stepped, Err(DrawError::Cancelled(_))));
    assert_eq!(calls.get(), 1);
}

#[test]
fn loops_that_a_driver_ends_early_never_give_a_wrong_picture() {
    let _lock = lock_gpu();
    let Some(gpu) = start_gpu() else { return };
    let mut engine = engine_on(gpu, EngineChoice::Gpu);
    // No pixel passes our own limit. But a kernel has a loop too, and neighbours loop one after another.
    for script in [
        "let s = 0; for i in 0..3000 { s += cellular(vec3(pos, i), #{ feature: \"id\" }); if s > 9000 + x { break; } } s",
        "let s = 0; for k in 0..8 { let i = 0; while floor(x) == k && i < 12000 + y { i += 1; } s += i; if s > 1e6 { break; } } s",
    ] {
        if render(&mut engine, script, (8, 1)) != Err(DrawError::LoopsExceedAdapter) {
            assert_draws(&mut engine, script, (8, 1));
        }
    }
}

#[test]
fn a_shader_leaves_fast_math_no_test_for_nan_to_remove() {
    let script = "let v = sqrt(x - 1) + log(y) + sin(x) ** atan(x, y) + previous().r;
        select(v != v, 1, 0) + select(v >= v, 2, 0)";
    let source = Shader::new(&scene(script).picture.unwrap()).unwrap().source;
    let words: Vec<&str> = source.split([' ', '(', ')']).collect();
    let compares_with_itself =
        |it: &[&str]| it[0].starts_with('v') && it[0] == it[2] && ["==", "<="].contains(&it[1]);
    assert!(!words.windows(3).any(compares_with_itself), "{source}");
    assert!(!words.contains(&"from_bits"), "NaN is a float constant");
}
