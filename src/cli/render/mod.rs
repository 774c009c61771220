//! `fbmtui render SCENE -o FILE`

mod target;

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::ops::Range as Frames;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use target::{StillFormat, Target};

use super::{Done, Failure, args, load, start_engine};
use crate::app::Shot;
use crate::engine::{Choice, Engine, GpuError};
use crate::picture::file::{self, GifWriter};
use crate::picture::{Clamp, Range};
use crate::script::Scene;
use crate::system::AtomicFile;

/// An animation's range is taken from at most this many frames, spread over the whole of it.
const RANGE_FRAMES: u64 = 32;
/// Work shorter than this shows no progress bar.
const BRIEF: Duration = Duration::from_millis(400);

pub fn run(args: &args::Render) -> Done {
    let target = Target::of(args).map_err(Failure::Usage)?;
    let (whole, frames) = target::frames(args).map_err(Failure::Usage)?;
    if target == Target::Pipe && io::stdout().is_terminal() {
        return Err(Failure::Usage(
            "`-o -` writes video, not text; pipe it to a program such as ffmpeg".into(),
        ));
    }
    let (origin, scene) = load(&args.scene, &args.set)?;
    args.show.as_ref().map_or(Ok(()), |name| check_variable(&scene, name))?;
    let shot = Shot {
        origin,
        scene: Arc::new(scene),
        show: args.show.clone(),
        size: args.size,
        time: args.viewpoint.time,
        view: args.viewpoint.view(),
        mouse: args.mouse,
        samples: args.samples,
        depth: args.depth,
        normalize: args.normalize,
    };
    let engine = start_engine(if shot.is_plot() { Choice::Cpu } else { args.engine })?;

    // A signal is noted and ends the work between bands, so that the unfinished file is removed.
    // A pipe has nothing to remove, and may block for ever.
    let signal = Arc::new(AtomicUsize::new(0));
    // Away from a terminal, as under nohup, a hang-up is left to mean what it did.
    let hang_up = io::stderr().is_terminal().then_some(SIGHUP);
    for number in [SIGINT, SIGTERM].into_iter().chain(hang_up).filter(|_| target != Target::Pipe) {
        signal_hook::flag::register_usize(number, signal.clone(), number as usize).ok();
    }
    let probes = if shot.needs_range() { whole.min(RANGE_FRAMES) } else { 0 };
    let bar = ProgressBar::with_draw_target(
        Some((probes + frames.end - frames.start) * args.size.height as u64),
        ProgressDrawTarget::hidden(),
    );
    let progress = |rows: usize| {
        if bar.is_hidden() && bar.elapsed() > BRIEF && io::stderr().is_terminal() {
            bar.set_style(
                ProgressStyle::with_template("{wide_bar} {percent:>3}%  {eta} left")
                    .map_err(io::Error::other)?,
            );
            bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        bar.inc(rows as u64);
        if signal.load(Ordering::Relaxed) == 0 { Ok(()) } else { Err(io::Error::other("stopped")) }
    };
    let mut film = Film { args, shot, engine, range: None, progress: &progress };
    let result = film.measure(probes, whole).and_then(|()| film.write(&target, frames));
    bar.finish_and_clear();
    result.map_err(|error| match signal.load(Ordering::Relaxed) {
        0 if error.kind() == io::ErrorKind::BrokenPipe => Failure::Quiet(0),
        0 if error.get_ref().is_some_and(|cause| cause.is::<GpuError>()) => Failure::Work(error.to_string()),
        0 => Failure::Work(format!("cannot write {}: {error}", args.output.display())),
        signal => Failure::by_signal(signal as i32),
    })
}

fn check_variable(scene: &Scene, name: &str) -> Done {
    let names: Vec<&str> = scene.variables.iter().map(|variable| variable.name.as_str()).collect();
    if names.contains(&name) {
        return Ok(());
    }
    let known = if names.is_empty() { "none".into() } else { names.join(", ") };
    Err(Failure::Usage(format!(
        "--show: no top-level variable `{name}` holds a field; the scene has {known}"
    )))
}

/// An animation, which may be of one frame.
struct Film<'a> {
    args: &'a args::Render,
    shot: Shot,
    engine: Engine,
    range: Option<Range>,
    progress: &'a dyn Fn(usize) -> io::Result<()>,
}

impl Film<'_> {
    fn frame(&self, number: u64) -> Shot {
        Shot { time: self.shot.time + number as f64 / self.args.fps, ..self.shot.clone() }
    }

    fn bands(&mut self, number: u64, clamp: Clamp) -> file::Bands<'_> {
        self.frame(number).bands(&mut self.engine, self.range, clamp, self.progress)
    }

    /// One range for all frames, so that they do not flicker, and the same whichever are rendered.
    fn measure(&mut self, probes: u64, whole: u64) -> io::Result<()> {
        for probe in 0..probes {
            let range = self
                .frame(probe * (whole - 1) / (probes - 1).max(1))
                .range(&mut self.engine, self.progress)?;
            self.range = Some(self.range.map_or(range, |so_far| so_far.join(range)));
        }
        Ok(())
    }

    fn write(&mut self, target: &Target, mut frames: Frames<u64>) -> io::Result<()> {
        let args = self.args;
        match target {
            Target::Stills(format, numbering) => frames.try_for_each(|number| {
                let path = numbering
                    .as_ref()
                    .map_or_else(|| args.output.clone(), |numbering| numbering.path(&args.output, number));
                write_whole(&path, |out| self.write_still(*format, number, &path, out))
            }),
            Target::Gif => write_whole(&args.output, |out| {
                let mut gif = GifWriter::new(out, args.size, args.fps)?;
                frames.try_for_each(|number| gif.write_frame(number, self.bands(number, Clamp::ToScreen)))?;
                gif.finish()
            }),
            Target::Y4m => write_whole(&args.output, |out| self.write_y4m(frames, out)),
            Target::Pipe => self.write_y4m(frames, &mut io::stdout().lock()),
        }
    }

    fn write_still(
        &mut self,
        format: StillFormat,
        number: u64,
        path: &Path,
        out: &mut BufWriter<&File>,
    ) -> io::Result<()> {
        match format {
            StillFormat::Exr => file::write_exr(out, self.bands(number, Clamp::No)),
            StillFormat::Npy => file::write_npy(out, self.bands(number, Clamp::No)),
            StillFormat::Png => {
                let command = match self.args.duration.filter(|_| self.shot.needs_range()) {
                    // The range comes from the whole animation, so the command has to name it.
                    Some(duration) => {
                        let part = format!(
                            "--duration {duration} --fps {} --frames {number}..{}",
                            self.args.fps,
                            number + 1
                        );
                        self.shot.command(&part.split(' ').map(String::from).collect::<Vec<String>>(), path)
                    }
                    None => self.frame(number).command(&[], path),
                };
                let depth = self.args.depth;
                file::write_png(out, self.bands(number, Clamp::ToScreen), depth, &[("Comment", command)])
            }
        }
    }

    fn write_y4m(&mut self, mut frames: Frames<u64>, out: &mut impl Write) -> io::Result<()> {
        file::write_y4m_header(&mut *out, self.args.size, self.args.fps)?;
        frames
            .try_for_each(|number| file::write_y4m_frame(&mut *out, self.bands(number, Clamp::ToScreen)))?;
        out.flush()
    }
}

fn write_whole(path: &Path, write: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>) -> io::Result<()> {
    let file = AtomicFile::create(path)?;
    let mut out = BufWriter::new(file.file());
    write(&mut out).and_then(|()| out.flush())?;
    drop(out);
    file.replace()
}
