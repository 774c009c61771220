//! Drawing a recipe's frames.

use std::io;
use std::ops::Range as Rows;
use std::path::Path;
use std::sync::Arc;

use super::buffers::Replay;
use super::clipping::Losses;
use super::formats::stream::{Bands, Pool};
use super::seamless::{self, Cycle, Motion};
use super::{Depth, Output, Recipe};
use crate::engine::{Cpu, DrawError, Engine, EngineKind, PlotSampler, ScanLine, Still};
use crate::field::{Program, make_periodic};
use crate::picture::chart::Chart;
use crate::picture::{Averaging, Grid, Planes, Range, downsample};
use crate::scene::{Diagnostic, DrawReport, plots};
use crate::system::Cancel;

/// An animation's range is taken from at most this many frames, spread over the whole of it.
const RANGE_FRAMES: u64 = 32;
/// The columns and rows of the pictures that a loop is measured on.
const THUMBNAIL: [usize; 2] = [96, 54];
const CHART_BAND_ROWS: usize = 32;

/// What there is to say of a finished export.
#[derive(Debug, Default)]
pub struct Report {
    pub warnings: Vec<String>,
    /// Those that have a place in the script.
    pub of_scene: Vec<Diagnostic>,
}

pub struct Film<'a> {
    recipe: &'a Recipe,
    output: &'a Output,
    engine: &'a mut Engine,
    cancel: &'a Cancel,
    on_progress: &'a dyn Fn(f64),
    /// Without one, the plot is the picture.
    program: Option<Arc<Program>>,
    side: EngineKind,
    /// Whether wgpu was passed over for drawing this scene differently.
    differs: bool,
    drawn: DrawReport,
    replay: Replay<'a>,
    cycle: Option<Cycle>,
    /// Of the whole picture, if there is a cycle.
    motion: Motion,
    rows_in_all: f64,
    rows_done: f64,
    /// What to stretch to, or a plot's y axis.
    range: Option<Range>,
    /// The band last drawn.
    samples: Planes,
    pool: Pool,
    losses: Losses,
    /// The formats' writers pass on only I/O errors, so the true cause waits here.
    draw_error: Option<DrawError>,
}

impl<'a> Film<'a> {
    /// Settles all that the frames share. `on_progress` hears the share of the work that is done.
    pub fn prepare(
        recipe: &'a Recipe,
        output: &'a Output,
        engine: &'a mut Engine,
        cancel: &'a Cancel,
        on_progress: &'a dyn Fn(f64),
    ) -> Result<Self, DrawError> {
        let program = recipe.program();
        let timing = &output.timing;
        let probes = if recipe.normalize || program.is_none() {
            timing.whole.min(RANGE_FRAMES)
        } else {
            0
        };
        let replay = Replay::start(recipe, engine, cancel)?;
        let steps_to =
            |frame: u64| replay.rows_in(recipe.time + frame.saturating_sub(1) as f64 / timing.fps);
        let steps = steps_to(timing.part.end)
            + if probes > 1 {
                steps_to(timing.whole)
            } else {
                0.0
            };
        let rows_in_all = (probes + timing.part.end - timing.part.start) as f64
            * recipe.size.height as f64
            + steps;
        let mut film = Self {
            recipe,
            output,
            engine,
            cancel,
            on_progress,
            program,
            side: EngineKind::Cpu,
            differs: false,
            drawn: DrawReport::default(),
            replay,
            rows_in_all,
            rows_done: 0.0,
            range: recipe.range,
            cycle: None,
            motion: Motion::new(),
            samples: Planes::default(),
            pool: Pool::default(),
            losses: Losses::default(),
            draw_error: None,
        };

        film.close_loop()?;
        film.choose_side()?;
        film.measure(probes)?;
        Ok(film)
    }

    /// Why drawing stopped, if that is what made a writer fail.
    pub fn into_error(self) -> Option<DrawError> {
        self.draw_error
    }

    /// By the first frame of the whole, so that every part of it is drawn by the same engine.
    fn choose_side(&mut self) -> Result<(), DrawError> {
        if let Some(still) = self.still(0) {
            self.side = self
                .engine
                .select_when_ready(&self.recipe.job(&still, 0..still.size.height))?;
        }
        self.differs = self.engine.take_setbacks().contains(&DrawError::Differs);
        Ok(())
    }

    /// The time that a loop takes, which is a whole number of frames.
    fn period(&self) -> Option<f64> {
        self.recipe
            .loops
            .then(|| self.output.timing.whole as f64 / self.output.timing.fps)
    }

