//! Fields that remember: a grid of cells, what it starts as, and what each step makes of it.

use std::sync::Arc;

use crate::field::{BufferId, Edge, Program};

/// All about a buffer but its fields.
#[derive(Clone, Debug, PartialEq)]
pub struct BufferSpec {
    pub id: BufferId,
    /// What it is known by from one run of a script to the next. `previous` has none.
    pub name: Option<String>,
    /// `None` for the picture's own.
    pub rows: Option<usize>,
    /// Steps a second.
    pub rate: f64,
    pub edge: Edge,
}

#[derive(Debug)]
pub struct BufferPlan {
    pub spec: BufferSpec,
    /// It may read the buffers before this one.
    pub start: Arc<Program>,
    pub step: Arc<Program>,
}

impl BufferSpec {
    /// The steps that the picture at `time` has seen.
    pub fn steps_at(&self, time: f64) -> u64 {
        // The margin is for times such as 0.7, which is a little less than it says.
        ((time + 1e-9 + 1e-15 * time) * self.rate) as u64
    }
}
