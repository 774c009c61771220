//! What the commands that run a scene share.

use std::path::Path;

use super::args::Set;
use super::report::{Done, Failure, warn};
use crate::document::{Document, Origin};
use crate::engine::{Cpu, DrawError, Engine, EngineChoice};
use crate::scene::Scene;
use crate::script;
use crate::system::{Cancel, Capture};
use crate::text::printable;

/// Reads and runs a scene, passing on what it prints.
pub fn load(name: &Path, set: &Set) -> Result<(Origin, Scene), Failure> {
    let document = Document::open(Origin::find(name))?;
    let outcome = script::run(&document.source(), &set.settings(), &Cancel::default());
    outcome.log.iter().for_each(|line| warn(printable(line)));
    let scene = outcome.scene?;
    scene.warnings.iter().for_each(warn);
    check_settings(set, &scene)?;
    Ok((document.origin, scene))
}

pub fn check_settings(set: &Set, scene: &Scene) -> Done {
    set.settings()
        .check(&scene.params)
        .map_err(|error| Failure::Usage(error.to_string()))
}

pub fn start_engine(choice: EngineChoice) -> Result<Engine, DrawError> {
    start_engine_with(choice, Cpu::default())
}

/// Waits for the adapter, with what its driver prints thrown away.
pub fn start_engine_with(choice: EngineChoice, cpu: Cpu) -> Result<Engine, DrawError> {
    Capture::quietly(|| {
        let mut engine = Engine::start(choice, cpu);
        engine.wait_for_adapter().map(|()| engine)
    })
}
