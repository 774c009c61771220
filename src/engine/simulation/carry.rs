//! The values that a buffer goes on from, after an edit or a resize.

use std::sync::Arc;

use crate::engine::{Buffer, Buffers, Cpu, DrawError, Job};
use crate::field::{Inputs, Program, record};
use crate::picture::{Grid, Planes, Size};
use crate::scene::BufferPlan;
use crate::system::{Cancel, Cancelled};

const MAX_MIB: usize = 1024;
/// A spare that is finer than the buffer is preferred for this many seconds.
const SPARE_LASTS: f64 = 10.0;
const MAX_SPARES: usize = 16;

/// The picture that buffers lie under.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stage {
    pub size: Size,
    pub mouse: Option<[f64; 2]>,
}

impl Stage {
    pub(super) fn inputs(self, time: f64) -> Inputs {
        Inputs::at(time, self.size.aspect(), self.mouse)
    }

    fn cells_of(self, plan: &BufferPlan) -> Size {
        plan.spec.rows.map_or(self.size, |rows| Size {
            width: ((self.size.aspect() * rows as f64).round() as usize).max(1),
            height: rows,
        })
    }
}

/// Each buffer as it was before an edit. On the way to `rows: 256` or `/ 0.5`, one types `rows: 2` and `/ 0`.
#[derive(Default)]
pub struct Spares(Vec<(Buffer, f64)>);

impl Spares {
    /// Takes what is worth keeping from before an edit.
    pub fn keep(&mut self, buffers: &[Buffer], time: f64) {
        for buffer in buffers {
            if !is_spoilt(&buffer.values) && self.finer_than(buffer, time).is_none() {
                self.0
                    .retain(|(spare, _)| spare.plan.spec.name != buffer.plan.spec.name);
                self.0.push((buffer.clone(), time));
            }
        }
        self.0.drain(..self.0.len().saturating_sub(MAX_SPARES));
    }

    /// Those that the buffers of a new run are to go on from.
    pub fn best(&self, buffers: &[Buffer], plans: &[Arc<BufferPlan>], time: f64) -> Buffers {
        let best = |plan: &Arc<BufferPlan>| {
            let Some(last) = named(buffers.iter(), plan).filter(|last| !is_spoilt(&last.values))
            else {
                return named(self.0.iter().map(|(spare, _)| spare), plan).cloned();
            };
            let is_same_shape = plan.spec.rows == last.plan.spec.rows
                && plan.step.outputs.len() == last.values.planes.len();
            Some(
                self.finer_than(last, time)
                    .filter(|_| !is_same_shape)
                    .unwrap_or(last)
                    .clone(),
            )
        };
        plans.iter().filter_map(best).collect()
    }

    fn finer_than(&self, buffer: &Buffer, time: f64) -> Option<&Buffer> {
        let recent = self.0.iter().filter(|(_, kept)| time - kept < SPARE_LASTS);
        named(recent.map(|(spare, _)| spare), &buffer.plan).filter(|spare| {
            spare.plan.spec.rows > buffer.plan.spec.rows
                || spare.values.planes.len() > buffer.values.planes.len()
        })
    }
}

fn named<'a>(
    mut buffers: impl Iterator<Item = &'a Buffer>,
    plan: &BufferPlan,
) -> Option<&'a Buffer> {
    buffers.find(|buffer| buffer.plan.spec.name == plan.spec.name)
}

pub fn is_spoilt(values: &Planes) -> bool {
    // Without an early way out, this runs on vectors.
    values.planes.iter().any(|plane| {
        plane
            .iter()
            .fold(false, |any, value| any | !value.is_finite())
    })
}

/// A buffer for each plan: the one of its name in `earlier`, stretched to fit, or else its start.
pub fn carried(
    earlier: &[Buffer],
    plans: &[Arc<BufferPlan>],
    stage: Stage,
    cpu: &mut Cpu,
    cancel: &Cancel,
) -> Result<Buffers, DrawError> {
    let floats: usize = plans
        .iter()
        .map(|plan| stage.cells_of(plan).area() * plan.step.outputs.len())
        .sum();
    let mib = floats.div_ceil(1 << 18);
    if mib > MAX_MIB {
        return Err(DrawError::BuffersTooLarge(mib));
    }
    let mut buffers = Buffers::new();
    for plan in plans {
        let (size, channels) = (stage.cells_of(plan), plan.step.outputs.len());
        let kept = named(earlier.iter(), plan);
        let values = match kept
            .filter(|kept| (kept.values.size, kept.values.planes.len()) == (size, channels))
        {
            Some(kept) => kept.values.clone(),
            None => {
                let at_first = Job {
                    program: plan.start.clone(),
                    inputs: stage.inputs(0.0),
                    grid: Grid::default(),
                    buffers: buffers.clone(),
                    cancel: cancel.clone(),
                };
                let (job, mut values) = (at_first.over_cells(&plan.start, size), Planes::default());
                cpu.draw(&job, &mut values)?;
                if let Some(kept) = kept {
                    for (plane, stretched) in values
                        .planes
                        .iter_mut()
                        .zip(stretched(kept, job, cpu)?.planes)
                    {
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

/// The whole of `buffer`, over the cells of `job`.
fn stretched(buffer: &Buffer, mut job: Job, cpu: &mut Cpu) -> Result<Planes, Cancelled> {
    let (outputs, graph) = record(|| buffer.plan.spec.id.read(buffer.values.planes.len()).nodes());
    let widening = buffer.values.size.aspect() / job.grid.size().aspect();
    job.grid
        .xs
        .iter_mut()
        .for_each(|x| *x = (f64::from(*x) * widening) as f32);
    (job.program, job.buffers) = (
        Arc::new(Program::new(&graph, &outputs)),
        vec![buffer.clone()],
    );
    let mut values = Planes::default();
    cpu.draw(&job, &mut values).map(|_| values)
}
