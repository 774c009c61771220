//! Differences between neighbouring pixels, as a GPU takes them.
//!
//! A GPU draws pixels in quads of two by two, and both pixels of a row or a column get the
//! difference between them. An engine here draws each pixel alone, so the field is copied with the
//! position moved to the other pixel of the pair.

use rustc_hash::FxHashMap;

use super::substitute::copy_nodes;
use crate::field::{Input, Node, NodeId, Op, Vector, recorder};

/// Remembers the copies, so that many differences of one costly field share them.
#[derive(Default)]
pub struct Quad {
    /// For each axis, a node and the node with its value at the other pixel. A loop that is being
    /// rolled has its own, as its values are copied differently once it is closed.
    partners: FxHashMap<(Option<u32>, u8), FxHashMap<NodeId, NodeId>>,
}

impl Quad {
    /// How much `field` grows from the first pixel of the pair to the second: across for axis 0,
    /// and up for axis 1.
    pub fn difference(&mut self, field: Vector, axis: u8) -> Vector {
        let step = Vector::from([Input::PixelStep(0, axis), Input::PixelStep(1, axis)]);
        let pairs = Vector::pos()[usize::from(axis)] / (2.0 * step[usize::from(axis)]);
        let direction = pairs.fract().less(0.5).select(1.0, -1.0);
        let moved = Vector::pos() + step * direction;
        (self.partner(field, axis, moved) - field) * direction
    }

    fn partner(&mut self, field: Vector, axis: u8, moved: Vector) -> Vector {
        let partners = self
            .partners
            .entry((recorder::innermost_rolled_loop(), axis))
            .or_default();
        let roots: Vec<NodeId> = field.iter().filter_map(|part| part.as_field()).collect();
        let nodes = recorder::varying_nodes(&roots, |id, _| !partners.contains_key(&id));
        recorder::assume_uniform(&nodes);
        let position = |node: &Node| match node.op {
            Op::Input(Input::X) => Some(moved[0]),
            Op::Input(Input::Y) => Some(moved[1]),
            _ => None,
        };
        let partner = copy_nodes(field, &nodes, partners, position, |_, _| None);
        // The other pixel's partner is this one. Without that, each difference of a field that was
        // made with differences would double the graph.
        for (id, _) in nodes {
            let copy = partners[&id];
            partners.entry(copy).or_insert(id);
        }
        partner
    }
}
