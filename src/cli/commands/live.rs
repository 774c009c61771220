//! `fbmtui [SCENE]`

use std::io::{self, IsTerminal};
use std::sync::mpsc::channel;
use std::thread;
use std::time::Duration;

use crate::app::{self, Ending};
use crate::cli::args;
use crate::cli::load::{check_settings, start_engine};
use crate::cli::report::{CommandResult, Failure, eprint, with_program_name};
use crate::control::{LineInput, OscListener, Sources};
use crate::document::drafts::Drafts;
use crate::document::{Document, Origin};
use crate::engine::{Cpu, Engine, EngineChoice};
use crate::language;
use crate::system::{Cancel, device, reporting_panics, variable};
use crate::term::{self, Overrides, PixelMode, Tolerance};
use crate::text::printable;

/// The last messages are abandoned if the terminal accepts no line for this long.
const WRITE_TIMEOUT: Duration = Duration::from_secs(3);
/// Loading a driver keeps a core busy, so it waits until the first picture is likely to be out.
const WGPU_DELAY: Duration = Duration::from_millis(100);

pub fn run(args: args::Live) -> CommandResult {
    let pixels = args.pixels.map_or_else(pixels_from_environment, Ok)?;
    let document = Document::open(Origin::find(&args.scene))?;
    let settings = args.set.settings(&args.images);
    // A broken script does not stop the command, because the live view shows its error.
    if !settings.is_empty()
        && let Ok(scene) = language::run(&document.source(), &settings, &Cancel::default()).scene
    {
        check_settings(&settings, &scene)?;
    }
    let sources = open_sources(&args)?;
    require_terminal("output", io::stdout())?;
    if sources.input.is_some() && !io::stdin().is_terminal() {
        device::read_keys_from_terminal().map_err(|error| {
            Failure::Runtime(format!("cannot read keys from the terminal: {error}"))
        })?;
    }
    require_terminal("input", io::stdin())?;
    let cpu = Cpu::default().with_cache();
    // The engine starts once the app has the terminal, so that what a driver prints goes to the
    // log. `--engine gpu` starts it now, to fail early if there is no adapter.
    let make_engine: Box<dyn FnOnce() -> Engine> = if args.engine == EngineChoice::Gpu {
        let started = start_engine(EngineChoice::Gpu, cpu)?;
        Box::new(|| started)
    } else {
        Box::new(move || Engine::start_after(WGPU_DELAY, args.engine, cpu))
    };
    let options = app::Options {
        document,
        drafts: Drafts::for_user(),
        settings,
        sources,
        time: args.viewpoint.time,
        view: args.viewpoint.view(),
        start_engine: make_engine,
        samples: args.samples,
        paused: args.paused,
        panels: !(args.no_panels || args.perform),
        manual: args.manual || args.perform,
        perform: args.perform,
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
    let (ending, messages) =
        reporting_panics(|| app::run(options, terminal)).map_err(Failure::Runtime)?;
    let lines = messages.iter().flat_map(|text| text.lines());
    eprint_with_timeout(lines.map(printable).collect());
    match ending {
        Ending::Quit => Ok(()),
        Ending::Signal(signal) => Err(Failure::by_signal(signal)),
        Ending::Failed(reason) => {
            eprint_with_timeout(vec![with_program_name(&reason)]);
            Err(Failure::Exit(1))
        }
    }
}

fn open_sources(args: &args::Live) -> Result<Sources, Failure> {
    let mut sources = Sources::default();
    if let Some(path) = &args.input {
        let failure = |error| Failure::Runtime(format!("--input {}: {error}", path.display()));
        sources.input = Some(LineInput::open(path).map_err(failure)?);
    }
    if let Some(address) = args.osc {
        sources.osc = OscListener::bind(address).map_err(|error| {
            let cause = match error.kind() {
                io::ErrorKind::AddrInUse => "it is in use by another program".into(),
                io::ErrorKind::AddrNotAvailable => "this machine has no such address".into(),
                _ => error.to_string(),
            };
            Failure::Runtime(format!("--osc: cannot listen on {address}: {cause}"))
        })?;
    }
    Ok(sources)
}

fn require_terminal(name: &str, stream: impl IsTerminal) -> CommandResult {
    if stream.is_terminal() {
        return Ok(());
    }
    Err(Failure::Usage(format!(
        "standard {name} is not a terminal; use `ssh -t`, or `fbmtui render` to write a file"
    )))
}

fn pixels_from_environment() -> Result<PixelMode, Failure> {
    let name = variable("FBMTUI_PIXELS");
    PixelMode::named(if name.is_empty() { "off" } else { &name }).ok_or_else(|| {
        Failure::Usage(format!(
            "FBMTUI_PIXELS is `{name}`, and must be one of: {}",
            PixelMode::ALL.map(PixelMode::name).join(", ")
        ))
    })
}

/// A write to a stalled link never returns, and the program must still end.
fn eprint_with_timeout(lines: Vec<String>) {
    let (written, progress) = channel();
    thread::spawn(move || {
        for line in lines {
            eprint(line);
            written.send(()).ok();
        }
    });
    while progress.recv_timeout(WRITE_TIMEOUT).is_ok() {}
}
