//! Which steps are due, and taking them.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::backups::{Backups, has_faded_or_diverged, has_non_finite};
use super::memory::{check_room, extents};
use super::migrate::{PictureState, migrate};
use crate::engine::buffer::{Pass, Step};
use crate::engine::{Buffer, Buffers, Cpu, DrawError, Engine, EngineKind, Job, Still};
use crate::field::BufferId;
use crate::picture::{Grid, Planes};
use crate::scene::{BufferPlan, BufferSpec, DrawReport};
use crate::system::Cancel;

/// wgpu takes steps in batches of about this long, and they are read back only at the end.
const BATCH_TIME: Duration = Duration::from_millis(20);
const MAX_BATCH: usize = 256;
/// The CPU engine's cache can take a dozen planes, so larger buffers go without it.
const MAX_CACHED_CELLS: usize = 1 << 21;

#[derive(Default)]
pub struct Simulation {
    buffers: Buffers,
    /// One for each buffer.
    renderers: Vec<BufferRenderer>,
    backups: Backups,
    picture_state: PictureState,
    /// Every step up to here has been taken, and no other.
    time: f64,
    has_stepped: bool,
    has_history: bool,
    /// Whether the stateless buffers are behind the others, or are of an earlier scene.
    is_stateless_due: bool,
    batch_len: usize,
    report: DrawReport,
}

/// A simulation as it stood at one moment.
#[derive(Clone, Debug, Default)]
pub struct Snapshot {
    pub buffers: Buffers,
    /// Any problems with the values, and with the steps since the last edit.
    pub report: DrawReport,
    /// Whether the values depend on more than the scene as it stands: on an edit, a resize or the mouse's path.
    pub has_history: bool,
    has_stepped: bool,
    time: f64,
}

impl Snapshot {
    pub fn bytes(&self) -> usize {
        self.buffers.iter().map(Buffer::bytes).sum()
    }

    pub fn is_of(&self, plans: &[Arc<BufferPlan>]) -> bool {
        self.buffers.iter().map(|buffer| &buffer.plan).eq(plans)
    }

    /// Whether any buffer has faded away or blown up since `earlier`, when all were sound.
    pub fn is_ruined_since(&self, earlier: &Self) -> bool {
        let mut pairs = self.buffers.iter().zip(&earlier.buffers);
        earlier.report.non_finite_buffer.is_none()
            && pairs.any(|(now, before)| has_faded_or_diverged(&now.values, &before.values))
    }
}

/// What one buffer's draws reuse from step to step.
struct BufferRenderer {
    cpu: Cpu,
    job: Job,
    next: Planes,
}

impl Simulation {
    /// Its buffers begin at `time`, with no steps to catch up on.
    pub fn starting_at(time: f64) -> Self {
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

    pub fn picture_state(&self) -> PictureState {
        self.picture_state
    }

    pub fn snapshot(&self) -> Snapshot {
        // `previous` is left out, because a NaN there is only a NaN in the picture.
        let non_finite = self.buffers.iter().find(|buffer| {
            buffer.plan.spec.id != BufferId::PREVIOUS && has_non_finite(&buffer.values)
        });
        let is_coarsened = |it: &&Buffer| {
            it.plan
                .spec
                .rows
                .is_some_and(|rows| it.extent.density() < rows)
        };
        let coarsened = self.buffers.iter().find(is_coarsened);
        Snapshot {
            buffers: self.buffers.clone(),
            report: DrawReport {
                non_finite_buffer: non_finite.map(|buffer| buffer.plan.spec.id),
                coarsened_buffer: coarsened.map(|buffer| buffer.plan.spec.id),
                ..self.report
            },
            has_history: self.has_history,
            has_stepped: self.has_stepped,
            time: self.time,
        }
    }

    /// Takes a snapshot's values, and keeps its own time. [`Self::fit`] must follow.
    pub fn restore(&mut self, snapshot: &Snapshot) {
        self.buffers.clone_from(&snapshot.buffers);
        self.has_stepped |= snapshot.has_stepped;
        self.is_stateless_due = true;
        // Beside a later backup that had blown up, the snapshot's values would look blank.
        self.backups.forget_after(snapshot.time);
    }

    /// Starts again from 0, if any step has been taken that `time` does not see. [`Self::fit`] must follow.
    pub fn rewind_to(&mut self, time: f64) {
        if time < self.time && (time <= 0.0 || !self.is_at(time)) {
            *self = Self::default();
        }
        self.time = self.time.min(time.max(0.0));
    }

    /// Gives it buffers for these plans. Each keeps the values of the buffer that had its name.
    pub fn fit(
        &mut self,
        plans: &[Arc<BufferPlan>],
        picture_state: PictureState,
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
                .map(|plan| plan.step.dependencies() | plan.start.dependencies())
                .any(|on| on.mouse || on.drag)
        };
        let mouse_moved = picture_state.pointer != self.picture_state.pointer && follows_mouse();
        let extents = extents(plans, picture_state.size, picture_state.view)?;
        if is_edited
            || !self
                .buffers
                .iter()
                .map(|buffer| &buffer.extent)
                .eq(&extents)
            || picture_state.size != self.picture_state.size
            || mouse_moved && !self.has_stepped
        {
            // The renderers hold a second copy of the values, so they go before more are allocated.
            self.renderers.clear();
            let buffers = if self.has_stepped {
                &self.buffers[..]
            } else {
                &[]
            };
            self.backups.save(buffers, self.time);
            let earlier =
                |plan: &BufferPlan, extent| self.backups.best(buffers, plan, extent, self.time);
            self.buffers = migrate(
                earlier,
                (plans, &extents),
                picture_state,
                &mut engine.new_cpu(),
                cancel,
            )?;
            (self.report, self.batch_len) = (DrawReport::default(), 1);
            self.has_history = !self.is_at(0.0);
            self.is_stateless_due = self.has_stepped || self.has_history;
        }
        self.has_history |= mouse_moved && self.has_stepped;
        self.is_stateless_due |= mouse_moved && self.has_stepped;
        self.picture_state = picture_state;
        Ok(())
    }

