//! Fields that remember: a grid of cells, what it starts as, and what each step makes of it.

use std::sync::Arc;

use super::substitute::rebuild;
use super::{BufferId, Input, Op, Program, Scalar, Vector, substitute};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    Clamp,
    Wrap,
}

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

impl BufferId {
    /// The buffer as a field.
    pub fn read(self, channels: usize) -> Vector {
        Vector::from_fn(channels, |channel| {
            Scalar::recorded(Op::Read(self, channel as u8), &Vector::pos())
        })
    }
}

/// `field`, with what `stand_in` gives for a buffer's channel in place of each read of it.
pub fn without_reads(field: Vector, stand_in: impl Fn(BufferId, usize) -> Scalar) -> Vector {
    rebuild(field, |visit| {
        let Op::Read(buffer, channel) = visit.original.op else {
            return None;
        };
        let place = visit.copy.arguments();
        let moved = [(Input::X, place[0]), (Input::Y, place[1])];
        Some(substitute(stand_in(buffer, channel.into()).into(), &moved)[0])
    })
}