    fn close_loop(&mut self) -> Result<(), DrawError> {
        if let (Some(period), Some(still)) = (self.period(), self.still(0)) {
            let first = self
                .recipe
                .job(&still, 0..still.size.height)
                .thinned(THUMBNAIL[0], THUMBNAIL[1]);
            self.cycle = Cycle::new(
                &first,
                period,
                !self.holds_data() && !self.recipe.stretches(),
            )?;
            if let Some(cycle) = &self.cycle {
                self.program = Some(cycle.program.clone());
                for rows in still.rows_in_bands() {
                    self.motion
                        .extend(cycle.motion(&self.recipe.job(&still, rows))?);
                }
            }
        }
        Ok(())
    }

    fn share_of(&self, frame: u64) -> f64 {
        frame as f64 / self.output.timing.whole as f64
    }

    fn time_of(&self, frame: u64) -> f64 {
        match &self.cycle {
            Some(cycle) => cycle.time(self.share_of(frame)),
            None => self.recipe.time + frame as f64 / self.output.timing.fps,
        }
    }

    fn still(&self, frame: u64) -> Option<Still> {
        let &Recipe {
            size,
            view,
            samples,
            ..
        } = self.recipe;
        let inputs = self.recipe.inputs(self.time_of(frame));
        Some(Still {
            program: self.program.clone()?,
            inputs,
            size,
            view,
            samples,
            buffers: self.replay.snapshot().buffers.clone(),
            cancel: self.cancel.clone(),
        })
    }

    fn fail(&mut self, error: DrawError) -> io::Error {
        io::Error::other(self.draw_error.insert(error).clone())
    }

    /// Brings the buffers to a frame.
    fn reach(&mut self, frame: u64) -> Result<(), DrawError> {
        let time = self.time_of(frame);
        while let Some(rows) = self
            .replay
            .approach(time, (self.engine, self.side), self.cancel)?
        {
            self.advance(rows)?;
        }
        self.drawn = self.drawn.or(self.replay.snapshot().drawn);
        Ok(())
    }

    fn advance(&mut self, rows: f64) -> Result<(), DrawError> {
        (self.on_progress)(self.rows_done / self.rows_in_all);
        self.rows_done += rows;
        Ok(self.cancel.check()?)
    }

    fn draw(&mut self, frame: u64, still: &Still, rows: Rows<usize>) -> Result<(), DrawError> {
        self.advance(rows.len() as f64)?;
        let first_sample = rows.start * still.size.width * still.samples.pow(2);
        let drawn =
            self.engine
                .draw(self.side, &self.recipe.job(still, rows), &mut self.samples)?;
        self.drawn = self.drawn.or(drawn);
        if let Some(cycle) = &self.cycle {
            cycle.restore_contrast(
                self.share_of(frame),
                &mut self.samples,
                &self.motion[first_sample..],
            );
        }
        Ok(())
    }

    fn chart(&mut self, frame: u64) -> Result<Chart, DrawError> {
        let mut curves = plots::own_curves(&self.recipe.scene);
        if let Some(period) = self.period() {
            let first = self.recipe.inputs(self.recipe.time);
            let across = curves
                .fixed_x
                .map_or([0.0, first.aspect], |range| [range.low, range.high]);
            let places = seamless::places(&Grid::line(across, THUMBNAIL[0], 0.5));
            curves.program = make_periodic(&curves.program, first, period, &places)
                .ok_or(DrawError::TooLargeToLoop)?
                .into();
        }
        let line = ScanLine {
            view: self.recipe.view,
            height: 0.5,
            samples: self.recipe.size.width,
        };
        let sampling = PlotSampler {
            cpu: &mut Cpu::default(),
            inputs: self.recipe.inputs(self.time_of(frame)),
            buffers: &self.replay.snapshot().buffers,
            cancel: self.cancel,
        };
        Ok(sampling.section(&curves, line, Range::EMPTY)?)
    }

    /// One range for all frames, so that they do not flicker, and the same whichever are rendered.
    fn measure(&mut self, probes: u64) -> Result<(), DrawError> {
        let mut range = Range::EMPTY;
        for probe in 0..probes {
            let frame = probe * (self.output.timing.whole - 1) / (probes - 1).max(1);
            self.reach(frame)?;
            if let Some(still) = self.still(frame) {
                for rows in still.rows_in_bands() {
                    self.draw(frame, &still, rows)?;
                    range = range.join(self.samples.range());
                }
            } else {
                self.advance(self.recipe.size.height as f64)?;
                range = range.join(self.chart(frame)?.y);
            }
            self.range = Some(range);
        }
        Ok(())
    }

