//! Loading a scene and starting an engine, for the commands that need them.

use std::path::Path;

use super::report::{CommandResult, Failure, eprint};
use crate::document::{Document, Origin};
use crate::engine::{Cpu, DrawError, Engine, EngineChoice};
use crate::field::RollingForSize;
use crate::language::Language;
use crate::scene::{Diagnostic, Scene, Settings};
use crate::system::{Cancel, Capture};
use crate::text::printable;

/// Reads and runs a scene. Its warnings and what it prints go to standard error.
pub fn load(name: &Path, settings: &Settings) -> Result<(Origin, Scene), Failure> {
    load_for(name, settings, true, RollingForSize::Allowed)
}

/// This is like [`load`], but without `as_colors` it keeps quiet about how the picture looks.
pub fn load_for(
    name: &Path,
    settings: &Settings,
    as_colors: bool,
    rolling: RollingForSize,
) -> Result<(Origin, Scene), Failure> {
    let document = Document::open(Origin::find(name))?;
    let (source, cancel) = (document.source(), Cancel::default());
    let outcome = (Language::of(&source.origin).run_with)(&source, settings, &cancel, rolling);
    outcome.log.iter().for_each(|line| eprint(printable(line)));
    let scene = outcome.scene?;
    let applies = |warning: &&Diagnostic| as_colors || !warning.is_about_colors;
    scene.warnings.iter().filter(applies).for_each(eprint);
    check_settings(settings, &scene)?;
    Ok((document.origin, scene))
}

pub fn check_settings(settings: &Settings, scene: &Scene) -> CommandResult {
    let checked = settings.check(&scene.params);
    checked.map_err(|error| Failure::Usage(error.to_string()))
}

/// Waits for the adapter, and discards what its driver prints meanwhile.
pub fn start_engine(choice: EngineChoice, cpu: Cpu) -> Result<Engine, DrawError> {
    Capture::quietly(|| {
        let mut engine = Engine::start(choice, cpu);
        engine.wait_for_adapter().map(|()| engine)
    })
}
