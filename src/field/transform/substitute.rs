//! Copying a field with some of its nodes replaced, which is all that moving, scaling and warping
//! it amount to.

use rustc_hash::FxHashMap;

use crate::field::{Input, LoopId, Node, NodeId, Op, Scalar, Vector, recorder};

/// A node on its way through [`rebuild`].
pub struct Visit<'a> {
    pub original: &'a Node,
    /// For a slope, the lookup that it is of; otherwise the original again.
    pub lookup: &'a Node,
    /// With its arguments replaced.
    pub copy: Scalar,
}

/// `field`, with each listed input replaced by its value. Only what passes change can be replaced.
pub fn substitute(field: Vector, replacements: &[(Input, Scalar)]) -> Vector {
    let nodes = recorder::varying_nodes(field.iter().filter_map(|part| part.as_field()));
    if replacements.iter().any(|(input, _)| *input == Input::X) {
        recorder::take_as_even(&nodes);
    }
    let value_of = |node: &Node| {
        replacements
            .iter()
            .find(|(input, _)| node.op == Op::Input(*input))
            .map(|(_, value)| *value)
    };
    copy(field, &nodes, value_of, |_, _| None)
}

/// `field`, with what `replace` gives in place of each varying noise lookup, slope and read of a buffer.
pub fn rebuild(field: Vector, mut replace: impl FnMut(Visit) -> Option<Scalar>) -> Vector {
    let nodes = recorder::varying_nodes(field.iter().filter_map(|part| part.as_field()));
    let node_at = |id: NodeId| recorder::with_graph(|graph| graph[id].clone());
    let visit = |original: &Node, copy: NodeId| {
        let lookup = match original.op {
            Op::Noise(_) | Op::Read(..) => original.clone(),
            Op::Slope(_) => node_at(original.args()[0]),
            _ => return None,
        };
        replace(Visit {
            original,
            lookup: &lookup,
            copy: Scalar::Field(copy),
        })
    };
    copy(field, &nodes, |_| None, visit)
}

/// `instead` gives what takes a node's place before it is copied, and `after` once it has been.
fn copy(
    field: Vector,
    nodes: &[(NodeId, Node)],
    instead: impl Fn(&Node) -> Option<Scalar>,
    mut after: impl FnMut(&Node, NodeId) -> Option<Scalar>,
) -> Vector {
    let loops = fresh_loops(nodes);
    let renamed = |id: LoopId| loops.get(&id).map_or(id, |(fresh, _)| *fresh);
    let (mut moved, mut lookups) = (FxHashMap::default(), FxHashMap::default());
    let follow =
        |moved: &FxHashMap<NodeId, NodeId>, id: NodeId| moved.get(&id).copied().unwrap_or(id);
    for (id, node) in nodes {
        let new = instead(node).map(Scalar::node).unwrap_or_else(|| {
            // A slope is of the lookup itself, whatever has taken the place of its value.
            let sources = if matches!(node.op, Op::Slope(_)) {
                &lookups
            } else {
                &moved
            };
            let mut copied = node.map_args(|arg| follow(sources, arg));
            if let Op::Carried(id, _) | Op::Loop(id) = &mut copied.op {
                *id = renamed(*id);
            }
            let copy = recorder::add(copied);
            if matches!(node.op, Op::Noise(_)) {
                lookups.insert(*id, copy);
            }
            after(node, copy).map_or(copy, Scalar::node)
        });
        moved.insert(*id, new);
        recorder::with_graph(|graph| {
            if let Some(mut octaves) = graph.octaves(*id).cloned() {
                octaves
                    .terms
                    .iter_mut()
                    .for_each(|term| *term = follow(&moved, *term));
                graph.fractals.insert(new, octaves);
            }
        });
    }
    field.map(|part| {
        part.as_field()
            .map_or(part, |id| Scalar::Field(follow(&moved, id)))
    })
}

/// A new identity for each whole loop among `nodes`, with the number of values that it carries.
pub(super) fn fresh_loops(nodes: &[(NodeId, Node)]) -> FxHashMap<LoopId, (LoopId, u32)> {
    let fresh = |(_, node): &(NodeId, Node)| match node.op {
        Op::Loop(id) => Some((
            id,
            (
                recorder::new_loop(id.site),
                node.loop_parts().1.len() as u32,
            ),
        )),
        _ => None,
    };
    nodes.iter().filter_map(fresh).collect()
}