    /// Whether the values are numbers to work with, and not a picture to look at.
    fn holds_data(&self) -> bool {
        let is_scalar = self
            .program
            .as_ref()
            .is_some_and(|program| program.outputs.len() == 1);
        self.output.format.holds_floats()
            || self.output.is_height_map()
            || is_scalar && (self.recipe.show.is_some() || self.recipe.stretches())
    }

    pub fn bands(&mut self, frame: u64) -> io::Result<Bands<'_>> {
        let averaging = if self.holds_data() {
            Averaging::Plain
        } else {
            Averaging::Light
        };
        self.reach(frame).map_err(|error| self.fail(error))?;
        let size = self.recipe.size;
        let Some(still) = self.still(frame) else {
            let mut chart = self.chart(frame).map_err(|error| self.fail(error))?;
            chart.y = self.range.unwrap_or(chart.y);
            let bands = (0..size.height).step_by(CHART_BAND_ROWS).map(move |top| {
                let rows = top..(top + CHART_BAND_ROWS).min(size.height);
                self.advance(rows.len() as f64)
                    .map(|()| Arc::new(chart.draw(size, rows)))
                    .map_err(|error| self.fail(error))
            });
            return Ok(Bands {
                size,
                channels: 3,
                bands: Box::new(bands),
            });
        };
        let channels = still.program.outputs.len();
        let bands = still.rows_in_bands().map(move |rows| {
            self.draw(frame, &still, rows)
                .map_err(|error| self.fail(error))?;
            if let Some(range) = self.range {
                self.samples.stretch(range);
            }
            self.losses.count(&self.samples);
            Ok(match still.samples {
                1 => self.pool.exchange(&mut self.samples),
                samples => Arc::new(downsample(&self.samples, samples, averaging)),
            })
        });
        Ok(Bands {
            size,
            channels,
            bands: Box::new(bands),
        })
    }

    /// The command that writes one frame's file again.
    pub fn command(&self, frame: u64, path: &Path) -> String {
        let timing = &self.output.timing;
        // A measured range and a loop come from the whole animation, so then the command has to name that.
        let whole = timing
            .duration
            .filter(|_| self.range != self.recipe.range || self.recipe.loops);
        let mut line = self.recipe.command(if whole.is_some() {
            self.recipe.time
        } else {
            self.time_of(frame)
        });
        if let Some(duration) = whole {
            line.flag("--duration", duration);
            line.flag("--fps", timing.fps);
            line.flag("--frames", format!("{frame}..{}", frame + 1));
        }
        if self.output.depth == Depth::Sixteen {
            line.flag("--depth", 16);
        }
        line.flag("--engine", self.side.name());
        line.word("-o");
        line.path(Path::new(path.file_name().unwrap_or_default()));
        let caveat = " # its buffers come from the live view, and this command gives others";
        line.to_string()
            + if self.recipe.is_unrepeatable() {
                caveat
            } else {
                ""
            }
    }

    pub fn report(self) -> Report {
        let setbacks = self.engine.take_setbacks().into_iter();
        let mut warnings: Vec<String> = setbacks
            .map(|error| format!("the CPU engine drew the rest, as {error}"))
            .collect();
        if let Some(program) = self
            .program
            .as_ref()
            .filter(|_| !self.output.format.holds_floats())
        {
            let is_exacting = self.output.depth == Depth::Sixteen
                || self.output.is_height_map()
                || self.recipe.range.is_some()
                || self.recipe.show.is_some();
            warnings.extend(
                self.losses
                    .warnings(program.outputs.len(), is_exacting && !self.recipe.normalize),
            );
        }
        let has_jump = self.cycle.is_some_and(|cycle| cycle.has_jump);
        warnings.extend(
            has_jump
                .then(|| "the scene itself jumps in time, and --loop cannot smooth that".into()),
        );
        warnings.extend(self.recipe.overreaches_buffers().then(|| {
            format!(
                "--region goes beyond the buffers, which end at {:.3},1, so it repeats their edge",
                self.recipe.size.aspect()
            )
        }));
        warnings.extend(self.differs.then(|| DrawError::Differs.to_string()));
        Report {
            warnings,
            of_scene: self.recipe.scene.warnings_about(self.drawn),
        }
    }
}
