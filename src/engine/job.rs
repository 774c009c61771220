//! What an engine is asked to draw.

use std::sync::Arc;

use super::buffer::{Buffer, Buffers};
use super::extent::Extent;
use crate::field::{BufferId, Edge, Inputs, Op, Program, Texture, TextureId};
use crate::picture::Grid;
use crate::system::Cancel;

/// Everything that decides a picture, and the means to cancel it.
#[derive(Clone, Debug)]
pub struct Job {
    pub program: Arc<Program>,
    pub inputs: Inputs,
    pub grid: Grid,
    pub buffers: Buffers,
    pub cancel: Cancel,
}

impl Job {
    /// What its program can sample. Each buffer's texture has that buffer's index.
    pub(super) fn textures(&self) -> Vec<Texture> {
        let buffers = self.buffers.iter().map(Buffer::texture);
        buffers.chain(self.program.graph.images()).collect()
    }

    /// Returns a buffer that ends inside the picture, which then shows its edge drawn out into streaks.
    pub(super) fn exceeded_buffer(&self) -> Option<BufferId> {
        let graph = &self.program.graph;
        let is_exceeded = |buffer: &&Buffer| {
            let covers = |axis: usize, positions: &[f32]| {
                // A buffer's width is rounded to whole cells, and a region's samples straddle its edge.
                let slack = self.inputs.pixel[axis] / 2.0 + 1.0 / buffer.extent.density() as f64;
                let mut ends = positions.first().into_iter().chain(positions.last());
                ends.all(|&end| buffer.extent.reaches(axis, end, slack))
            };
            !buffer.plan.spec.is_pass()
                && buffer.plan.spec.edge == Edge::Clamp
                && !(covers(0, &self.grid.xs) && covers(1, &self.grid.ys))
        };
        let is_shown = |id: &BufferId| {
            graph.iter().any(|(_, node)| {
                matches!(node.op, Op::Sample(read, _) if read.texture == TextureId::Buffer(*id))
                    && node.args().iter().any(|&arg| graph.is_varying(arg))
            })
        };
        let exceeded = self.buffers.iter().filter(is_exceeded);
        exceeded.map(|buffer| buffer.plan.spec.id).find(is_shown)
    }

    /// Returns the job that draws the next values of one of its buffers.
    pub(super) fn for_buffer(&self, index: usize) -> Self {
        let buffer = &self.buffers[index];
        self.for_texels(&buffer.plan.step, buffer.extent)
    }

    /// Returns the job that draws `program` at the centre of each texel of a texture with this extent.
    pub(super) fn for_texels(&self, program: &Arc<Program>, extent: Extent) -> Self {
        Self {
            program: program.clone(),
            inputs: Inputs {
                pixel: [1.0 / extent.density() as f64; 2],
                samples: 1.0,
                ..self.inputs
            },
            grid: extent.grid(),
            buffers: self.buffers.clone(),
            cancel: self.cancel.clone(),
        }
    }

    /// Returns this job, and then the job for each of its buffers.
    pub(super) fn with_buffer_jobs(&self) -> impl Iterator<Item = Self> {
        std::iter::once(self.clone())
            .chain((0..self.buffers.len()).map(|index| self.for_buffer(index)))
    }

    /// Returns the same job for at most this many of its columns and rows, evenly spread.
    pub fn subsampled(&self, columns: usize, rows: usize) -> Self {
        let spread = |positions: &[f32], count: usize| {
            let stride = positions.len().div_ceil(count).max(1);
            positions.iter().step_by(stride).copied().collect()
        };
        Self {
            grid: Grid {
                xs: spread(&self.grid.xs, columns),
                ys: spread(&self.grid.ys, rows),
            },
            ..self.clone()
        }
    }
}
