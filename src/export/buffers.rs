//! Steps a scene's buffers to each frame of an export.
//!
//! They always start from time 0, so a range of frames equals the same frames of the whole.

use std::time::{Duration, Instant};

use super::ExportRequest;
use crate::engine::{DrawError, Engine, EngineKind, PictureState, Simulation, Snapshot};
use crate::system::Cancel;

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

pub struct BufferStepper<'a> {
    request: &'a ExportRequest,
    cancel: &'a Cancel,
    /// This is `None` if there is nothing to step.
    simulation: Option<Simulation>,
    snapshot: Snapshot,
}

impl<'a> BufferStepper<'a> {
    pub fn start(
        request: &'a ExportRequest,
        engine: &Engine,
        cancel: &'a Cancel,
    ) -> Result<Self, DrawError> {
        let mut stepper = Self {
            request,
            cancel,
            simulation: None,
            snapshot: request.snapshot.clone().unwrap_or_default(),
        };
        if request.snapshot.is_none() && request.reads_buffers() {
            let simulation = stepper.simulation.insert(Simulation::default());
            fit(simulation, request, engine, cancel)?;
            stepper.snapshot = simulation.snapshot();
        }
        Ok(stepper)
    }

    pub fn snapshot(&self) -> &Snapshot {
        &self.snapshot
    }

    /// The work of stepping for `seconds`, in the unit of progress, which is a row of the picture.
    pub fn work_in_rows(&self, seconds: f64) -> f64 {
        let buffers = self.simulation.iter().flat_map(Simulation::buffers);
        let cells: f64 = buffers
            .filter(|buffer| !buffer.plan.spec.is_stateless())
            .map(|buffer| buffer.plan.spec.rate * buffer.values.size.area() as f64)
            .sum();
        seconds.max(0.0) * cells / (self.request.size.width * self.request.samples.pow(2)) as f64
    }

    /// Steps towards `time` until progress is due to be reported, and returns the work done.
    /// Returns `None` if the buffers are already at `time`.
    pub fn step_towards(
        &mut self,
        time: f64,
        (engine, kind): (&mut Engine, EngineKind),
    ) -> Result<Option<f64>, DrawError> {
        let (request, cancel) = (self.request, self.cancel);
        let simulation = match &mut self.simulation {
            Some(simulation) if !simulation.is_at(time) => simulation,
            _ => return Ok(None),
        };
        // The snapshot shares the buffers' memory, which a step could then not reuse.
        self.snapshot = Snapshot::default();
        simulation.rewind_to(time);
        fit(simulation, request, engine, cancel)?;
        let before = simulation.time();
        let pause = cancel.not_after(Instant::now() + PROGRESS_INTERVAL);
        simulation.advance(time, (engine, kind), &pause, cancel)?;
        let seconds = simulation.time() - before;
        self.snapshot = simulation.snapshot();
        Ok(Some(self.work_in_rows(seconds)))
    }
}

fn fit(
    simulation: &mut Simulation,
    request: &ExportRequest,
    engine: &Engine,
    cancel: &Cancel,
) -> Result<(), DrawError> {
    let picture_state = PictureState {
        size: request.size,
        view: request.view,
        pointer: request.pointer,
    };
    simulation.fit(&request.scene.buffers, picture_state, engine, cancel)
}
