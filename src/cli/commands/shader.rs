//! `fbmtui shader SCENE`

use crate::cli::args;
use crate::cli::load::load;
use crate::cli::report::{CommandResult, Failure, eprint, print, with_program_name};
use crate::engine::export;

pub fn run(args: &args::Shader) -> CommandResult {
    let (origin, scene) = load(&args.scene, &args.set.settings(&[]))?;
    let problem = match scene.picture {
        None => "has only plots, and a shader needs a picture",
        Some(picture) if picture.dependencies().buffers => {
            "reads buffers, and a single shader remembers nothing from one frame to the next"
        }
        Some(picture) if picture.dependencies().images => {
            "reads an image, which the text of a shader cannot hold"
        }
        Some(picture) => {
            if let Some((_, iterations)) = picture.with_constant_table().inexact_loop() {
                eprint(with_program_name(&format!(
                    "warning: in the shader, a loop's counters go on in single precision after {iterations} iterations"
                )));
            }
            if picture.dependencies().drag {
                eprint(with_program_name(
                    "warning: in the shader, the pointer's button is never pressed",
                ));
            }
            return print(export(&picture, args.lang)?.trim_end());
        }
    };
    Err(Failure::Runtime(format!("{} {problem}", origin.name())))
}
