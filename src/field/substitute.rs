//! Substitution, which is all that moving, scaling and warping a field amount to.

use rustc_hash::FxHashMap;

use super::{Input, NodeId, Op, Scalar, Vector, recorder};

/// `field`, with each listed input replaced by its value. Only place inputs can be replaced.
pub fn substitute(field: Vector, replacements: &[(Input, Scalar)]) -> Vector {
    let mut moved: FxHashMap<NodeId, NodeId> = FxHashMap::default();
    let follow =
        |moved: &FxHashMap<NodeId, NodeId>, id: NodeId| moved.get(&id).copied().unwrap_or(id);
    for (id, node) in recorder::varying_nodes(field.iter().filter_map(|part| part.as_field())) {
        let replacement = replacements
            .iter()
            .find(|(input, _)| node.op == Op::Input(*input));
        let copy = match replacement {
            Some((_, value)) => value.node(),
            None => recorder::add(node.map_args(|arg| follow(&moved, arg))),
        };
        moved.insert(id, copy);
        recorder::with_graph(|graph| {
            if let Some(terms) = graph.octave_terms.get(&id) {
                let terms = terms.iter().map(|&term| follow(&moved, term)).collect();
                graph.octave_terms.insert(copy, terms);
            }
        });
    }
    field.map(|part| {
        part.as_field()
            .map_or(part, |id| Scalar::Field(follow(&moved, id)))
    })
}
