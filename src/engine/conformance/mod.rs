//! One suite for every engine: each instruction set that this processor has, interpreted and compiled,
//! and wgpu, against the reference interpreter.

mod cache;
mod fallback;
mod integers;
mod jit;
mod operations;
mod scripts;
mod shortcuts;
mod textures;

use std::cell::RefCell;
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::cpu::Tiering;
use super::gpu::{Gpu, GpuThread};
use super::{
    Cpu, DrawError, Engine, EngineChoice, EngineKind, InstructionSet, Job, Simulation, Still,
};
use crate::document::bundled;
use crate::field::{Inputs, Program, Reference};
use crate::picture::{Grid, Planes, Size};
use crate::script::tests::scene;
use crate::system::Cancel;

/// Opens a new device. Without an adapter it says so, past the test harness's capture, or fails if
/// `FBMTUI_REQUIRE_GPU` is set.
pub fn start_gpu() -> Option<Gpu> {
    let gpu = Gpu::start();
    if let Err(error) = &gpu {
        assert!(std::env::var_os("FBMTUI_REQUIRE_GPU").is_none(), "{error}");
        writeln!(
            std::io::stderr(),
            "SKIPPED the parts of the tests that need wgpu: {error}"
        )
        .unwrap();
    }
    gpu.ok()
}

/// Not every driver is safe to start from several threads at once, so a test holds this lock while
/// it uses wgpu. The lock also keeps the engine that [`on_every_engine`] shares between tests.
pub fn lock_gpu() -> MutexGuard<'static, Option<Engine>> {
    static SHARED: Mutex<Option<Engine>> = Mutex::new(None);
    SHARED.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn engine_on(gpu: Gpu, choice: EngineChoice) -> Engine {
    Engine::with_gpu(choice, GpuThread::spawn(|| Ok(gpu), Duration::MAX))
}

fn drawn(engine: &mut Engine, job: &Job) -> Result<Planes, DrawError> {
    let (kind, mut planes) = (engine.select_when_ready(job)?, Planes::default());
    engine.draw(kind, job, &mut planes).map(|_| planes)
}

thread_local! {
    /// A test keeps its engines from call to call, so that it would see what one draw leaves behind.
    static CPUS: RefCell<Vec<(String, Engine)>> = RefCell::new(start_cpus());
}

/// The interpreter on each instruction set, and machine code on those that have it.
fn start_cpus() -> Vec<(String, Engine)> {
    let mut engines = Vec::new();
    for set in InstructionSet::available() {
        let compiled = set.jit().ok().map(|_| Tiering::Compiled);
        for tiering in [Tiering::Interpreted].into_iter().chain(compiled) {
            let engine =
                Engine::start(EngineChoice::Cpu, Cpu::new(set, true).with_tiering(tiering));
            engines.push((format!("{}, {tiering:?}", set.name()), engine));
        }
    }
    engines
}

/// Calls `check` with each engine and its name. wgpu comes last, if there is an adapter. It is
/// locked only for its own call, so that other tests can use it meanwhile.
pub fn on_every_engine(mut check: impl FnMut(&str, &mut Engine)) {
    static HAS_NO_ADAPTER: AtomicBool = AtomicBool::new(false);
    CPUS.with_borrow_mut(|cpus| cpus.iter_mut().for_each(|(name, cpu)| check(name, cpu)));
    let mut shared = lock_gpu();
    if HAS_NO_ADAPTER.load(Ordering::Relaxed) {
        return;
    }
    // A check that fails may have broken the engine, so it is put back only after one that passes.
    match shared
        .take()
        .or_else(|| Some(engine_on(start_gpu()?, EngineChoice::Gpu)))
    {
        Some(mut engine) => {
            check("wgpu", &mut engine);
            *shared = Some(engine);
        }
        None => HAS_NO_ADAPTER.store(true, Ordering::Relaxed),
    }
}

/// Calls `judge` with each engine's name, its values, and the reference's.
fn compare(job: &Job, judge: impl Fn(&str, &[f32], &[f32])) {
    let positions = job
        .grid
        .ys
        .iter()
        .flat_map(|&y| job.grid.xs.iter().map(move |&x| [x, y]));
    let mut reference = Reference::new(&job.program, job.inputs).with_textures(job.textures());
    let points: Vec<Vec<f32>> = positions.map(|at| reference.at(at)).collect();
    let expected: Vec<f32> = (0..job.program.outputs.len())
        .flat_map(|channel| points.iter().map(move |point| point[channel]))
        .collect();
    on_every_engine(|name, engine| {
        let planes = drawn(engine, job).unwrap();
        assert_eq!(planes.planes.concat().len(), expected.len());
        judge(name, &planes.planes.concat(), &expected);
    });
}

fn assert_agree(label: &str, job: &Job, tolerance: f32) {
    compare(job, |engine, found, expected| {
        let (width, area) = (job.grid.xs.len(), job.grid.size().area());
        let wrong: Vec<String> = (0..found.len())
            .filter(|&at| !agrees(found[at], expected[at], tolerance))
            .map(|at| {
                format!(
                    "({:?}, {:?}) gave {}, not {}",
                    job.grid.xs[at % width],
                    job.grid.ys[at % area / width],
                    found[at],
                    expected[at]
                )
            })
            .collect();
        assert!(
            wrong.is_empty(),
            "{label} on {engine}, {} wrong: {:#?}",
            wrong.len(),
            &wrong[..wrong.len().min(12)]
        );
    });
}

fn agrees(found: f32, expected: f32, tolerance: f32) -> bool {
    found == expected
        || found.is_nan() && expected.is_nan()
        || (found - expected).abs() <= tolerance * expected.abs().clamp(1.0, f32::MAX)
}

fn over(values: &[f32], program: Arc<Program>) -> Job {
    let grid = Grid {
        xs: values.into(),
        ys: values.into(),
    };
    Job {
        program,
        inputs: Inputs::at(1.5),
        grid,
        buffers: Vec::new(),
        cancel: Cancel::default(),
    }
}

/// Which NaN an operation gives may hang on the order of its operands, so they all count as one.
fn bits(drawn: &Planes) -> Vec<Option<u32>> {
    let values = drawn.planes.iter().flatten();
    values
        .map(|value| (!value.is_nan()).then(|| value.to_bits()))
        .collect()
}

/// The picture of each bundled scene, and a step of each of its buffers.
fn bundled_jobs() -> Vec<(&'static str, Job)> {
    let (width, height, mut jobs) = (80, 45, Vec::new());
    for bundled in bundled::ALL {
        let scene = scene(bundled.text);
        let curves: Vec<_> = scene.curves().into_iter().map(|(_, node)| node).collect();
        let plots = || scene.program(&curves);
        let program = scene.picture.clone().unwrap_or_else(plots);
        let time = if scene.buffers.is_empty() { 3.7 } else { 0.2 };
        let mut still = Still::new(program, Size { width, height }, time);
        let cpu = &mut Engine::start(EngineChoice::Cpu, Cpu::default());
        Simulation::default()
            .prepare_frame(&mut still, &scene.buffers, (cpu, EngineKind::Cpu))
            .unwrap();
        for job in still.whole().with_buffer_jobs() {
            jobs.push((bundled.name, job.subsampled(width, height)));
        }
    }
    jobs
}
