//! What an instruction reads or writes, before it has a slot in memory.

use crate::field::{Graph, Input, LoopId, NodeId, Op, TextureId};

/// Most values are written once. A loop's mask, its carried values and the last two here are
/// *variables*, which are written again and again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Uniform(Uniform),
    X,
    Y,
    Node(NodeId),
    /// The slope of a noise lookup along an axis.
    Gradient(NodeId, u8),
    /// A mask, or another value that no node stands for.
    Temporary(u32),
    Carried(LoopId, u32),
    /// The iterations that a pixel has left for all its loops. It is negative once they have run out.
    IterationsLeft,
    /// The number, counted from 1, of the loop in which that happened.
    ExhaustedLoop,
}

/// A value that is the same for all of a frame's pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Uniform {
    Constant(u32),
    Node(NodeId),
    TexelSize(TextureId, u8),
}

impl Value {
    pub const fn constant(bits: u32) -> Self {
        Self::Uniform(Uniform::Constant(bits))
    }

    /// Some nodes have no instruction, and only name a value that something else writes.
    pub fn of(graph: &Graph, id: NodeId) -> Self {
        if let Some(number) = graph.constant(id) {
            return Self::constant(graph.type_of(id).to_bits(number));
        }
        let node = &graph[id];
        match (node.op, graph.carried_slot(id)) {
            (Op::Input(Input::X), _) => Self::X,
            (Op::Input(Input::Y), _) => Self::Y,
            (Op::TexelSize(texture, axis), _) => Self::Uniform(Uniform::TexelSize(texture, axis)),
            (_, Some((loop_id, slot))) => Self::Carried(loop_id, slot as u32),
            _ if !graph.is_varying(id) => Self::Uniform(Uniform::Node(id)),
            (Op::Gradient(axis), _) => Self::Gradient(node.args()[0], axis),
            _ => Self::Node(id),
        }
    }
}
