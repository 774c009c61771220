//! The render thread. It draws only the latest request: quickly, and then, if still, fully.

use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use super::engine_selector::{Lap, Pace, Referee};
use super::plotter::Plotter;
use super::quality::Governor;
use super::stepper::Stepper;
use super::{Focus, Plot, Quality, RenderNews, Rendered, Request, Stepped};
use crate::app::worker::Notify;
use crate::engine::{Buffers, Cpu, DrawError, Engine, EngineChoice, EngineKind, Job, Still};
use crate::field::Program;
use crate::picture::{Averaging, Image, Planes, downsample};
use crate::scene::DrawReport;
use crate::system::{Cancel, reporting_panics};

/// The time for a quick picture of a scene that is still.
const QUICK: Duration = Duration::from_millis(45);
/// The same for a scene with loops, which has taken longer to get this far.
const GLIMPSE: Duration = Duration::from_millis(8);
/// A quick picture is finished even when it is out of date, or a held key would show none; but not
/// if it has taken this many times its time.
const OVERRUN: u32 = 2;
/// After this many times its time, a quick picture with loops starts again, coarser.
const GIVE_UP: u32 = 4;
/// The share of the time between frames that drawing may take.
const DRAWING_SHARE: f64 = 0.85;
/// What it keeps of that, however long the buffers' steps have taken.
const LEAST_SHARE: f64 = 0.3;
const MAX_BAND_SAMPLES: usize = 1 << 21;
/// How often a still picture looks at whether wgpu is ready for it.
const GLANCE: Duration = Duration::from_millis(45);

pub struct Task {
    pub request: Request,
    pub number: u64,
    pub period: Duration,
    /// Set once there is a newer task.
    pub cancel: Cancel,
}

pub fn serve(engine: Engine, inbox: &Receiver<Task>, notify: &Notify<RenderNews>) {
    let mut studio = Studio {
        engine,
        notify,
        governors: Default::default(),
        plotting_cpu: Cpu::default(),
        prepared: None,
        stepper: Stepper::default(),
        referee: Referee::default(),
        band: Planes::default(),
    };
    if let Err(message) = reporting_panics(|| studio.serve(inbox)) {
        notify(RenderNews::Failed(DrawError::Internal(message)));
    }
}

/// What is worked out once for each focus.
struct Prepared {
    focus: Focus,
    program: Option<Arc<Program>>,
    /// Made when there is first room for a plot.
    plotter: Option<Plotter>,
}

struct Studio<'a> {
    engine: Engine,
    notify: &'a Notify<RenderNews>,
    /// One for each side.
    governors: [Governor; 2],
    plotting_cpu: Cpu,
    prepared: Option<Prepared>,
    stepper: Stepper,
    referee: Referee,
    band: Planes,
}

/// One task's picture, which may be drawn more than once.
struct Canvas {
    number: u64,
    /// With the time that its buffers have reached.
    request: Request,
    program: Arc<Program>,
    plot: Option<Plot>,
    stepped: Option<Stepped>,
}

fn still(
    program: &Arc<Program>,
    request: &Request,
    Quality { size, samples }: Quality,
    buffers: Buffers,
    cancel: &Cancel,
) -> Still {
    Still {
        program: program.clone(),
        inputs: request.inputs,
        size,
        view: request.view,
        samples,
        buffers,
        cancel: cancel.clone(),
    }
}

impl Canvas {
    fn still(&self, quality: Quality, cancel: &Cancel) -> Still {
        still(
            &self.program,
            &self.request,
            quality,
            Stepped::buffers(self.stepped.as_ref()),
            cancel,
        )
    }

    /// All of its frame but the picture.
    fn frame(&self, engine: String, drawn: DrawReport) -> Rendered {
        let of_steps = self.stepped.as_ref().map(|stepped| stepped.snapshot.drawn);
        Rendered {
            plot: self.plot.clone(),
            engine,
            warnings: self
                .request
                .focus
                .scene
                .warnings_about(drawn.or(of_steps.unwrap_or_default())),
            stepped: self.stepped.clone(),
            ..Rendered::default()
        }
    }
}

