//! The values of a scene's buffers at one moment.

use std::sync::Arc;

use crate::field::BufferId;
use crate::picture::Planes;
use crate::scene::BufferPlan;

/// Its cells are square, its rows span y from 1 down to 0, and its columns start at x = 0.
#[derive(Clone, Debug)]
pub struct Buffer {
    pub plan: Arc<BufferPlan>,
    pub values: Arc<Planes>,
}

/// A copy is cheap, and later steps leave it as it is.
pub type Buffers = Vec<Buffer>;

pub fn find(buffers: &[Buffer], id: BufferId) -> Option<&Buffer> {
    buffers.iter().find(|buffer| buffer.plan.spec.id == id)
}
