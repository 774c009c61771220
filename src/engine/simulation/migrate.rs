//! Carrying the buffers' values over an edit or a resize.

use std::sync::Arc;

use super::memory::check_room;
use crate::engine::extent::Extent;
use crate::engine::{Buffer, Buffers, Cpu, DrawError, Job};
use crate::field::{Inputs, Pointer, Program, record};
use crate::picture::{Grid, Planes, Size, View};
use crate::scene::BufferPlan;
use crate::system::Cancel;

/// The picture's size, view and mouse position, which the buffers' sizes and steps depend on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PictureState {
    pub size: Size,
    pub view: View,
    pub pointer: Pointer,
}

impl PictureState {
    pub(super) fn inputs(self, time: f64) -> Inputs {
        Inputs::new(time, self.size.aspect(), self.size.height, self.pointer)
    }
}

/// Returns a buffer for each plan and extent. It holds what `earlier` gives, stretched to fit, and its
/// start wherever that has no cell or no channel.
pub fn migrate<'a>(
    earlier: impl Fn(&BufferPlan, Extent) -> Option<&'a Buffer>,
    (plans, extents): (&[Arc<BufferPlan>], &[Extent]),
    picture_state: PictureState,
    cpu: &mut Cpu,
    cancel: &Cancel,
) -> Result<Buffers, DrawError> {
    let mut buffers = Buffers::new();
    for (plan, &extent) in plans.iter().zip(extents) {
        let values = match earlier(plan, extent) {
            Some(kept) if kept.has_shape(extent, plan.channels()) => kept.values.clone(),
            kept => {
                let at_start = Job {
                    program: plan.start.clone(),
                    inputs: picture_state.inputs(0.0),
                    grid: Grid::default(),
                    buffers: buffers.clone(),
                    cancel: cancel.clone(),
                };
                check_room(extent.size(), plan.channels())?;
                let mut values = Planes::default();
                let mut job = at_start.for_texels(&plan.start, extent);
                cpu.draw(&job, &mut values)?;
                if let Some(kept) = kept {
                    let widening = kept.extent.core().aspect() / extent.core().aspect();
                    for x in &mut job.grid.xs {
                        *x = (f64::from(*x) * widening) as f32;
                    }
                    resample(kept, job, &mut values, cpu)?;
                }
                Arc::new(values.into())
            }
        };
        let plan = plan.clone();
        buffers.push(Buffer {
            plan,
            values,
            extent,
        });
    }
    Ok(buffers)
}

/// Overwrites `values` with `buffer`, at those of the job's positions that it covers.
fn resample(
    buffer: &Buffer,
    mut job: Job,
    values: &mut Planes,
    cpu: &mut Cpu,
) -> Result<(), DrawError> {
    let (outputs, graph) = record(|| buffer.plan.spec.read(buffer.values.planes.len()).nodes());
    job.program = Arc::new(Program::new(&graph, &outputs));
    job.buffers = vec![buffer.clone()];
    check_room(values.size, outputs.len())?;
    let mut read = Planes::default();
    cpu.draw(&job, &mut read)?;
    let (Grid { xs, ys }, extent) = (&job.grid, buffer.extent);
    for (plane, read) in values.planes.iter_mut().zip(&read.planes) {
        for (index, (value, read)) in plane.iter_mut().zip(read).enumerate() {
            if extent.reaches(0, xs[index % xs.len()], 0.0)
                && extent.reaches(1, ys[index / xs.len()], 0.0)
            {
                *value = *read;
            }
        }
    }
    Ok(())
}