    /// Takes the steps up to `time`, and returns whether it got there. `pause` stops it between
    /// steps, once it has taken one. `cancel` abandons the step in progress, which leaves no trace.
    pub fn advance(
        &mut self,
        time: f64,
        (engine, kind): (&mut Engine, EngineKind),
        pause: &Cancel,
        cancel: &Cancel,
    ) -> Result<bool, DrawError> {
        let is_there = self.step_towards(time, (engine, kind), pause, cancel)?;
        let is_stateless = |&index: &usize| self.buffers[index].plan.spec.is_stateless();
        let stateless: Vec<usize> = (0..self.buffers.len()).filter(is_stateless).collect();
        if let Some(&first) = stateless.first().filter(|_| self.is_stateless_due) {
            let spec = &self.buffers[first].plan.spec;
            let frame_time = spec.steps_at(self.time) as f64 / spec.rate;
            self.step(
                &Step::in_order(frame_time, &stateless),
                engine,
                kind,
                cancel,
            )?;
            self.has_stepped |= frame_time > 0.0;
        }
        self.is_stateless_due = false;
        Ok(is_there)
    }

    /// This is [`Self::advance`] for the buffers that have a state.
    fn step_towards(
        &mut self,
        time: f64,
        (engine, kind): (&mut Engine, EngineKind),
        pause: &Cancel,
        cancel: &Cancel,
    ) -> Result<bool, DrawError> {
        // A step with loops is drawn in slices, as a picture is, and only the host makes mip levels.
        let needs_host = |Buffer { plan, .. }: &Buffer| {
            !plan.spec.is_stateless() && (plan.step.graph.has_loops() || plan.spec.has_mips())
        };
        let in_batches = kind == EngineKind::Gpu && !self.buffers.iter().any(needs_host);
        let mut has_begun = false;
        loop {
            let steps = self.due_steps(time, if in_batches { self.batch_len } else { 1 });
            let Some(last) = steps.last().map(|step| step.time) else {
                self.is_stateless_due |= time > self.time && !self.is_at(time);
                self.time = self.time.max(time);
                return Ok(true);
            };
            if std::mem::replace(&mut has_begun, true) && pause.is_cancelled() {
                return Ok(false);
            }
            if in_batches && self.step_on_gpu(&steps, engine, cancel)? {
                self.record_step(last.min(time));
            } else {
                self.step(&steps[0], engine, kind, cancel)?;
                self.record_step(steps[0].time.min(time));
            }
        }
    }

    /// Gives `still` the buffers of its time, whatever pictures came before.
    pub fn prepare_frame(
        &mut self,
        still: &mut Still,
        plans: &[Arc<BufferPlan>],
        (engine, kind): (&mut Engine, EngineKind),
    ) -> Result<(), DrawError> {
        let (size, view, pointer) = (still.size, still.view, still.inputs.pointer);
        let (picture_state, time) = (
            PictureState {
                size,
                view,
                pointer,
            },
            still.inputs.time,
        );
        still.buffers.clear();
        self.rewind_to(if picture_state == self.picture_state {
            time
        } else {
            0.0
        });
        self.fit(plans, picture_state, engine, &still.cancel)?;
        self.advance(time, (engine, kind), &Cancel::default(), &still.cancel)?;
        still.buffers.clone_from(&self.buffers);
        Ok(())
    }

