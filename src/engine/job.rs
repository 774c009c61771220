//! What an engine is asked for, and how that can fail.

use std::sync::Arc;

use super::buffers::Buffers;
use crate::field::{Inputs, Program};
use crate::picture::{Grid, Size};
use crate::system::{Cancel, Cancelled};

/// Everything that decides a picture, and the means to call it off.
#[derive(Clone, Debug)]
pub struct Job {
    pub program: Arc<Program>,
    pub inputs: Inputs,
    pub grid: Grid,
    pub buffers: Buffers,
    pub cancel: Cancel,
}

impl Job {
    /// The same job for the step of one of its buffers.
    pub(super) fn step(&self, buffer: usize) -> Self {
        let buffer = &self.buffers[buffer];
        self.over_cells(&buffer.plan.step, buffer.values.size)
    }

    /// The same moment, with `program` at the centre of each cell of a buffer of this size.
    pub(super) fn over_cells(&self, program: &Arc<Program>, size: Size) -> Self {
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

    /// The picture's job, and then each buffer's step.
    pub(super) fn with_steps(&self) -> impl Iterator<Item = Self> {
        std::iter::once(self.clone()).chain((0..self.buffers.len()).map(|buffer| self.step(buffer)))
    }
    /// The same job for at most this many of its columns and rows, spread over it.
    pub fn thinned(&self, columns: usize, rows: usize) -> Self {
        let spread = |places: &[f32], count: usize| {
            places
                .iter()
                .step_by(places.len().div_ceil(count).max(1))
                .copied()
                .collect()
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

/// The buffers that step at one time, by their place in a job's list. All read the values from before it.
#[derive(Clone, Debug)]
pub struct Moment {
    pub time: f64,
    pub due: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DrawError {
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error("wgpu found no graphics adapter; the CPU engine needs none")]
    NoAdapter,
    #[error("the scene is too large to compile as a shader; the CPU engine can draw it")]
    TooLarge,
    #[error("the scene is too large for --loop, which needs two copies of its graph")]
    TooLargeToLoop,
    #[error(
        "at this size the buffers would take {0} MiB, and their limit is 1,024: give them fewer `rows`, or draw a smaller or squarer picture"
    )]
    BuffersTooLarge(usize),
    #[error("wgpu has stopped answering; the CPU engine needs no graphics adapter")]
    Silent,
    #[error(
        "wgpu would draw this scene differently, so the CPU engine draws it: a hash such as fract(sin(x) * 43758.5) \
             depends on the last bits of each step, and `random` does not"
    )]
    Differs,
    #[error("wgpu failed: {0}")]
    Failed(String),
    /// A fault of ours, as `reporting_panics` words it.
    #[error("{0}")]
    Internal(String),
}
