//! `fbmtui render SCENE -o FILE`

use std::io::{self, IsTerminal};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::cli::args;
use crate::cli::load::{load_for, start_engine};
use crate::cli::report::{CommandResult, Failure, eprint, with_program_name};
use crate::engine::{Cpu, EngineChoice, has_hardware};
use crate::export::{ExportError, ExportRequest, Output, Timeline, export};
use crate::field::RollingForSize;
use crate::scene::Scene;
use crate::system::signals::{self, SIGHUP};
use crate::system::{Cancel, Capture};
use crate::text::printable;

/// Work shorter than this shows no progress bar.
const PROGRESS_DELAY: Duration = Duration::from_millis(400);
const BAR_STEPS: u64 = 1 << 20;

pub fn run(args: &args::Render) -> CommandResult {
    let output = Timeline::new(args.duration, args.fps, args.frames.clone())
        .and_then(|timeline| Output::new(&args.output, args.size, args.depth, timeline))
        .map_err(|error| Failure::Usage(error.to_string()))?;
    if output.is_pipe() && io::stdout().is_terminal() {
        return Err(Failure::Usage(
            "`-o -` writes video, not text; pipe it to a program such as ffmpeg".into(),
        ));
    }
    let as_colors = args.show.is_none() && !args.normalize && args.range.is_none();
    // A seamless loop can blend each noise only where the script's loops are written out.
    let rolling = if args.seamless {
        RollingForSize::Forbidden
    } else {
        RollingForSize::Allowed
    };
    let settings = args.set.settings(&args.images);
    let (origin, scene) = load_for(&args.scene, &settings, as_colors, rolling)?;
    if let Some(name) = &args.show {
        check_variable(&scene, name)?;
    }
    let request = ExportRequest {
        origin,
        scene: Arc::new(scene),
        unsaved_source: None,
        show: args.show.clone(),
        size: args.size,
        time: args.viewpoint.time,
        view: args.viewpoint.view(),
        pointer: args.pointer(),
        samples: args.samples,
        normalize: args.normalize,
        range: args.range,
        region: args.region,
        seamless: args.seamless,
        snapshot: None,
    };
    check_conflicts(args, &request, &output)?;
    // A software adapter takes seconds to compile, and then draws several times more slowly.
    let uses_gpu = args.engine != EngineChoice::Cpu
        && request.program().is_some()
        && (args.engine == EngineChoice::Gpu || Capture::quietly(has_hardware));
    let choice = if uses_gpu {
        args.engine
    } else {
        EngineChoice::Cpu
    };
    let mut engine = start_engine(choice, Cpu::default())?;
    let cancel = Cancel::default();
    // A pipe has no unfinished file to remove, and may block for ever.
    let signal = if output.is_pipe() {
        Arc::default()
    } else {
        cancel_on_signals(&cancel)
    };
    let bar = ProgressBar::with_draw_target(Some(BAR_STEPS), ProgressDrawTarget::hidden());
    let on_progress = |fraction: f64| show_progress(&bar, fraction);
    let result = export(&request, &output, &mut engine, &cancel, &on_progress);
    bar.finish_and_clear();
    let report = result.map_err(|error| match (signal.get(), error) {
        (Some(&signal), _) => Failure::by_signal(signal),
        (_, ExportError::Draw(error)) => error.into(),
        (_, ExportError::Write(error)) if error.kind() == io::ErrorKind::BrokenPipe => {
            Failure::Exit(0)
        }
        (_, ExportError::Write(error)) => {
            Failure::Runtime(format!("cannot write {}: {error}", args.output.display()))
        }
    })?;
    if args.duration.is_none() && output.path_of(0) != args.output {
        eprint(printable(&format!("Wrote {}", output.path_of(0).display())));
    }
    report.diagnostics.into_iter().for_each(eprint);
    for warning in report.warnings {
        eprint(with_program_name(&format!("warning: {warning}")));
    }
    Ok(())
}

/// Refuses flags that contradict each other, or the scene.
fn check_conflicts(args: &args::Render, request: &ExportRequest, output: &Output) -> CommandResult {
    let channels = request.program().map(|program| program.outputs.len());
    let conflict = if args.seamless && args.duration.is_none() {
        "--loop needs --duration, the length of the loop"
    } else if args.seamless && request.reads_buffers() {
        "--loop cannot close a scene with buffers: each step follows from the last, so it never comes back to its start"
    } else if args.region.is_some() && args.size.width.min(args.size.height) < 2 {
        "--region puts pixels on both its edges, so --size must be at least 2x2"
    } else if channels.is_none() && (args.region.is_some() || args.range.is_some()) {
        "--region and --range are for a picture, and this scene has only plots: `plot_range` sets their axes"
    } else if output.is_height_map() && channels != Some(1) {
        ".r16 and .raw hold one channel, and this picture has more: choose a scalar variable with --show"
    } else {
        return Ok(());
    };
    Err(Failure::Usage(conflict.into()))
}

/// Returns the cell in which the first signal will be stored.
fn cancel_on_signals(cancel: &Cancel) -> Arc<OnceLock<i32>> {
    let mut numbers = signals::ENDING.to_vec();
    numbers.extend((!signals::is_ignored(SIGHUP)).then_some(SIGHUP));
    let first = Arc::new(OnceLock::new());
    let (received, cancel) = (first.clone(), cancel.clone());
    signals::listen(&numbers, move |signal| {
        received.set(signal).ok();
        cancel.cancel();
    })
    .ok();
    first
}

fn show_progress(bar: &ProgressBar, fraction: f64) {
    if bar.is_hidden()
        && bar.elapsed() > PROGRESS_DELAY
        && io::stderr().is_terminal()
        && let Ok(style) = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {eta} left")
    {
        bar.set_style(style);
        bar.set_draw_target(ProgressDrawTarget::stderr());
    }
    bar.set_position((fraction * BAR_STEPS as f64) as u64);
}

fn check_variable(scene: &Scene, name: &str) -> CommandResult {
    if scene.variable(name).is_some() {
        return Ok(());
    }
    let names: Vec<&str> = scene.variables.iter().map(|v| &v.name[..]).collect();
    let known = if names.is_empty() {
        "none".into()
    } else {
        names.join(", ")
    };
    Err(Failure::Usage(format!(
        "--show: no top-level variable `{name}` holds a field; the scene has {known}"
    )))
}
