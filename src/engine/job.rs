//! What an engine is asked to draw.

use std::sync::Arc;

use super::buffer::{Buffer, Buffers};
use super::texture::Texture;
use crate::field::{Inputs, Program};
use crate::picture::{Grid, Size};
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
        self.buffers.iter().map(Buffer::texture).collect()
    }

    /// Returns the job that draws the next values of one of its buffers.
    pub(super) fn for_buffer(&self, index: usize) -> Self {
        let buffer = &self.buffers[index];
        self.for_texels(&buffer.plan.step, buffer.values.size)
    }

    /// Returns the job that draws `program` at the centre of each texel of a texture of this size.
    pub(super) fn for_texels(&self, program: &Arc<Program>, size: Size) -> Self {
        Self {
            program: program.clone(),
            inputs: Inputs {
                pixel: [1.0 / size.height as f64; 2],
                samples: 1.0,
                ..self.inputs
            },
            grid: Grid::new(size, size.aspect(), &Default::default(), 1, 0..size.height),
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
