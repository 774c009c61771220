//! `fbmtui bench SCENE`

use std::time::{Duration, Instant};

use crate::cli::args;
use crate::cli::load::{load, start_engine};
use crate::cli::report::{Done, Failure, say};
use crate::engine::{self, DrawError, Engine, EngineChoice, EngineKind, Simulation, Still};
use crate::picture::Planes;
use crate::scene::Scene;

const MEASURE_FOR: Duration = Duration::from_secs(1);

pub fn run(args: &args::Bench) -> Done {
    let (_, scene) = load(&args.scene, &args.set)?;
    let plots = || {
        scene.program(
            &scene
                .curves()
                .into_iter()
                .map(|(_, node)| node)
                .collect::<Vec<_>>(),
        )
    };
    let still = Still::new(scene.picture.clone().unwrap_or_else(plots), args.size, 0.0);
    if let Some(count) = args.threads {
        engine::set_threads(count)
            .map_err(|error| Failure::Work(format!("cannot start the threads: {error}")))?;
    }
    for (name, choice) in [("cpu", EngineChoice::Cpu), ("gpu", EngineChoice::Gpu)] {
        if args.engine == EngineChoice::Auto || args.engine == choice {
            match start_engine(choice).and_then(|engine| measure(engine, &scene, still.clone())) {
                Ok(speed) => say(format!(
                    "{name}: {speed:.0$} Mpixel/s",
                    if speed < 1.0 { 3 } else { 1 }
                ))?,
                Err(error) if args.engine == EngineChoice::Auto => {
                    say(format!("{name}: unavailable ({error})"))?
                }
                Err(error) => return Err(error.into()),
            }
        }
    }
    Ok(())
}

/// Megapixels a second in the median frame. Nothing is reused between frames, and the first,
/// which may compile a shader, is not counted. A frame takes in a thirtieth of a second of steps.
fn measure(mut engine: Engine, scene: &Scene, mut still: Still) -> Result<f64, DrawError> {
    let mut simulation = Simulation::default();
    simulation.bring(&mut still, &scene.buffers, (&mut engine, EngineKind::Cpu))?;
    let side = engine.select_when_ready(&still.whole())?;
    let mut planes = Planes::default();
    let mut frames: Vec<Duration> = Vec::new();
    while frames.len() < 4
        || frames[1..].iter().sum::<Duration>() < MEASURE_FOR && frames.len() < 2000
    {
        let started = Instant::now();
        still.inputs.time += 1.0 / 30.0;
        simulation.bring(&mut still, &scene.buffers, (&mut engine, side))?;
        still
            .rows_in_bands()
            .try_for_each(|rows| engine.draw(side, &still.job(rows), &mut planes).map(drop))?;
        frames.push(started.elapsed());
    }
    frames[1..].sort();
    Ok(still.size.area() as f64 / frames[frames.len().div_ceil(2)].as_secs_f64() / 1e6)
}
