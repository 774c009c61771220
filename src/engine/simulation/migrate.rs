//! Carrying the buffers' values over an edit or a resize.

use std::sync::Arc;

use super::memory::check_room;
use crate::engine::extent::Extent;
use crate::engine::{Buffer, Buffers, Cpu, DrawError, Job};
use crate::field::{Inputs, Pointer, Program, Vector, record};
use crate::picture::{Grid, Planes, Size, View};
use crate::scene::{BufferKind, BufferPlan};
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
                    buffers: [&buffers, &blank_passes(plans, extents, buffers.len())?[..]].concat(),
                    cancel: cancel.clone(),
                };
                check_room(extent.size(), plan.channels())?;
                let mut values = Planes::default();
                let mut job = at_start.for_texels(&plan.start, extent);
                cpu.draw(&job, &mut values)?;
                if let Some(kept) = kept {
                    move_into(&mut job.grid, extent, kept);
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

/// The passes from `first` on, as they are before their first frame.
fn blank_passes(
    plans: &[Arc<BufferPlan>],
    extents: &[Extent],
    first: usize,
) -> Result<Buffers, DrawError> {
    let later = plans.iter().zip(extents).skip(first);
    let blank = |(plan, &extent): (&Arc<BufferPlan>, &Extent)| {
        let size = extent.size();
        check_room(size, plan.channels())?;
        let planes = (0..plan.channels())
            .map(|_| vec![0.0; size.area()])
            .collect();
        let (plan, values) = (plan.clone(), Arc::new(Planes { size, planes }.into()));
        Ok(Buffer {
            plan,
            values,
            extent,
        })
    };
    later
        .filter(|(plan, _)| plan.spec.is_pass())
        .map(blank)
        .collect()
}

/// Turns the positions of the cells of `extent` into those that their values have in `kept`.
fn move_into(grid: &mut Grid, extent: Extent, kept: &Buffer) {
    let (from, to) = (extent.core(), kept.extent.core());
    let factors = match kept.plan.spec.kind {
        BufferKind::Pass {
            holds_variables: true,
            ..
        } => [from.height as f64 / to.height as f64; 2],
        _ => [to.aspect() / from.aspect(), 1.0],
    };
    for (positions, factor) in [&mut grid.xs, &mut grid.ys].into_iter().zip(factors) {
        for position in positions {
            *position = (f64::from(*position) * factor) as f32;
        }
    }
}

/// Overwrites `values` with `buffer`, at those of the job's positions that it covers.
fn resample(
    buffer: &Buffer,
    mut job: Job,
    values: &mut Planes,
    cpu: &mut Cpu,
) -> Result<(), DrawError> {
    let (spec, channels) = (&buffer.plan.spec, buffer.values.planes.len());
    let width = if spec.is_pass() {
        buffer.extent.core().aspect()
    } else {
        1.0
    };
    let (outputs, graph) = record(|| {
        spec.sampling()
            .read(channels, &(Vector::pos() / [width, 1.0]))
            .nodes()
    });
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
