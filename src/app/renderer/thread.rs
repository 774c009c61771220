//! The render thread. It decides what to draw next, on which engine, and how long that may take.

use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use super::engine_selector::{EngineSelector, FrameBudget, FrameTiming};
use super::frame::PreparedFrame;
use super::plotter::Plotter;
use super::quality::QualityController;
use super::request::RenderTask;
use super::simulator::Simulator;
use super::{Quality, RenderEvent, SceneSelection};
use crate::app::worker::Notify;
use crate::engine::{Cpu, DrawError, Engine, EngineChoice, EngineKind};
use crate::field::Program;
use crate::picture::Planes;
use crate::scene::DrawReport;
use crate::system::{Cancel, reporting_panics};

/// The draft of a still scene may take this long.
const DRAFT_TIME: Duration = Duration::from_millis(45);
/// A scene with loops gets less, because it has taken longer to get this far.
const DRAFT_TIME_WITH_LOOPS: Duration = Duration::from_millis(8);
/// An outdated draft is finished, or a held key would show no picture at all. It is cancelled only
/// once it has taken this many times its budget.
const GRACE_FACTOR: u32 = 2;
/// A draft with loops starts again, coarser, once it has taken this many times its budget.
const RESTART_FACTOR: u32 = 4;
/// Drawing may take this fraction of the time between frames.
const DRAWING_FRACTION: f64 = 0.85;
/// Drawing keeps this fraction, however long the buffers' steps have taken.
const MIN_DRAWING_FRACTION: f64 = 0.3;
const MAX_BAND_SAMPLES: usize = 1 << 21;
/// A still picture checks this often whether wgpu is ready to draw it.
const GPU_POLL_INTERVAL: Duration = Duration::from_millis(45);

pub fn run(engine: Engine, inbox: Receiver<RenderTask>, notify: Notify<RenderEvent>) {
    let mut thread = RenderThread {
        engine,
        inbox,
        notify,
        quality: Default::default(),
        plot_cpu: Cpu::default(),
        cache: None,
        simulator: Simulator::default(),
        selector: EngineSelector::default(),
        band: Planes::default(),
    };
    if let Err(message) = reporting_panics(|| thread.serve()) {
        (thread.notify)(RenderEvent::Failed(DrawError::Internal(message)));
    }
}

/// What is computed only once for each selection.
struct SelectionCache {
    selection: SceneSelection,
    program: Option<Arc<Program>>,
    /// This is made when there is first room for a plot.
    plotter: Option<Plotter>,
}

struct RenderThread {
    engine: Engine,
    inbox: Receiver<RenderTask>,
    notify: Notify<RenderEvent>,
    /// Each `EngineKind` has its own.
    quality: [QualityController; 2],
    plot_cpu: Cpu,
    cache: Option<SelectionCache>,
    simulator: Simulator,
    selector: EngineSelector,
    band: Planes,
}

impl RenderThread {
    fn serve(&mut self) {
        let mut newer = None;
        while let Some(first) = newer.take().or_else(|| self.inbox.recv().ok()) {
            let task = self.inbox.try_iter().last().unwrap_or(first);
            match self.render(&task) {
                Ok(task) => newer = task,
                Err(DrawError::Cancelled(_)) => {}
                Err(error) => (self.notify)(RenderEvent::Failed(error)),
            }
            self.report_fallbacks();
        }
    }

    fn report_fallbacks(&mut self) {
        for error in self.engine.take_fallback_reasons() {
            (self.notify)(RenderEvent::Fallback(error));
        }
    }

    /// Returns a newer task, if one arrived during the wait for wgpu.
    fn render(&mut self, task: &RenderTask) -> Result<Option<RenderTask>, DrawError> {
        let (mut frame, mut draft) = self.render_draft(task)?;
        // While the buffers catch up, each draft shows how far they have come.
        while frame.simulation.iter().any(|it| it.target.is_some()) {
            task.cancel.check()?;
            (frame, draft) = self.render_draft(task)?;
        }
        let full = frame.request.quality;
        let Some(draft) = draft.filter(|_| !frame.request.is_moving) else {
            return Ok(None);
        };
        if draft != full {
            self.draw(&frame, full, &task.cancel)?;
        }
        // No request follows a still picture, so the hand-over to wgpu has to be awaited here.
        while frame.engine == EngineKind::Cpu
            && self.wants_gpu(task)
            && self.engine.gpu_is_pending()
            && !task.cancel.is_cancelled()
        {
            if let Ok(newer) = self.inbox.recv_timeout(GPU_POLL_INTERVAL) {
                return Ok(Some(newer));
            }
            frame.engine = self.select_engine(task, &frame)?;
            self.report_fallbacks();
            if frame.engine == EngineKind::Gpu {
                self.draw(&frame, full, &task.cancel)?;
            }
        }
        Ok(None)
    }

    fn wants_gpu(&mut self, task: &RenderTask) -> bool {
        let budget = FrameBudget {
            samples: task.request.quality.total_samples(),
            time: task.frame_period.mul_f64(DRAWING_FRACTION),
        };
        let is_software = self.engine.gpu_is_software();
        self.engine.choice() != EngineChoice::Auto || self.selector.wants_gpu(budget, is_software)
    }

