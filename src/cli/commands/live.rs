//! `fbmtui [SCENE]`

use std::io::{self, IsTerminal};
use std::sync::mpsc::channel;
use std::thread;
use std::time::Duration;

use crate::app::{self, Ending};
use crate::cli::args;
use crate::cli::load::{check_settings, start_engine_with};
use crate::cli::report::{Done, Failure, signed, warn};
use crate::document::drafts::Drafts;
use crate::document::{Document, Origin};
use crate::engine::{Cpu, Engine, EngineChoice};
use crate::script;
use crate::system::{Cancel, reporting_panics, variable};
use crate::term::{self, Overrides, PixelChoice, Tolerance};
use crate::text::printable;

/// The terminal is given up when it has taken no line for this long.
const STALLED: Duration = Duration::from_secs(3);

pub fn run(args: args::Live) -> Done {
    let pixels = args.pixels.map_or_else(pixels_from_environment, Ok)?;
    let document = Document::open(Origin::find(&args.scene))?;
    let settings = args.set.settings();
    // A broken script is no reason to stop: the app opens on its error.
    if !settings.is_empty()
        && let Ok(scene) = script::run(&document.source(), &settings, &Cancel::default()).scene
    {
        check_settings(&args.set, &scene)?;
    }
    if let Some((stream, _)) = [
        ("output", io::stdout().is_terminal()),
        ("input", io::stdin().is_terminal()),
    ]
    .iter()
    .find(|(_, is)| !is)
    {
        return Err(Failure::Usage(format!(
            "standard {stream} is not a terminal; use `ssh -t`, or `fbmtui render` to write a file"
        )));
    }
    let cpu = Cpu::default().with_memory();
    // Started only once the terminal is ours, a driver's chatter goes to the log.
    let start_engine: Box<dyn FnOnce() -> Engine> = if args.engine == EngineChoice::Gpu {
        let started = start_engine_with(EngineChoice::Gpu, cpu)?;
        Box::new(|| started)
    } else {
        Box::new(move || Engine::start(args.engine, cpu))
    };
    let options = app::Options {
        document,
        drafts: Drafts::of_user(),
        settings,
        time: args.viewpoint.time,
        view: args.viewpoint.view(),
        start_engine,
        samples: args.samples,
        paused: args.paused,
        panels: !args.no_panels,
    };
    let terminal = term::Options {
        overrides: Overrides {
            color: args.color,
            glyphs: args.glyphs,
            pixels,
        },
        tolerance: Tolerance(args.tolerance as u8),
        bandwidth: args.bandwidth,
        fps: args.fps,
    };
    let (ending, farewell) =
        reporting_panics(|| app::run(options, terminal)).map_err(Failure::Work)?;
    say_in_parting(
        farewell
            .iter()
            .flat_map(|text| text.lines())
            .map(printable)
            .collect(),
    );
    match ending {
        Ending::Quit => Ok(()),
        Ending::Signal(signal) => Err(Failure::by_signal(signal)),
        Ending::Failed(reason) => {
            say_in_parting(vec![signed(&reason)]);
            Err(Failure::Quiet(1))
        }
    }
}

fn pixels_from_environment() -> Result<PixelChoice, Failure> {
    let name = variable("FBMTUI_PIXELS");
    PixelChoice::named(if name.is_empty() { "off" } else { &name }).ok_or_else(|| {
        Failure::Usage(format!(
            "FBMTUI_PIXELS is `{name}`, and must be one of: {}",
            PixelChoice::ALL.map(PixelChoice::name).join(", ")
        ))
    })
}

/// A write to a stalled link never returns, and the program must still end.
fn say_in_parting(lines: Vec<String>) {
    let (written, progress) = channel();
    thread::spawn(move || {
        for line in lines {
            warn(line);
            written.send(()).ok();
        }
    });
    while progress.recv_timeout(STALLED).is_ok() {}
}
