//! Copying a field with some of its nodes replaced, which is all that it takes to move, scale or
//! warp it.

use rustc_hash::FxHashMap;

use crate::field::{Input, LoopId, Node, NodeId, Op, Scalar, Vector, recorder};

/// A node that [`rebuild`] offers for replacement.
pub struct Visit<'a> {
    pub original: &'a Node,
    /// For a noise derivative this is its lookup. For any other node it is the original again.
    pub lookup: &'a Node,
    /// The node with its arguments replaced.
    pub copy: Scalar,
}

/// Replaces each listed input of `field` by its value. Uniform inputs, such as time, cannot be replaced.
pub fn substitute(field: Vector, replacements: &[(Input, Scalar)]) -> Vector {
    let nodes = Scalar::varying_nodes(&field);
    if replacements.iter().any(|(input, _)| *input == Input::X) {
        recorder::assume_uniform(&nodes);
    }
    let value_of = |node: &Node| {
        replacements
            .iter()
            .find(|(input, _)| node.op == Op::Input(*input))
            .map(|(_, value)| *value)
    };
    copy_nodes(
        field,
        &nodes,
        &mut FxHashMap::default(),
        value_of,
        |_, _| None,
    )
}

/// Offers each varying noise lookup, noise derivative and texture sample of `field` to `replace`.
pub fn rebuild(field: Vector, mut replace: impl FnMut(Visit) -> Option<Scalar>) -> Vector {
    let nodes = Scalar::varying_nodes(&field);
    let node_at = |id: NodeId| recorder::with_graph(|graph| graph[id].clone());
    let visit = |original: &Node, copy: NodeId| {
        let lookup = match original.op {
            Op::Noise(_) | Op::Sample(..) => original.clone(),
            Op::Gradient(_) => node_at(original.args()[0]),
            _ => return None,
        };
        replace(Visit {
            original,
            lookup: &lookup,
            copy: Scalar::Field(copy),
        })
    };
    copy_nodes(field, &nodes, &mut FxHashMap::default(), |_| None, visit)
}

/// `before` may replace a node before it is copied, and `after` may replace its copy. `copies`
/// has those of the nodes that are left out of `nodes`, and gains the new ones.
pub(super) fn copy_nodes(
    field: Vector,
    nodes: &[(NodeId, Node)],
    copies: &mut FxHashMap<NodeId, NodeId>,
    before: impl Fn(&Node) -> Option<Scalar>,
    mut after: impl FnMut(&Node, NodeId) -> Option<Scalar>,
) -> Vector {
    let loops = fresh_loops(nodes);
    let renamed = |id: LoopId| loops.get(&id).map_or(id, |(fresh, _)| *fresh);
    let mut lookups = FxHashMap::default();
    let follow =
        |copies: &FxHashMap<NodeId, NodeId>, id: NodeId| copies.get(&id).copied().unwrap_or(id);
    for (id, node) in nodes {
        let new = before(node).map(Scalar::node).unwrap_or_else(|| {
            // A derivative refers to the lookup itself, and not to what has replaced its value.
            let sources = if matches!(node.op, Op::Gradient(_)) {
                &lookups
            } else {
                &*copies
            };
            let mut copied = node.map_args(|arg| follow(sources, arg));
            if let Op::Carried(id, ..) | Op::Loop(id) = &mut copied.op {
                *id = renamed(*id);
            }
            let copy = recorder::add(copied);
            if matches!(node.op, Op::Noise(_)) {
                lookups.insert(*id, copy);
            }
            after(node, copy).map_or(copy, Scalar::node)
        });
        copies.insert(*id, new);
        recorder::with_graph(|graph| {
            if let Some(mut octaves) = graph.octaves(*id).cloned() {
                octaves
                    .terms
                    .iter_mut()
                    .for_each(|term| *term = follow(copies, *term));
                graph.fractals.insert(new, octaves);
            }
        });
    }
    field.map(|part| {
        part.as_field()
            .map_or(part, |id| Scalar::Field(follow(copies, id)))
    })
}

/// A new identity for each closed loop among `nodes`, with the number of values that it carries.
pub(super) fn fresh_loops(nodes: &[(NodeId, Node)]) -> FxHashMap<LoopId, (LoopId, u32)> {
    let fresh = |(_, node): &(NodeId, Node)| match node.op {
        Op::Loop(id) => {
            let slots = node.loop_operands().initial.len() as u32;
            Some((id, (recorder::copy_of_loop(id), slots)))
        }
        _ => None,
    };
    nodes.iter().filter_map(fresh).collect()
}
