//! A scene's buffers, and the steps that update them.

use std::sync::Arc;

use super::extent::Extent;
use crate::field::{Texture, TextureId};
use crate::picture::Mipmap;
use crate::scene::BufferPlan;

/// A buffer's state at one time.
#[derive(Clone, Debug)]
pub struct Buffer {
    pub plan: Arc<BufferPlan>,
    pub values: Arc<Mipmap>,
    pub(super) extent: Extent,
}

/// A clone is cheap, and later steps do not change it.
pub type Buffers = Vec<Buffer>;

impl Buffer {
    /// Whether `plan` is for this buffer, in the same run of the script or a later one.
    pub(super) fn continues_as(&self, plan: &BufferPlan) -> bool {
        self.plan.spec.name == plan.spec.name
    }

    pub(super) fn has_shape(&self, extent: Extent, channels: usize) -> bool {
        (self.extent, self.values.planes.len()) == (extent, channels)
    }

    pub(super) fn bytes(&self) -> usize {
        self.values.bytes()
    }

    pub(super) fn texture(&self) -> Texture {
        Texture {
            id: TextureId::Buffer(self.plan.spec.id),
            texels: self.values.clone(),
            scale: [self.extent.density(); 2],
            origin: self.extent.origin(),
            last_level: 0,
        }
    }
}

/// One step of a simulation. Both engines run its passes in order.
#[derive(Clone, Debug)]
pub struct Step {
    pub time: f64,
    pub passes: Vec<Pass>,
}

/// Each buffer is double-buffered, and a pass names one by its index in a job's list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    /// Draws the buffer's next values, which nothing can read yet.
    Draw(usize),
    /// Makes the values that were drawn the ones that later passes read.
    Swap(usize),
}

impl Step {
    /// Every swap comes last, so each buffer reads the state from before the step.
    pub fn simultaneous(time: f64, buffers: &[usize]) -> Self {
        let each = || buffers.iter().copied();
        let passes = each()
            .map(Pass::Draw)
            .chain(each().map(Pass::Swap))
            .collect();
        Self { time, passes }
    }
}
