//! The render thread. It draws only the latest request: quickly, and then, if still, fully.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use super::plotter::Plotter;
use super::quality::Governor;
use super::{Focus, Plot, Quality, RenderNews, Rendered, Request};
use crate::app::worker::Notify;
use crate::engine::{Cpu, DrawError, Engine, Side, Still};
use crate::field::Program;
use crate::picture::{Averaging, Image, Planes, downsample};
use crate::system::Cancel;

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
        band: Planes::default(),
    };
    if catch_unwind(AssertUnwindSafe(|| studio.serve(inbox))).is_err() {
        notify(RenderNews::Failed(DrawError::Failed(
            "the renderer broke down".into(),
        )));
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
    band: Planes,
}

/// One task's picture, which may be drawn more than once.
struct Canvas<'a> {
    task: &'a Task,
    program: Arc<Program>,
    plot: Option<Plot>,
}

impl Canvas<'_> {
    fn still(&self, Quality { size, samples }: Quality, cancel: &Cancel) -> Still {
        let Request { inputs, view, .. } = self.task.request;
        Still {
            program: self.program.clone(),
            inputs,
            size,
            view,
            samples,
            cancel: cancel.clone(),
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
        let request = &task.request;
        let time = if request.moving {
            task.period.mul_f64(DRAWING_SHARE)
        } else if request.focus.scene.graph.has_loops() {
            GLIMPSE
        } else {
            QUICK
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
        let (program, plot) = self.prepare(request, &lenient)?;
        let Some(program) = program.filter(|_| request.quality.size.area() > 0) else {
            let rendered = Rendered {
                plot,
                engine: self.engine.describe(Side::Cpu),
                ..Rendered::default()
            };
            (self.notify)(RenderNews::Drawn(task.number, Box::new(rendered)));
            return Ok(None);
        };
        let canvas = Canvas {
            task,
            program,
            plot,
        };
        let whole = canvas.still(request.quality, &task.cancel).whole();
        let mut side = self.engine.side_now(&whole)?;
        let quick = self.draw_quickly(&canvas, side, time, &lenient)?;
        if request.moving {
            return Ok(None);
        }
        if quick != request.quality {
            self.draw(&canvas, request.quality, side, &task.cancel)?;
        }
        while side == Side::Cpu && self.engine.gpu_is_coming() && !task.cancel.is_cancelled() {
            if let Ok(newer) = inbox.recv_timeout(GLANCE) {
                return Ok(Some(newer));
            }
            side = self.engine.side_now(&whole)?;
            self.report_setbacks();
            if side == Side::Gpu {
                self.draw(&canvas, request.quality, side, &task.cancel)?;
            }
        }
        Ok(None)
    }

    /// A loop's cost cannot be told from its graph, so a picture that takes far too long is given
    /// up for a coarser one.
    fn draw_quickly(
        &mut self,
        canvas: &Canvas,
        side: Side,
        time: Duration,
        cancel: &Cancel,
    ) -> Result<Quality, DrawError> {
        let (full, cost) = (canvas.task.request.quality, canvas.program.cost());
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

    /// The picture's program, and the plot.
    fn prepare(
        &mut self,
        request: &Request,
        cancel: &Cancel,
    ) -> Result<(Option<Arc<Program>>, Option<Plot>), DrawError> {
        let focus = &request.focus;
        self.prepared.take_if(|prepared| prepared.focus != *focus);
        let prepared = self.prepared.get_or_insert_with(|| Prepared {
            focus: focus.clone(),
            program: focus.scene.shown(focus.named()),
            plotter: None,
        });
        let mut plot = None;
        if request.plot_samples >= 2 {
            let plotter = prepared.plotter.get_or_insert_with(|| Plotter::new(focus));
            plot = Some(plotter.plot(&mut self.plotting_cpu, request, cancel)?);
        }
        Ok((prepared.program.clone(), plot))
    }

    fn draw(
        &mut self,
        canvas: &Canvas,
        quality: Quality,
        side: Side,
        cancel: &Cancel,
    ) -> Result<(), DrawError> {
        let (started, request) = (Instant::now(), &canvas.task.request);
        let Quality { size, samples } = quality;
        let still = canvas.still(quality, cancel);
        let (governor, cost) = (&mut self.governors[side as usize], canvas.program.cost());
        // A dispatch cannot be stopped, so wgpu takes a long picture in short bands.
        let at_once = if side == Side::Gpu {
            governor.samples_in(OVERRUN * QUICK, cost)
        } else {
            usize::MAX
        };
        let (mut fine, mut ran_out) = (Planes::default(), None);
        for rows in still.rows_by(at_once.min(MAX_BAND_SAMPLES)) {
            ran_out = ran_out.or(self
                .engine
                .draw(side, &still.job(rows.clone()), &mut self.band)?
                .ran_out);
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
            Averaging::Plain
        } else {
            Averaging::Light
        };
        let image = Arc::new(Image {
            size,
            pixels: downsample(fine, samples, averaging).to_rgb(),
        });
        governor.record(quality, cost, started.elapsed());
        let mut engine = self.engine.describe(side);
        if quality != request.quality {
            engine += &format!(" {}%", quality.percent_of(request.quality));
        }
        let rendered = Rendered {
            image,
            range,
            plot: canvas.plot.clone(),
            warning: ran_out
                .and_then(|site| request.focus.scene.ran_out_at(site))
                .cloned(),
            engine,
        };
        (self.notify)(RenderNews::Drawn(canvas.task.number, Box::new(rendered)));
        Ok(())
    }
}
