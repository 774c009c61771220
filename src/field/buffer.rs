//! Reading a buffer as a field.

use super::{BufferId, Input, Op, Scalar, Vector, rebuild, substitute};

/// What a texture gives beyond its edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    Clamp,
    Wrap,
}

impl BufferId {
    /// Returns the buffer as a field.
    pub fn read(self, channels: usize) -> Vector {
        Vector::from_fn(channels, |channel| {
            Scalar::recorded(Op::Sample(self, channel as u8), &Vector::pos())
        })
    }
}

/// Replaces each read of a buffer's channel with the field that `replacement` gives for it, taken
/// at the position of the read.
pub fn without_reads(field: Vector, replacement: impl Fn(BufferId, usize) -> Scalar) -> Vector {
    rebuild(field, |visit| {
        let Op::Sample(buffer, channel) = visit.original.op else {
            return None;
        };
        let position = visit.copy.arguments();
        let moved = [(Input::X, position[0]), (Input::Y, position[1])];
        Some(substitute(replacement(buffer, channel.into()).into(), &moved)[0])
    })
}
