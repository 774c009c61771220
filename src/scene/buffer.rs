//! The description of a buffer: a grid of values, what it starts as, and what each step makes of it.

use std::sync::Arc;

use super::Diagnostic;
use crate::field::{BufferId, Edge, Filter, Program, Sampling, TextureId, Vector};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BufferKind {
    /// A script's buffer. It is read at a `pos`, and a step sees every buffer as it was before.
    Field,
    /// One of a shader's passes. It has the picture's pixels, whatever the view, and is read from 0
    /// to 1. A step sees what the passes before it have just drawn, and its start sees zeros in the others.
    Pass {
        has_mips: bool,
        /// Whether some texels are read by their place, as variables. A resize must not move those.
        holds_variables: bool,
        /// Whether no frame of it bears on another. It is then drawn only for the frames that are shown.
        is_stateless: bool,
    },
}

/// A buffer's settings.
#[derive(Clone, Debug, PartialEq)]
pub struct BufferSpec {
    pub id: BufferId,
    /// This identifies it from one run of a script to the next. `previous` has none.
    pub name: Option<String>,
    pub kind: BufferKind,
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
    pub step: Arc<Program>,
}

/// What to say of a buffer, if drawing shows one of these problems.
#[derive(Debug)]
pub struct BufferWarnings {
    pub id: BufferId,
    pub non_finite: Diagnostic,
    /// These two cannot befall a pass.
    pub coarsened: Option<Diagnostic>,
    pub exceeded: Option<Diagnostic>,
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
    pub fn is_pass(&self) -> bool {
        self.kind != BufferKind::Field
    }

    pub fn is_stateless(&self) -> bool {
        matches!(
            self.kind,
            BufferKind::Pass {
                is_stateless: true,
                ..
            }
        )
    }

    pub fn has_mips(&self) -> bool {
        matches!(self.kind, BufferKind::Pass { has_mips: true, .. })
    }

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
