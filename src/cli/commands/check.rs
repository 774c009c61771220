//! `fbmtui check SCENE...`

use crate::cli::args;
use crate::cli::load::load;
use crate::cli::report::{Done, Failure, say, warn};
use crate::engine::{Cpu, DrawError, Engine, EngineChoice, EngineKind, Simulation, Still};
use crate::picture::{Planes, Size};
use crate::scene::{DrawReport, Scene};
use crate::text::printable;

const STEPS: f64 = 4.0;

pub fn run(args: &args::Check) -> Done {
    let mut worst = 0;
    for name in &args.scenes {
        match load(name, &args.set) {
            Ok((origin, scene)) => {
                scene
                    .warnings_about(try_out(&scene).unwrap_or_default())
                    .into_iter()
                    .for_each(warn);
                // The verdict is in the exit code, even if nobody reads this.
                say(printable(&format!("{}: ok", origin.name()))).ok();
            }
            Err(failure) => worst = worst.max(failure.report()),
        }
    }
    if worst == 0 {
        Ok(())
    } else {
        Err(Failure::Quiet(worst))
    }
}

/// Only drawing shows whether a loop ends or a buffer spoils, so a few pixels are drawn, after a few steps.
fn try_out(scene: &Scene) -> Result<DrawReport, DrawError> {
    let program = scene
        .picture
        .clone()
        .filter(|program| program.graph.has_loops());
    let fastest = scene
        .buffers
        .iter()
        .map(|plan| plan.spec.rate)
        .reduce(f64::max);
    let mut still = Still::new(
        program.unwrap_or_default(),
        Size {
            width: 16,
            height: 9,
        },
        fastest.map_or(0.0, |rate| STEPS / rate),
    );
    let (mut engine, mut simulation) = (
        Engine::start(EngineChoice::Cpu, Cpu::default()),
        Simulation::default(),
    );
    simulation.bring(&mut still, &scene.buffers, (&mut engine, EngineKind::Cpu))?;
    Ok(engine
        .draw(EngineKind::Cpu, &still.whole(), &mut Planes::default())?
        .or(simulation.snapshot().drawn))
}
