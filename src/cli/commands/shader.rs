//! `fbmtui shader SCENE`

use crate::cli::args;
use crate::cli::load::load;
use crate::cli::report::{CommandResult, Failure, print};
use crate::engine::export;

pub fn run(args: &args::Shader) -> CommandResult {
    let (origin, scene) = load(&args.scene, &args.set)?;
    let problem = match scene.picture {
        None => "has only plots, and a shader needs a picture",
        Some(picture) if picture.dependencies().buffers => {
            "reads buffers, and a single shader remembers nothing from one frame to the next"
        }
        Some(picture) => return print(export(&picture, args.lang)?.trim_end()),
    };
    Err(Failure::Runtime(format!("{} {problem}", origin.name())))
}
