//! What an engine is asked for, and how that can fail.

use std::sync::Arc;

use crate::field::{Inputs, Program, Site};
use crate::picture::Grid;
use crate::system::{Cancel, Cancelled};

/// Everything that decides a picture, and the means to call it off.
#[derive(Clone, Debug)]
pub struct Job {
    pub program: Arc<Program>,
    pub inputs: Inputs,
    pub grid: Grid,
    pub cancel: Cancel,
}

impl Job {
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

/// What there is to say of a picture, besides its values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Drawn {
    /// A loop in which a pixel ran out of turns.
    pub ran_out: Option<Site>,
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
    #[error("wgpu has stopped answering; the CPU engine needs no graphics adapter")]
    Silent,
    #[error(
        "wgpu would draw this scene differently, so the CPU engine draws it: a hash such as fract(sin(x) * 43758.5) \
             depends on the last bits of each step, and `random` does not"
    )]
    Differs,
    #[error("wgpu failed: {0}")]
    Failed(String),
}
