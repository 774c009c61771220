//! `fbmtui bench SCENE`

use std::time::{Duration, Instant};

use crate::cli::args;
use crate::cli::load::{load, start_engine};
use crate::cli::report::{CommandResult, Failure, print};
use crate::engine::{self, Cpu, DrawError, Engine, EngineChoice, EngineKind, Simulation, Still};
use crate::picture::Planes;
use crate::scene::Scene;

const MEASURE_FOR: Duration = Duration::from_secs(1);

pub fn run(args: &args::Bench) -> CommandResult {
    let (_, scene) = load(&args.scene, &args.set.settings(&args.images))?;
    let curves: Vec<_> = scene.curves().into_iter().map(|(_, node)| node).collect();
    let plots = || scene.program(&curves);
    let still = Still::new(scene.picture.clone().unwrap_or_else(plots), args.size, 0.0);
    if let Some(count) = args.threads {
        engine::set_threads(count);
        if engine::threads() < count {
            let message = format!("cannot start the threads: the system allows fewer than {count}");
            return Err(Failure::Runtime(message));
        }
    }
    for (name, choice) in [("cpu", EngineChoice::Cpu), ("gpu", EngineChoice::Gpu)] {
        let measures_all = args.engine == EngineChoice::Auto;
        if !measures_all && args.engine != choice {
            continue;
        }
        let engine = start_engine(choice, Cpu::default());
        match engine.and_then(|engine| measure(engine, &scene, still.clone())) {
            Ok(speed) if speed < 1.0 => print(format!("{name}: {speed:.3} Mpixel/s"))?,
            Ok(speed) => print(format!("{name}: {speed:.1} Mpixel/s"))?,
            Err(error) if measures_all => print(format!("{name}: unavailable ({error})"))?,
            Err(error) => return Err(error.into()),
        }
    }
    Ok(())
}

/// Returns the megapixels a second of the median frame. Nothing is reused between frames. The first
/// frame may compile a shader, so it does not count. Each frame includes stepping the buffers by a
/// thirtieth of a second.
fn measure(mut engine: Engine, scene: &Scene, mut still: Still) -> Result<f64, DrawError> {
    let mut simulation = Simulation::default();
    simulation.prepare_frame(&mut still, &scene.buffers, (&mut engine, EngineKind::Cpu))?;
    let kind = engine.select_when_ready(&still.whole())?;
    let mut planes = Planes::default();
    let mut frames: Vec<Duration> = Vec::new();
    while frames.len() < 4
        || frames[1..].iter().sum::<Duration>() < MEASURE_FOR && frames.len() < 2000
    {
        let started = Instant::now();
        still.inputs.time += 1.0 / 30.0;
        simulation.prepare_frame(&mut still, &scene.buffers, (&mut engine, kind))?;
        for rows in still.rows_in_bands() {
            engine.draw(kind, &still.job(rows), &mut planes)?;
        }
        frames.push(started.elapsed());
    }
    frames[1..].sort();
    Ok(still.size.area() as f64 / frames[frames.len().div_ceil(2)].as_secs_f64() / 1e6)
}
