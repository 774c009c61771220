//! Choosing the nodes that are computed once and reused from frame to frame.

use crate::field::{NodeId, Op, Program};

/// More planes than this would cost more in memory traffic than they save.
const MAX_CACHED: usize = 12;

/// Returns the static nodes that contain noise and that animated nodes read. A node is static if
/// it depends on neither the time nor the mouse.
pub fn nodes_to_cache(program: &Program) -> Vec<NodeId> {
    let graph = &program.graph;
    // A pixel's iterations are counted in one run, so its loops cannot be split between two tapes.
    if graph.has_loops() {
        return Vec::new();
    }
    let is_animated = |id: NodeId| {
        let on = graph.dependencies(id);
        on.time || on.mouse || on.drag
    };
    let mut is_static_noise = vec![false; graph.len()];
    let mut cached: Vec<NodeId> = Vec::new();
    for (id, node) in graph.iter().filter(|(id, _)| graph.is_varying(*id)) {
        let noisy_args = node
            .args()
            .iter()
            .filter(|arg| is_static_noise[arg.index()]);
        if is_animated(id) {
            cached.extend(noisy_args);
        } else {
            is_static_noise[id.index()] = matches!(node.op, Op::Noise(_)) || noisy_args.count() > 0;
        }
    }
    // Only a lookup's own instruction writes its slopes, so neither it nor they can be cached.
    let mut involves_slopes = vec![false; graph.len()];
    for (id, node) in graph.iter() {
        if let (Op::Gradient(_), &[lookup]) = (node.op, node.args()) {
            involves_slopes[id.index()] = true;
            involves_slopes[lookup.index()] = true;
        }
    }
    cached.retain(|id| !involves_slopes[id.index()]);
    cached.sort_unstable();
    cached.dedup();
    if cached.len() > MAX_CACHED {
        cached.clear();
    }
    cached
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::script::tests::program;

    #[test]
    fn only_static_noise_that_an_animated_node_reads_is_cached() {
        for (script, count) in [
            ("fbm(pos) * time + perlin(pos * 9) * mouse.x", 2),
            ("fbm(pos + time)", 0),
            ("sin(x) * time", 0),
            ("perlin(pos).gradient().x * time", 0),
        ] {
            let cached = nodes_to_cache(&program(script).simplified());
            assert_eq!(cached.len(), count, "{script}");
        }
    }
}