    fn select_engine(
        &mut self,
        task: &RenderTask,
        frame: &PreparedFrame,
    ) -> Result<EngineKind, DrawError> {
        let job = frame.still(task.request.quality, &task.cancel).whole();
        let step_costs = job.buffers.iter().map(|buffer| buffer.plan.step.cost());
        let cost = step_costs.fold(job.program.cost(), u32::wrapping_add);
        self.selector.set_scene_cost(cost);
        if self.wants_gpu(task) {
            self.engine.select_now(&job)
        } else {
            Ok(EngineKind::Cpu)
        }
    }

    /// Steps the buffers and sends a frame. Returns its quality, if it has a picture.
    fn render_draft(
        &mut self,
        task: &RenderTask,
    ) -> Result<(PreparedFrame, Option<Quality>), DrawError> {
        let (started, request, selection) =
            (Instant::now(), &task.request, &task.request.selection);
        self.cache.take_if(|cache| cache.selection != *selection);
        let cache = self.cache.get_or_insert_with(|| SelectionCache {
            selection: selection.clone(),
            program: selection.scene.shown(selection.field()),
            plotter: None,
        });
        let has_picture = cache.program.is_some() && request.quality.size.area() > 0;
        let mut frame = PreparedFrame {
            number: task.number,
            request: request.clone(),
            program: cache.program.clone().unwrap_or_default(),
            buffers: self.simulator.prepare(task, &self.engine)?,
            engine: EngineKind::Cpu,
            plot: None,
            simulation: None,
        };
        if has_picture {
            frame.engine = self.select_engine(task, &frame)?;
        }
        self.simulator.advance(task, &mut self.engine, &mut frame)?;

        let budget = draft_budget(&frame, task.frame_period, started.elapsed());
        let is_moving = frame.request.is_moving;
        let grace = GRACE_FACTOR * DRAFT_TIME.min(if is_moving { budget } else { DRAFT_TIME });
        let cancel = task.cancel.not_before(Instant::now() + grace);
        if let Some(cache) = self.cache.as_mut().filter(|_| request.plot_samples >= 2) {
            let plotter = cache.plotter.get_or_insert_with(|| Plotter::new(selection));
            frame.plot = Some(plotter.plot(&mut self.plot_cpu, &frame, &cancel)?);
        }
        if !has_picture {
            let rendered = frame.without_picture(&self.engine, DrawReport::default());
            (self.notify)(RenderEvent::Frame(task.number, Box::new(rendered)));
            return Ok((frame, None));
        }
        let quality = self.draw_within(&frame, budget, &cancel)?;
        Ok((frame, Some(quality)))
    }

    /// Draws at the quality that should fit the budget. The graph does not tell what a loop costs,
    /// so a picture with loops that takes far too long is abandoned for a coarser one.
    fn draw_within(
        &mut self,
        frame: &PreparedFrame,
        budget: Duration,
        cancel: &Cancel,
    ) -> Result<Quality, DrawError> {
        let (full, cost) = (frame.request.quality, frame.program.cost());
        loop {
            let quality = self.quality[frame.engine as usize].choose(full, cost, budget);
            let (started, mut limited) = (Instant::now(), cancel.clone());
            if frame.program.graph.has_loops() && quality != full.coarsest() {
                limited = cancel.not_after(started + RESTART_FACTOR * budget.max(DRAFT_TIME));
            }
            match self.draw(frame, quality, &limited) {
                Err(DrawError::Cancelled(_)) if !cancel.is_cancelled() => {}
                result => return result.map(|()| quality),
            }
            self.quality[frame.engine as usize].record_overrun(quality, cost, started.elapsed());
        }
    }

    /// Draws the picture, records how long that took, and sends the frame.
    fn draw(
        &mut self,
        frame: &PreparedFrame,
        quality: Quality,
        cancel: &Cancel,
    ) -> Result<(), DrawError> {
        let (started, cost) = (Instant::now(), frame.program.cost());
        let controller = &mut self.quality[frame.engine as usize];
        let mut band_samples = MAX_BAND_SAMPLES;
        // A dispatch cannot be cancelled, so wgpu draws a slow picture in short bands.
        if frame.engine == EngineKind::Gpu {
            band_samples = band_samples.min(controller.samples_in(GRACE_FACTOR * DRAFT_TIME, cost));
        }
        let still = frame.still(quality, cancel);
        let mut rendered = frame.draw(&still, &mut self.engine, band_samples, &mut self.band)?;
        controller.record(quality, cost, started.elapsed());
        let timing = FrameTiming {
            seconds_per_sample: started.elapsed().as_secs_f64() / quality.total_samples() as f64,
            simulation_load: frame.simulation.as_ref().map_or(0.0, |it| it.load),
        };
        self.selector.record(frame.engine, timing);
        if quality != frame.request.quality {
            rendered.engine += &format!(" {}%", quality.percent_of(frame.request.quality));
        }
        (self.notify)(RenderEvent::Frame(frame.number, Box::new(rendered)));
        Ok(())
    }
}

/// Returns how long a draft may take, when preparing its frame has taken `spent`.
fn draft_budget(frame: &PreparedFrame, frame_period: Duration, spent: Duration) -> Duration {
    let mut fraction = DRAWING_FRACTION;
    if frame.simulation.is_some() {
        fraction = (fraction - spent.div_duration_f64(frame_period)).max(MIN_DRAWING_FRACTION);
    }
    if frame.request.is_moving {
        frame_period.mul_f64(fraction)
    } else if frame.request.selection.scene.graph.has_loops() {
        DRAFT_TIME_WITH_LOOPS
    } else {
        DRAFT_TIME
    }
}
