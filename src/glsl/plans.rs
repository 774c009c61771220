//! Making a scene's buffers of a shader's recorded passes.

use std::sync::Arc;

use super::inputs::FRAME_RATE;
use crate::field::{BufferId, Edge, Filter, Graph, NodeId, Op, Program, TextureId};
use crate::scene::{BufferKind, BufferPlan, BufferSpec};

/// `passes` are in their order, each with its name and the nodes of `graph` that it stores.
pub fn plans(graph: &Graph, passes: Vec<(BufferId, String, Vec<NodeId>)>) -> Vec<Arc<BufferPlan>> {
    let program = |(id, _, outputs): &(BufferId, String, Vec<NodeId>)| {
        (*id, Arc::new(Program::new(graph, outputs)))
    };
    let programs: Vec<(BufferId, Arc<Program>)> = passes.iter().map(program).collect();
    let is_stateful = stateful(&programs);
    let plan = |(index, (id, name, _)): (usize, (BufferId, String, _))| {
        let is_fixed = |at: &[NodeId]| !graph.is_varying(at[0]) && !graph.is_varying(at[1]);
        let spec = BufferSpec {
            id,
            name: Some(name),
            kind: BufferKind::Pass {
                has_mips: samples_of(id, graph).any(|at| at.len() > 2),
                holds_variables: samples_of(id, graph).any(is_fixed),
                is_stateless: !is_stateful[index],
            },
            rows: None,
            rate: FRAME_RATE,
            filter: Filter::Linear,
            edge: Edge::Clamp,
        };
        // Frame 0 is at time 0, so it is the buffer's start.
        let (start, step) = (programs[index].1.clone(), programs[index].1.clone());
        Arc::new(BufferPlan { spec, start, step })
    };
    passes.into_iter().enumerate().map(plan).collect()
}

/// The coordinates of each sample of a buffer.
fn samples_of(id: BufferId, graph: &Graph) -> impl Iterator<Item = &[NodeId]> {
    graph.iter().filter_map(move |(_, node)| match node.op {
        Op::Sample(sampling, _) if sampling.texture == TextureId::Buffer(id) => Some(node.args()),
        _ => None,
    })
}

/// Whether each pass has to run in every frame: it reads the frame before, it is read in the next
/// frame, or it is read by such a pass.
fn stateful(passes: &[(BufferId, Arc<Program>)]) -> Vec<bool> {
    let reads = |reader: usize, read: usize| {
        samples_of(passes[read].0, &passes[reader].1.graph)
            .next()
            .is_some()
    };
    let (count, mut is_stateful) = (passes.len(), vec![false; passes.len()]);
    for pass in (0..count).rev() {
        is_stateful[pass] = (pass..count).any(|later| reads(pass, later))
            || (0..pass).any(|earlier| reads(earlier, pass))
            || (pass + 1..count).any(|later| is_stateful[later] && reads(later, pass));
    }
    is_stateful
}