    fn record_step(&mut self, time: f64) {
        (self.time, self.has_stepped, self.is_stateless_due) = (time, true, true);
    }

    /// Returns at most `count` of the steps that are due by `time`.
    fn due_steps(&self, time: f64, count: usize) -> Vec<Step> {
        let specs = || self.buffers.iter().map(|buffer| &buffer.plan.spec);
        let after = |now: f64| {
            let owes = |spec: &BufferSpec, until: f64| {
                !spec.is_stateless() && spec.steps_at(now) < spec.steps_at(until)
            };
            let owed = specs().filter(|spec| owes(spec, time));
            let next = owed
                .map(|spec| (spec.steps_at(now) + 1) as f64 / spec.rate)
                .reduce(f64::min)?;
            let due = specs()
                .enumerate()
                .filter(|(_, spec)| owes(spec, next.min(time)));
            let due: Vec<usize> = due.map(|(index, _)| index).collect();
            // After billions of steps, double precision cannot tell one from the next.
            (!due.is_empty()).then(|| match specs().any(BufferSpec::is_pass) {
                true => Step::in_order(next, &due),
                false => Step::simultaneous(next, &due),
            })
        };
        std::iter::successors(after(self.time), |last| after(last.time))
            .take(count)
            .collect()
    }

    fn job(&self, cancel: &Cancel) -> Job {
        Job {
            program: self.buffers[0].plan.step.clone(),
            inputs: self.picture_state.inputs(self.time),
            grid: Grid::default(),
            buffers: self.buffers.clone(),
            cancel: cancel.clone(),
        }
    }

    /// Returns whether wgpu took the steps.
    fn step_on_gpu(
        &mut self,
        steps: &[Step],
        engine: &mut Engine,
        cancel: &Cancel,
    ) -> Result<bool, DrawError> {
        for Buffer { plan, values, .. } in &self.buffers {
            check_room(values.size, plan.channels())?;
        }
        let started = Instant::now();
        let Some(buffers) = engine.step_on_gpu(&self.job(cancel), steps)? else {
            return Ok(false);
        };
        let affordable = steps.len() as f64 * BATCH_TIME.div_duration_f64(started.elapsed());
        self.batch_len = (affordable as usize).clamp(1, MAX_BATCH.min(4 * self.batch_len));
        self.buffers = buffers;
        Ok(true)
    }

    /// The buffers change only at the end, so a failure leaves them as they were.
    fn step(
        &mut self,
        step: &Step,
        engine: &mut Engine,
        kind: EngineKind,
        cancel: &Cancel,
    ) -> Result<(), DrawError> {
        for index in self.renderers.len()..self.buffers.len() {
            let job = Job {
                buffers: Buffers::new(),
                ..self.job(cancel).for_buffer(index)
            };
            let is_small = job.grid.size().area() <= MAX_CACHED_CELLS / self.buffers.len();
            self.renderers.push(BufferRenderer {
                cpu: if is_small {
                    engine.new_cpu().with_cache()
                } else {
                    engine.new_cpu()
                },
                job,
                next: Planes::default(),
            });
        }
        let mut buffers = self.buffers.clone();
        for &pass in &step.passes {
            match pass {
                Pass::Draw(index) => {
                    let BufferRenderer { cpu, job, next } = &mut self.renderers[index];
                    if next.planes.is_empty() {
                        check_room(job.grid.size(), job.program.outputs.len())?;
                    }
                    (job.inputs.time, job.inputs.pointer) = (step.time, self.picture_state.pointer);
                    (job.buffers, job.cancel) = (buffers.clone(), cancel.clone());
                    let report = match kind {
                        EngineKind::Cpu => cpu.draw(job, next).map_err(DrawError::from),
                        EngineKind::Gpu => engine.draw(kind, job, next),
                    };
                    // The old values' memory can be reused only if nothing else holds them.
                    job.buffers.clear();
                    self.report = self.report.or(report?);
                }
                Pass::Swap(index) => {
                    let next = std::mem::take(&mut self.renderers[index].next);
                    buffers[index].values = Arc::new(next.into());
                }
            }
        }
        let old = std::mem::replace(&mut self.buffers, buffers);
        for (buffer, renderer) in old.into_iter().zip(&mut self.renderers) {
            if let Some(values) = Arc::into_inner(buffer.values) {
                renderer.next = values.into_base();
            }
        }
        Ok(())
    }
}
