//! `fbmtui shader SCENE`

use crate::cli::args;
use crate::cli::load::load;
use crate::cli::report::{Done, Failure, say};
use crate::engine::export;

pub fn run(args: &args::Shader) -> Done {
    let (origin, scene) = load(&args.scene, &args.set)?;
    let picture = scene.picture.ok_or_else(|| {
        Failure::Work(format!(
            "{} has only plots, and a shader needs a picture",
            origin.name()
        ))
    })?;
    if picture.dependencies().buffers {
        return Err(Failure::Work(format!(
            "{} reads buffers, and a single shader remembers nothing from one frame to the next",
            origin.name()
        )));
    }
    say(export(&picture, args.lang)?.trim_end())
}
