//! Carrying the buffers' values over an edit or a resize.

use std::sync::Arc;

use crate::engine::{Buffer, Buffers, Cpu, DrawError, Job};
use crate::field::{Inputs, Program, record};
use crate::picture::{Grid, Planes, Size};
use crate::scene::BufferPlan;
use crate::system::{Cancel, Cancelled};

const MAX_MIB: usize = 1024;
/// A backup that is finer than the buffer is preferred for this many seconds.
const BACKUP_LIFETIME: f64 = 10.0;
const MAX_BACKUPS: usize = 16;

/// The picture's size and mouse position, which the buffers' sizes and steps depend on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PictureState {
    pub size: Size,
    pub mouse: Option<[f64; 2]>,
}

impl PictureState {
    pub(super) fn inputs(self, time: f64) -> Inputs {
        Inputs::at(time, self.size.aspect(), self.mouse)
    }

    fn size_of(self, plan: &BufferPlan) -> Size {
        plan.spec.rows.map_or(self.size, |rows| Size {
            width: ((self.size.aspect() * rows as f64).round() as usize).max(1),
            height: rows,
        })
    }
}

/// Each buffer as it was before an edit, with the time. On the way to `rows: 256` or `/ 0.5` the
/// user types `rows: 2` or `/ 0`, and that must not destroy the values.
#[derive(Default)]
pub struct Backups(Vec<(Buffer, f64)>);

impl Backups {
    /// Saves each buffer that is finite, unless it has a recent backup that is finer.
    pub fn save(&mut self, buffers: &[Buffer], time: f64) {
        for buffer in buffers {
            if !has_non_finite(&buffer.values) && self.finer_than(buffer, time).is_none() {
                self.0
                    .retain(|(backup, _)| backup.plan.spec.name != buffer.plan.spec.name);
                self.0.push((buffer.clone(), time));
            }
        }
        self.0.drain(..self.0.len().saturating_sub(MAX_BACKUPS));
    }

    /// Returns what each plan is to continue from: its last buffer, or a better backup.
    pub fn best(&self, buffers: &[Buffer], plans: &[Arc<BufferPlan>], time: f64) -> Buffers {
        let best = |plan: &Arc<BufferPlan>| {
            let Some(last) =
                named(buffers.iter(), plan).filter(|last| !has_non_finite(&last.values))
            else {
                return named(self.0.iter().map(|(backup, _)| backup), plan).cloned();
            };
            let is_same_shape = plan.spec.rows == last.plan.spec.rows
                && plan.step.outputs.len() == last.values.planes.len();
            let finer = self.finer_than(last, time).filter(|_| !is_same_shape);
            Some(finer.unwrap_or(last).clone())
        };
        plans.iter().filter_map(best).collect()
    }

    fn finer_than(&self, buffer: &Buffer, time: f64) -> Option<&Buffer> {
        let recent = self
            .0
            .iter()
            .filter(|(_, kept)| time - kept < BACKUP_LIFETIME);
        named(recent.map(|(backup, _)| backup), &buffer.plan).filter(|backup| {
            backup.plan.spec.rows > buffer.plan.spec.rows
                || backup.values.planes.len() > buffer.values.planes.len()
        })
    }
}

fn named<'a>(
    mut buffers: impl Iterator<Item = &'a Buffer>,
    plan: &BufferPlan,
) -> Option<&'a Buffer> {
    buffers.find(|buffer| buffer.plan.spec.name == plan.spec.name)
}

pub fn has_non_finite(values: &Planes) -> bool {
    // A fold has no early exit, so it is vectorised.
    let fold = |any: bool, value: &f32| any | !value.is_finite();
    values
        .planes
        .iter()
        .any(|plane| plane.iter().fold(false, fold))
}

/// Returns a buffer for each plan: the one of its name in `earlier`, stretched to fit, or else its start.
pub fn migrate(
    earlier: &[Buffer],
    plans: &[Arc<BufferPlan>],
    picture_state: PictureState,
    cpu: &mut Cpu,
    cancel: &Cancel,
) -> Result<Buffers, DrawError> {
    let floats: usize = plans
        .iter()
        .map(|plan| picture_state.size_of(plan).area() * plan.step.outputs.len())
        .sum();
    let mib = floats.div_ceil(1 << 18);
    if mib > MAX_MIB {
        return Err(DrawError::BuffersTooLarge(mib));
    }
    let mut buffers = Buffers::new();
    for plan in plans {
        let (size, channels) = (picture_state.size_of(plan), plan.step.outputs.len());
        let values = match named(earlier.iter(), plan) {
            Some(Buffer { values, .. })
                if (values.size, values.planes.len()) == (size, channels) =>
            {
                values.clone()
            }
            kept => {
                let at_start = Job {
                    program: plan.start.clone(),
                    inputs: picture_state.inputs(0.0),
                    grid: Grid::default(),
                    buffers: buffers.clone(),
                    cancel: cancel.clone(),
                };
                let (job, mut values) = (at_start.for_texels(&plan.start, size), Planes::default());
                cpu.draw(&job, &mut values)?;
                if let Some(kept) = kept {
                    // A channel that the old buffer lacks keeps its starting values.
                    let stretched = stretched(kept, job, cpu)?.planes;
                    for (plane, stretched) in values.planes.iter_mut().zip(stretched) {
                        *plane = stretched;
                    }
                }
                Arc::new(values)
            }
        };
        buffers.push(Buffer {
            plan: plan.clone(),
            values,
        });
    }
    Ok(buffers)
}

/// Resamples the whole of `buffer` over the grid of `job`.
fn stretched(buffer: &Buffer, mut job: Job, cpu: &mut Cpu) -> Result<Planes, Cancelled> {
    let (outputs, graph) = record(|| buffer.plan.spec.id.read(buffer.values.planes.len()).nodes());
    let widening = buffer.values.size.aspect() / job.grid.size().aspect();
    for x in &mut job.grid.xs {
        *x = (f64::from(*x) * widening) as f32;
    }
    job.program = Arc::new(Program::new(&graph, &outputs));
    job.buffers = vec![buffer.clone()];
    let mut values = Planes::default();
    cpu.draw(&job, &mut values).map(|_| values)
}
