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
        let spec = &self.plan.spec;
        let mut texture = Texture::new(TextureId::Buffer(spec.id), self.values.clone());
        if !spec.is_pass() {
            (texture.scale, texture.origin) = ([self.extent.density(); 2], self.extent.origin());
        }
        if !spec.has_mips() {
            texture.last_level = 0;
        }
        texture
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

    /// Each buffer reads what those before it have drawn in this step.
    pub fn in_order(time: f64, buffers: &[usize]) -> Self {
        let both = |&index: &usize| [Pass::Draw(index), Pass::Swap(index)];
        let passes = buffers.iter().flat_map(both).collect();
        Self { time, passes }
    }
}
