//! Which steps are due, and taking them.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::carry::{Spares, Stage, carried, is_spoilt};
use crate::engine::job::Moment;
use crate::engine::{Buffer, Buffers, Cpu, DrawError, Engine, EngineKind, Job, Still};
use crate::field::BufferId;
use crate::picture::{Grid, Planes};
use crate::scene::{BufferPlan, DrawReport};
use crate::system::Cancel;

/// wgpu takes steps in batches of about this long, and they are read back only at the end.
const BATCH_TIME: Duration = Duration::from_millis(20);
const MAX_BATCH: usize = 256;

#[derive(Default)]
pub struct Simulation {
    buffers: Buffers,
    /// One for each buffer.
    workshops: Vec<Workshop>,
    spares: Spares,
    stage: Stage,
    /// Every step up to here has been taken, and no other.
    time: f64,
    has_stepped: bool,
    has_history: bool,
    batch: usize,
    drawn: DrawReport,
}

/// A simulation as it stood at one moment.
#[derive(Clone, Debug, Default)]
pub struct Snapshot {
    pub buffers: Buffers,
    /// What there is to say of the values, and of the steps since the last edit.
    pub drawn: DrawReport,
    /// Whether the values depend on more than the scene as it stands: on an edit, a resize or the mouse's path.
    pub has_history: bool,
}

/// What one buffer's steps reuse.
struct Workshop {
    cpu: Cpu,
    job: Job,
    next: Planes,
}

impl Simulation {
    /// One whose buffers begin at `time`, with no steps to catch up on.
    pub fn joining_at(time: f64) -> Self {
        Self {
            time: time.max(0.0),
            ..Self::default()
        }
    }

    pub fn buffers(&self) -> &Buffers {
        &self.buffers
    }

    /// Whether the picture at `time` sees just the steps that have been taken.
    pub fn is_at(&self, time: f64) -> bool {
        self.buffers
            .iter()
            .all(|Buffer { plan, .. }| plan.spec.steps_at(time) == plan.spec.steps_at(self.time))
    }

    pub fn time(&self) -> f64 {
        self.time
    }

    pub fn stage(&self) -> Stage {
        self.stage
    }

    pub fn snapshot(&self) -> Snapshot {
        // NaN in the picture is no more than it is without `previous`.
        let spoilt = self
            .buffers
            .iter()
            .find(|buffer| buffer.plan.spec.id != BufferId::PREVIOUS && is_spoilt(&buffer.values));
        Snapshot {
            buffers: self.buffers.clone(),
            drawn: DrawReport {
                non_finite_buffer: spoilt.map(|buffer| buffer.plan.spec.id),
                ..self.drawn
            },
            has_history: self.has_history,
        }
    }

    /// Starts again from 0, if any step has been taken that `time` does not see. [`Self::fit`] must follow.
    pub fn go_back_to(&mut self, time: f64) {
        if time < self.time && (time <= 0.0 || !self.is_at(time)) {
            *self = Self::default();
        }
        self.time = self.time.min(time.max(0.0));
    }

    /// Gives it these buffers, which keep the values of those of their names.
    pub fn fit(
        &mut self,
        plans: &[Arc<BufferPlan>],
        stage: Stage,
        engine: &Engine,
        cancel: &Cancel,
    ) -> Result<(), DrawError> {
        let is_edited = plans.len() != self.buffers.len()
            || plans
                .iter()
                .zip(&self.buffers)
                .any(|(plan, buffer)| !Arc::ptr_eq(plan, &buffer.plan));
        let follows_mouse = || {
            plans
                .iter()
                .any(|plan| (plan.step.dependencies() | plan.start.dependencies()).mouse)
        };
        let is_stirred = stage.mouse != self.stage.mouse && follows_mouse();
        if is_edited || stage.size != self.stage.size || is_stirred && !self.has_stepped {
            let earlier = match (self.has_stepped, is_edited) {
                (false, _) => Buffers::new(),
                (true, false) => self.buffers.clone(),
                (true, true) => {
                    self.spares.keep(&self.buffers, self.time);
                    self.spares.best(&self.buffers, plans, self.time)
                }
            };
            self.buffers = carried(&earlier, plans, stage, &mut engine.another_cpu(), cancel)?;
            (self.workshops, self.drawn, self.batch) = (Vec::new(), DrawReport::default(), 1);
            self.has_history = !self.is_at(0.0);
        }
        self.has_history |= is_stirred && self.has_stepped;
        self.stage = stage;
        Ok(())
    }

