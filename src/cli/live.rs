//! `fbmtui [SCENE]`

use std::io::{self, IsTerminal};

use super::{Done, Failure, args};
use crate::app::{self, Ending};
use crate::document::{Document, Origin};
use crate::engine::{Choice, Gpu};
use crate::script;
use crate::system::{Cancel, Capture, reporting_panics};
use crate::term::{self, Tolerance, Wishes};

pub fn run(args: args::Live) -> Done {
    let document = Document::open(Origin::find(&args.scene))?;
    let settings = args.set.settings();
    // A broken script is no reason to stop: the app opens on its error.
    if !settings.is_empty()
        && let Ok(scene) = script::run(&document.source(), &settings, &Cancel::default()).scene
    {
        args.set.check(&scene)?;
    }
    if let Some((stream, _)) = [("output", io::stdout().is_terminal()), ("input", io::stdin().is_terminal())]
        .iter()
        .find(|(_, is)| !is)
    {
        return Err(Failure::Usage(format!(
            "standard {stream} is not a terminal; use `ssh -t`, or `fbmtui render` to write a file"
        )));
    }
    let gpu = (args.engine == Choice::Gpu).then(|| Capture::quietly(Gpu::start)).transpose()?;
    let options = app::Options {
        document,
        settings,
        gpu,
        time: args.viewpoint.time,
        view: args.viewpoint.view(),
        engine: args.engine,
        samples: args.samples,
        paused: args.paused,
        panels: !args.no_panels,
    };
    let terminal = term::Options {
        wishes: Wishes { color: args.color, glyphs: args.glyphs },
        tolerance: Tolerance(args.tolerance as u8),
        bandwidth: args.bandwidth,
        fps: args.fps,
    };
    match reporting_panics(|| app::run(options, terminal)) {
        Ok(Ending::Quit) => Ok(()),
        Ok(Ending::Signal(signal)) => Err(Failure::by_signal(signal)),
        Ok(Ending::Failed(reason)) | Err(reason) => Err(Failure::Work(reason)),
    }
}
