//! One suite for every engine: each instruction set here, and wgpu, against the reference.

mod cache;
mod fallback;
mod operations;
mod scripts;
mod shortcuts;

use std::io::Write;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::gpu::{Gpu, GpuThread};
use super::{Cpu, DrawError, Engine, EngineChoice, InstructionSet, Job};
use crate::field::{Inputs, Program, Reference};
use crate::picture::{Grid, Planes};
use crate::script::tests::on_cpu;
use crate::system::Cancel;

/// Without an adapter, says so past the test harness's capture, or fails if one is required.
pub fn start_gpu() -> Option<Gpu> {
    let gpu = Gpu::start();
    if let Err(error) = &gpu {
        assert!(std::env::var_os("FBMTUI_REQUIRE_GPU").is_none(), "{error}");
        writeln!(
            std::io::stderr(),
            "SKIPPED the wgpu part of {}: {error}",
            std::thread::current().name().unwrap_or("a test")
        )
        .unwrap();
    }
    gpu.ok()
}

/// Drivers are not all safe to start from several threads at once.
pub fn gpu_turn() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn engine_on(gpu: Gpu, choice: EngineChoice) -> Engine {
    Engine::with_gpu(choice, GpuThread::spawn(|| Ok(gpu), Duration::MAX))
}

fn drawn(engine: &mut Engine, job: &Job) -> Result<Planes, DrawError> {
    let (kind, mut planes) = (engine.select_when_ready(job)?, Planes::default());
    engine.draw(kind, job, &mut planes).map(|_| planes)
}

pub struct Engines(
    pub Vec<(&'static str, Engine)>,
    #[expect(dead_code, reason = "held to keep the turn")] MutexGuard<'static, ()>,
);

impl Engines {
    pub fn all() -> Self {
        let turn = gpu_turn();
        let cpu = |set: InstructionSet| {
            (
                set.name(),
                Engine::start(EngineChoice::Cpu, Cpu::new(set, true)),
            )
        };
        let cpus = InstructionSet::available().into_iter().map(cpu);
        Self(
            cpus.chain(start_gpu().map(|gpu| ("wgpu", engine_on(gpu, EngineChoice::Gpu))))
                .collect(),
            turn,
        )
    }

    /// Calls `judge` with each engine's name, its values, and the reference's.
    fn compare(&mut self, job: &Job, judge: impl Fn(&str, &[f32], &[f32])) {
        let positions = job
            .grid
            .ys
            .iter()
            .flat_map(|&y| job.grid.xs.iter().map(move |&x| [x, y]));
        // The reference has no buffers; their reads are tested with the simulations.
        let expected: Vec<f32> = if job.program.dependencies().buffers {
            on_cpu(job).planes.concat()
        } else {
            let mut reference = Reference::new(&job.program, job.inputs);
            let points: Vec<Vec<f32>> = positions.map(|position| reference.at(position)).collect();
            (0..job.program.outputs.len())
                .flat_map(|channel| points.iter().map(move |point| point[channel]))
                .collect()
        };
        for (name, engine) in &mut self.0 {
            let planes = drawn(engine, job).unwrap();
            assert_eq!(planes.planes.concat().len(), expected.len());
            judge(name, &planes.planes.concat(), &expected);
        }
    }

    fn assert_agree(&mut self, label: &str, job: &Job, tolerance: f32) {
        self.compare(job, |engine, found, expected| {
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
        inputs: Inputs::at(1.5, 1.0, None),
        grid,
        buffers: Vec::new(),
        cancel: Cancel::default(),
    }
}