    /// Takes the steps up to `time`, and returns whether it got there. Once it has taken one, it stops when
    /// `enough` is set. `cancel` breaks off a step, which is then as if it had not begun.
    pub fn advance(
        &mut self,
        time: f64,
        (engine, side): (&mut Engine, EngineKind),
        enough: &Cancel,
        cancel: &Cancel,
    ) -> Result<bool, DrawError> {
        // A step with loops is drawn in slices, as a picture is.
        let in_batches = side == EngineKind::Gpu
            && self
                .buffers
                .iter()
                .all(|buffer| !buffer.plan.step.graph.has_loops());
        let mut has_begun = false;
        loop {
            let moments = self.moments(time, if in_batches { self.batch } else { 1 });
            let Some(last) = moments.last().map(|moment| moment.time) else {
                self.time = self.time.max(time);
                return Ok(true);
            };
            if std::mem::replace(&mut has_begun, true) && enough.is_cancelled() {
                return Ok(false);
            }
            if in_batches && self.step_on_device(&moments, engine, cancel)? {
                self.note_step(last.min(time));
            } else {
                self.step(&moments[0], engine, side, cancel)?;
                self.note_step(moments[0].time.min(time));
            }
        }
    }

    /// Gives `still` the buffers of its time, whatever pictures came before.
    pub fn bring(
        &mut self,
        still: &mut Still,
        plans: &[Arc<BufferPlan>],
        (engine, side): (&mut Engine, EngineKind),
    ) -> Result<(), DrawError> {
        let (stage, time) = (
            Stage {
                size: still.size,
                mouse: Some(still.inputs.mouse),
            },
            still.inputs.time,
        );
        still.buffers.clear();
        self.go_back_to(if stage == self.stage { time } else { 0.0 });
        self.fit(plans, stage, engine, &still.cancel)?;
        self.advance(time, (engine, side), &Cancel::default(), &still.cancel)?;
        still.buffers.clone_from(&self.buffers);
        Ok(())
    }

    fn note_step(&mut self, time: f64) {
        (self.time, self.has_stepped) = (time, true);
    }

    /// At most `count` of the moments that are yet to come by `time`.
    fn moments(&self, time: f64, count: usize) -> Vec<Moment> {
        let specs = || self.buffers.iter().map(|buffer| &buffer.plan.spec);
        let after = |now: f64| {
            let owed = specs().filter(|spec| spec.steps_at(now) < spec.steps_at(time));
            let next = owed
                .map(|spec| (spec.steps_at(now) + 1) as f64 / spec.rate)
                .reduce(f64::min)?;
            let due = specs()
                .enumerate()
                .filter(|(_, spec)| spec.steps_at(now) < spec.steps_at(next.min(time)));
            let due: Vec<usize> = due.map(|(index, _)| index).collect();
            // After billions of steps, double precision cannot tell one from the next.
            (!due.is_empty()).then_some(Moment { time: next, due })
        };
        std::iter::successors(after(self.time), |last| after(last.time))
            .take(count)
            .collect()
    }

    fn job(&self, cancel: &Cancel) -> Job {
        Job {
            program: self.buffers[0].plan.step.clone(),
            inputs: self.stage.inputs(self.time),
            grid: Grid::default(),
            buffers: self.buffers.clone(),
            cancel: cancel.clone(),
        }
    }

    /// Returns whether wgpu took them.
    fn step_on_device(
        &mut self,
        moments: &[Moment],
        engine: &mut Engine,
        cancel: &Cancel,
    ) -> Result<bool, DrawError> {
        let started = Instant::now();
        let Some(buffers) = engine.step_on_device(&self.job(cancel), moments)? else {
            return Ok(false);
        };
        let affordable = moments.len() as f64 * BATCH_TIME.div_duration_f64(started.elapsed());
        (self.buffers, self.batch) = (
            buffers,
            (affordable as usize).clamp(1, MAX_BATCH.min(4 * self.batch)),
        );
        Ok(true)
    }

    fn step(
        &mut self,
        moment: &Moment,
        engine: &mut Engine,
        side: EngineKind,
        cancel: &Cancel,
    ) -> Result<(), DrawError> {
        for index in self.workshops.len()..self.buffers.len() {
            let job = Job {
                buffers: Buffers::new(),
                ..self.job(cancel).step(index)
            };
            self.workshops.push(Workshop {
                cpu: engine.another_cpu().with_memory(),
                job,
                next: Planes::default(),
            });
        }
        for &index in &moment.due {
            let Workshop { cpu, job, next } = &mut self.workshops[index];
            (job.inputs.time, job.inputs.mouse) = (moment.time, self.stage.inputs(0.0).mouse);
            (job.buffers, job.cancel) = (self.buffers.clone(), cancel.clone());
            let drawn = match side {
                EngineKind::Cpu => cpu.draw(job, next).map_err(DrawError::from),
                EngineKind::Gpu => engine.draw(side, job, next),
            };
            // Values that nothing else holds are written over by the step after this.
            job.buffers.clear();
            self.drawn = self.drawn.or(drawn?);
        }
        for &index in &moment.due {
            let next = &mut self.workshops[index].next;
            let last = std::mem::replace(
                &mut self.buffers[index].values,
                Arc::new(std::mem::take(next)),
            );
            *next = Arc::into_inner(last).unwrap_or_default();
        }
        Ok(())
    }
}
