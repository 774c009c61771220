//! `fbmtui check SCENE...`

use crate::cli::args;
use crate::cli::load::load;
use crate::cli::report::{CommandResult, Failure, eprint, print};
use crate::engine::{Cpu, DrawError, Engine, EngineChoice, EngineKind, Simulation, Still};
use crate::picture::{Planes, Size};
use crate::scene::{DrawReport, Scene};
use crate::text::printable;

/// The fastest buffer takes this many steps before the trial picture is drawn.
const STEPS: f64 = 4.0;

pub fn run(args: &args::Check) -> CommandResult {
    let mut worst = 0;
    for name in &args.scenes {
        match load(name, &args.set) {
            Ok((origin, scene)) => {
                let drawn = trial_draw(&scene).unwrap_or_default();
                scene.warnings_about(drawn).iter().for_each(eprint);
                // The exit code holds the verdict, so a failure to print it does not matter.
                print(printable(&format!("{}: ok", origin.name()))).ok();
            }
            Err(failure) => worst = worst.max(failure.report()),
        }
    }
    match worst {
        0 => Ok(()),
        code => Err(Failure::Exit(code)),
    }
}

/// Draws a few pixels, because only drawing shows whether a loop ends and a buffer stays finite.
fn trial_draw(scene: &Scene) -> Result<DrawReport, DrawError> {
    let picture = scene.picture.clone();
    let program = picture.filter(|program| program.graph.has_loops());
    let rates = scene.buffers.iter().map(|plan| plan.spec.rate);
    let time = rates.reduce(f64::max).map_or(0.0, |rate| STEPS / rate);
    let mut still = Still::new(program.unwrap_or_default(), Size::new(16, 9), time);
    let mut engine = Engine::start(EngineChoice::Cpu, Cpu::default());
    let mut simulation = Simulation::default();
    simulation.prepare_frame(&mut still, &scene.buffers, (&mut engine, EngineKind::Cpu))?;
    let drawn = engine.draw(EngineKind::Cpu, &still.whole(), &mut Planes::default())?;
    Ok(drawn.or(simulation.snapshot().report))
}
