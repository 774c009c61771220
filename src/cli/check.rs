//! `fbmtui check SCENE...`

use super::args;
use super::load::load;
use super::report::{Done, Failure, say, warn};
use crate::engine::{Cpu, Still};
use crate::field::Inputs;
use crate::picture::{Planes, Size, View};
use crate::script::{Diagnostic, Scene};
use crate::system::Cancel;
use crate::words::printable;

pub fn run(args: &args::Check) -> Done {
    let mut worst = 0;
    for name in &args.scenes {
        match load(name, &args.set) {
            Ok((origin, scene)) => {
                endless_loop(&scene).into_iter().for_each(warn);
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

/// Only drawing shows whether a loop ends, so a few pixels are drawn.
fn endless_loop(scene: &Scene) -> Option<&Diagnostic> {
    let size = Size {
        width: 16,
        height: 9,
    };
    let program = scene
        .picture
        .clone()
        .filter(|program| program.graph.has_loops())?;
    let still = Still {
        program,
        inputs: Inputs::at(0.0, size.aspect(), None),
        size,
        view: View::default(),
        samples: 1,
        cancel: Cancel::default(),
    };
    scene.ran_out_at(
        Cpu::default()
            .draw(&still.whole(), &mut Planes::default())
            .ok()?
            .ran_out?,
    )
}