impl Studio<'_> {
    fn serve(&mut self, inbox: &Receiver<Task>) {
        let mut next = inbox.recv().ok();
        while let Some(first) = next {
            let task = inbox.try_iter().last().unwrap_or(first);
            let newer = self.fulfil(&task, inbox).unwrap_or_else(|error| {
                if !matches!(error, DrawError::Cancelled(_)) {
                    (self.notify)(RenderNews::Failed(error));
                }
                None
            });
            self.report_setbacks();
            next = newer.or_else(|| inbox.recv().ok());
        }
    }

    fn report_setbacks(&mut self) {
        for setback in self.engine.take_setbacks() {
            (self.notify)(RenderNews::Setback(setback));
        }
    }

    /// Returns a newer task, if one came while it waited for wgpu.
    fn fulfil(&mut self, task: &Task, inbox: &Receiver<Task>) -> Result<Option<Task>, DrawError> {
        let (canvas, mut side, quick) = loop {
            let (canvas, side, quick) = self.first_look(task)?;
            if canvas
                .stepped
                .as_ref()
                .is_none_or(|stepped| stepped.goal.is_none())
            {
                break (canvas, side, quick);
            }
            task.cancel.check()?;
        };
        let request = &canvas.request;
        let Some(quick) = quick.filter(|_| !request.moving) else {
            return Ok(None);
        };
        if quick != request.quality {
            self.draw(&canvas, request.quality, side, &task.cancel)?;
        }
        let whole = canvas.still(request.quality, &task.cancel).whole();
        while side == EngineKind::Cpu
            && self.wants_gpu(task)
            && self.engine.gpu_is_coming()
            && !task.cancel.is_cancelled()
        {
            if let Ok(newer) = inbox.recv_timeout(GLANCE) {
                return Ok(Some(newer));
            }
            side = self.side_for(task, &whole)?;
            self.report_setbacks();
            if side == EngineKind::Gpu {
                self.draw(&canvas, request.quality, side, &task.cancel)?;
            }
        }
        Ok(None)
    }

    fn wants_gpu(&mut self, task: &Task) -> bool {
        let pace = Pace {
            samples: task.request.quality.samples_in_all(),
            time: task.period.mul_f64(DRAWING_SHARE),
        };
        self.engine.choice() != EngineChoice::Auto
            || self.referee.wants_gpu(pace, self.engine.gpu_is_software())
    }

    fn side_for(&mut self, task: &Task, whole: &Job) -> Result<EngineKind, DrawError> {
        let steps = whole.buffers.iter().map(|buffer| buffer.plan.step.cost());
        self.referee
            .watch(steps.fold(whole.program.cost(), u32::wrapping_add));
        if self.wants_gpu(task) {
            self.engine.select_now(whole)
        } else {
            Ok(EngineKind::Cpu)
        }
    }

    /// Steps the buffers for a while, and sends a quick picture. Returns its quality, if there is one.
    fn first_look(
        &mut self,
        task: &Task,
    ) -> Result<(Canvas, EngineKind, Option<Quality>), DrawError> {
        let (mut request, started) = (task.request.clone(), Instant::now());
        let focus = &request.focus;
        self.prepared.take_if(|prepared| prepared.focus != *focus);
        let prepared = self.prepared.get_or_insert_with(|| Prepared {
            focus: focus.clone(),
            program: focus.scene.shown(focus.named()),
            plotter: None,
        });
        let program = prepared
            .program
            .clone()
            .filter(|_| request.quality.size.area() > 0);
        let buffers = self
            .stepper
            .fit(&request, &self.engine, &task.cancel)?
            .buffers()
            .clone();
        let whole = program.as_ref().map(|program| {
            still(program, &request, request.quality, buffers, &task.cancel).whole()
        });
        let side = whole.map_or(Ok(EngineKind::Cpu), |whole| self.side_for(task, &whole))?;
        let stepped = self.stepper.advance(
            &request,
            (&mut self.engine, side),
            task.period,
            &task.cancel,
        )?;

        let mut share = DRAWING_SHARE;
        if let Some(stepped) = &stepped {
            (request.inputs.time, request.moving) =
                (stepped.time, request.moving || stepped.goal.is_some());
            share = (share - started.elapsed().div_duration_f64(task.period)).max(LEAST_SHARE);
        }
        let time = match (request.moving, request.focus.scene.graph.has_loops()) {
            (true, _) => task.period.mul_f64(share),
            (false, true) => GLIMPSE,
            (false, false) => QUICK,
        };
        let lenient = task.cancel.not_before(
            Instant::now()
                + OVERRUN
                    * if request.moving {
                        time.min(QUICK)
                    } else {
                        QUICK
                    },
        );
        let mut plot = None;
        if let Some(prepared) = self.prepared.as_mut().filter(|_| request.plot_samples >= 2) {
            let plotter = prepared
                .plotter
                .get_or_insert_with(|| Plotter::new(&request.focus));
            plot = Some(plotter.plot(
                &mut self.plotting_cpu,
                &request,
                &Stepped::buffers(stepped.as_ref()),
                &lenient,
            )?);
        }
        let has_picture = program.is_some();
        let canvas = Canvas {
            number: task.number,
            request,
            program: program.unwrap_or_default(),
            plot,
            stepped,
        };
        if !has_picture {
            let rendered = canvas.frame(self.engine.describe(side), DrawReport::default());
            (self.notify)(RenderNews::DrawReport(task.number, Box::new(rendered)));
            return Ok((canvas, side, None));
        }
        let quality = self.draw_quickly(&canvas, side, time, &lenient)?;
        Ok((canvas, side, Some(quality)))
    }

    /// A loop's cost cannot be told from its graph, so a picture that takes far too long is given
    /// up for a coarser one.
    fn draw_quickly(
        &mut self,
        canvas: &Canvas,
        side: EngineKind,
        time: Duration,
        cancel: &Cancel,
    ) -> Result<Quality, DrawError> {
        let (full, cost) = (canvas.request.quality, canvas.program.cost());
        loop {
            let quality = self.governors[side as usize].choose(full, cost, time);
            let started = Instant::now();
            let is_open_ended = canvas.program.graph.has_loops() && quality != full.coarsest();
            let limited = if is_open_ended {
                cancel.not_after(started + GIVE_UP * time.max(QUICK))
            } else {
                cancel.clone()
            };
            match self.draw(canvas, quality, side, &limited) {
                Err(DrawError::Cancelled(_)) if !cancel.is_cancelled() => {
                    self.governors[side as usize].record_overrun(quality, cost, started.elapsed())
                }
                done => return done.map(|()| quality),
            }
        }
    }

    fn draw(
        &mut self,
        canvas: &Canvas,
        quality: Quality,
        side: EngineKind,
        cancel: &Cancel,
    ) -> Result<(), DrawError> {
        let (started, request) = (Instant::now(), &canvas.request);
        let Quality { size, samples } = quality;
        let still = canvas.still(quality, cancel);
        let (governor, cost) = (&mut self.governors[side as usize], canvas.program.cost());
        // A dispatch cannot be stopped, so wgpu takes a long picture in short bands.
        let at_once = if side == EngineKind::Gpu {
            governor.samples_in(OVERRUN * QUICK, cost)
        } else {
            usize::MAX
        };
        let (mut fine, mut drawn) = (Planes::default(), DrawReport::default());
        for rows in still.rows_by(at_once.min(MAX_BAND_SAMPLES)) {
            drawn = drawn.or(self
                .engine
                .draw(side, &still.job(rows.clone()), &mut self.band)?);
            if rows.len() < size.height {
                fine.append(&self.band);
            }
        }
        let fine = if fine.planes.is_empty() {
            &mut self.band
        } else {
            &mut fine
        };
        let range = request.focus.variable.is_some().then(|| fine.range());
        if let Some(range) = range {
            fine.stretch(range);
        }
        let averaging = if range.is_some() && fine.planes.len() == 1 {
            Averaging::Arithmetic
        } else {
            Averaging::LinearLight
        };
        let image = Arc::new(Image {
            size,
            pixels: downsample(fine, samples, averaging).to_rgb(),
        });
        governor.record(quality, cost, started.elapsed());
        let seconds_a_sample = started.elapsed().as_secs_f64() / quality.samples_in_all() as f64;
        self.referee.record(
            side,
            Lap {
                seconds_a_sample,
                steps: canvas.stepped.as_ref().map_or(0.0, |stepped| stepped.load),
            },
        );
        let mut engine = self.engine.describe(side);
        if quality != request.quality {
            engine += &format!(" {}%", quality.percent_of(request.quality));
        }
        let rendered = Rendered {
            image,
            range,
            ..canvas.frame(engine, drawn)
        };
        (self.notify)(RenderNews::DrawReport(canvas.number, Box::new(rendered)));
        Ok(())
    }
}
