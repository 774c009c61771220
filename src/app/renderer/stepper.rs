//! The buffers of the scene on show, brought as near to a request's time as there is time for.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Request, Stepped};
use crate::engine::{DrawError, Engine, EngineKind, Simulation, Stage};
use crate::picture::Size;
use crate::scene::Scene;
use crate::system::Cancel;

/// Steps may take this long before time slows, and this long between the pictures of a catch-up.
const PATIENCE: Duration = Duration::from_millis(120);
/// A newer request breaks off a step only after this, or a held key would let none end.
const LONG_STEP: Duration = Duration::from_millis(250);

/// The size of a picture that has never been in sight.
const UNSEEN: Size = Size {
    width: 16,
    height: 9,
};

#[derive(Default)]
pub struct Stepper {
    open: Simulation,
    /// Browsing leaves the open scene's buffers as they are.
    preview: Option<(Arc<Scene>, Simulation)>,
    rewinds: u32,
    was_late: bool,
}

impl Stepper {
    /// Gives the buffers their shape, and returns them as they stand.
    pub fn fit(
        &mut self,
        request: &Request,
        engine: &Engine,
        cancel: &Cancel,
    ) -> Result<&Simulation, DrawError> {
        let (scene, timeline) = (&request.focus.scene, request.timeline);
        if std::mem::replace(&mut self.rewinds, timeline.rewinds) != timeline.rewinds {
            self.open.go_back_to(timeline.least);
        }
        self.preview
            .take_if(|(known, _)| !request.is_preview || !Arc::ptr_eq(known, scene));
        if request.is_preview {
            self.preview.get_or_insert_with(|| {
                (scene.clone(), Simulation::joining_at(request.inputs.time))
            });
        }
        let simulation = self.simulation();
        // A picture that is out of sight keeps the size that it had.
        let size = [request.stage.size, simulation.stage().size, UNSEEN]
            .into_iter()
            .find(|size| size.area() > 0);
        let stage = Stage {
            size: size.unwrap_or_default(),
            ..request.stage
        };
        simulation.fit(
            &scene.buffers,
            stage,
            engine,
            &cancel.not_before(Instant::now() + LONG_STEP),
        )?;
        Ok(simulation)
    }

    /// `period` is the time between frames. Gives `None` for a scene without buffers.
    pub fn advance(
        &mut self,
        request: &Request,
        engine: (&mut Engine, EngineKind),
        period: Duration,
        cancel: &Cancel,
    ) -> Result<Option<Stepped>, DrawError> {
        let (now, wanted, least) = (Instant::now(), request.inputs.time, request.timeline.least);
        let before = self.simulation().time();
        let keeps_pace = self.was_late && before >= least;
        let enough = cancel.not_after(
            now + if keeps_pace {
                period
            } else {
                PATIENCE.max(period)
            },
        );
        self.was_late = !self.simulation().advance(
            wanted,
            engine,
            &enough,
            &cancel.not_before(now + LONG_STEP),
        )?;
        let is_late = self.was_late;
        let simulation = self.simulation();
        let time = if simulation.is_at(wanted) {
            wanted
        } else {
            simulation.time()
        };
        Ok((!simulation.buffers().is_empty()).then(|| Stepped {
            scene: request.focus.scene.clone(),
            time,
            goal: (is_late && time < least).then_some(least),
            load: now.elapsed().as_secs_f64()
                / (time - before).max(if is_late { 1e-4 } else { period.as_secs_f64() }),
            snapshot: simulation.snapshot(),
        }))
    }

    fn simulation(&mut self) -> &mut Simulation {
        self.preview
            .as_mut()
            .map_or(&mut self.open, |(_, simulation)| simulation)
    }
}
