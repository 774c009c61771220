//! The buffers for each frame of an export: stepped from 0, so that any part equals the whole.

use std::time::{Duration, Instant};

use super::Recipe;
use crate::engine::{DrawError, Engine, EngineKind, Simulation, Snapshot};
use crate::system::Cancel;

/// Between two reports of progress.
const STRETCH: Duration = Duration::from_millis(100);

pub struct Replay<'a> {
    recipe: &'a Recipe,
    /// Absent where there is nothing to step.
    simulation: Option<Simulation>,
    snapshot: Snapshot,
}

impl<'a> Replay<'a> {
    pub fn start(recipe: &'a Recipe, engine: &Engine, cancel: &Cancel) -> Result<Self, DrawError> {
        if recipe.snapshot.is_some() || !recipe.reads_buffers() {
            return Ok(Self {
                recipe,
                simulation: None,
                snapshot: recipe.snapshot.clone().unwrap_or_default(),
            });
        }
        let mut simulation = Simulation::default();
        simulation.fit(&recipe.scene.buffers, recipe.stage(), engine, cancel)?;
        Ok(Self {
            recipe,
            snapshot: simulation.snapshot(),
            simulation: Some(simulation),
        })
    }

    pub fn snapshot(&self) -> &Snapshot {
        &self.snapshot
    }

    /// The work of so many seconds of steps, in rows of the picture.
    pub fn rows_in(&self, seconds: f64) -> f64 {
        let stepped = self.simulation.iter().flat_map(Simulation::buffers);
        let cells: f64 = stepped
            .map(|buffer| buffer.plan.spec.rate * buffer.values.size.area() as f64)
            .sum();
        seconds.max(0.0) * cells / (self.recipe.size.width * self.recipe.samples.pow(2)) as f64
    }

    /// Steps towards `time` for a while, and returns the work done; `None` once it is there.
    pub fn approach(
        &mut self,
        time: f64,
        (engine, side): (&mut Engine, EngineKind),
        cancel: &Cancel,
    ) -> Result<Option<f64>, DrawError> {
        let Some(simulation) = self
            .simulation
            .as_mut()
            .filter(|simulation| !simulation.is_at(time))
        else {
            return Ok(None);
        };
        self.snapshot = Snapshot::default();
        simulation.go_back_to(time);
        simulation.fit(
            &self.recipe.scene.buffers,
            self.recipe.stage(),
            engine,
            cancel,
        )?;
        let before = simulation.time();
        simulation.advance(
            time,
            (engine, side),
            &cancel.not_after(Instant::now() + STRETCH),
            cancel,
        )?;
        let seconds = simulation.time() - before;
        self.snapshot = simulation.snapshot();
        Ok(Some(self.rows_in(seconds)))
    }
}
