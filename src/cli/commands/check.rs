//! `fbmtui check SCENE...`

use std::path::PathBuf;

use crate::cli::args;
use crate::cli::load::load;
use crate::cli::report::{CommandResult, Failure, eprint, print};
use crate::document::{is_json, is_shader};
use crate::engine::{Cpu, DrawError, Engine, EngineChoice, EngineKind, Simulation, Still};
use crate::images::is_image_name;
use crate::picture::{Planes, Size};
use crate::scene::{DrawReport, Scene};
use crate::text::printable;

/// The fastest buffer takes this many steps before the trial picture is drawn.
const STEPS: f64 = 4.0;

pub fn run(args: &args::Check) -> CommandResult {
    // A script may have any name, so only what follows a shader can be an image.
    let is_image = |path: &&PathBuf| is_image_name(path);
    let count = args.scenes.len() - args.scenes.iter().rev().take_while(is_image).count();
    let takes_images = args.scenes[..count]
        .last()
        .is_some_and(|it| is_shader(it) || is_json(it));
    let (scenes, images) = args.scenes.split_at(if takes_images {
        count
    } else {
        args.scenes.len()
    });
    let (settings, mut worst) = (args.set.settings(images), 0);
    for name in scenes {
        match load(name, &settings) {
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
