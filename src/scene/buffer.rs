//! The description of a buffer: a grid of values, what it starts as, and what each step makes of it.

use std::sync::Arc;

use super::Diagnostic;
use crate::field::{BufferId, Edge, Filter, Program, Sampling, TextureId, Vector};

/// A buffer's settings.
#[derive(Clone, Debug, PartialEq)]
pub struct BufferSpec {
    pub id: BufferId,
    /// This identifies it from one run of a script to the next. `previous` has none.
    pub name: Option<String>,
    /// `None` means that it has the picture's size.
    pub rows: Option<usize>,
    /// Steps a second.
    pub rate: f64,
    pub filter: Filter,
    pub edge: Edge,
}

#[derive(Debug)]
pub struct BufferPlan {
    pub spec: BufferSpec,
    /// This may read the starting values of the buffers that come before it.
    pub start: Arc<Program>,
    /// This reads every buffer as it was before the step.
    pub step: Arc<Program>,
}

/// What to say of a buffer, if drawing shows one of these problems.
#[derive(Debug)]
pub struct BufferWarnings {
    pub id: BufferId,
    pub non_finite: Diagnostic,
    pub coarsened: Diagnostic,
    pub exceeded: Diagnostic,
}

impl BufferPlan {
    pub fn channels(&self) -> usize {
        self.step.outputs.len()
    }
}

/// Plans from two runs are equal if the edit between them did not concern the buffer.
impl PartialEq for BufferPlan {
    fn eq(&self, other: &Self) -> bool {
        let is_same = |a: &Program, b: &Program| {
            let (a, b) = (a.without_table(), b.without_table());
            a.outputs == b.outputs && a.graph == b.graph
        };
        self.spec == other.spec
            && is_same(&self.start, &other.start)
            && is_same(&self.step, &other.step)
    }
}

impl BufferSpec {
    pub fn sampling(&self) -> Sampling {
        Sampling {
            texture: TextureId::Buffer(self.id),
            filter: self.filter,
            edge: self.edge,
        }
    }

    /// Returns the buffer as a field.
    pub fn read(&self, channels: usize) -> Vector {
        self.sampling().read(channels, &Vector::pos())
    }

    /// Returns how many steps the picture at `time` has seen.
    pub fn steps_at(&self, time: f64) -> u64 {
        // The margin is for times such as 0.7, whose nearest double is a little less.
        ((time + 1e-9 + 1e-15 * time) * self.rate) as u64
    }
}
