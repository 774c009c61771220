//! Reading a buffer as a field.

use super::{BufferId, Input, Op, Scalar, Vector, rebuild, substitute};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    Clamp,
    Wrap,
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
        let position = visit.copy.arguments();
        let moved = [(Input::X, position[0]), (Input::Y, position[1])];
        Some(substitute(stand_in(buffer, channel.into()).into(), &moved)[0])
    })
}
