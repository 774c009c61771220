//! The graph under construction.
//!
//! It belongs to the thread, so that a formula can be written `a * b + c` with no graph to pass.

use std::cell::RefCell;

use super::{Graph, Node, NodeId};

const MAX_NODES: usize = 100_000;
/// Passes over a large graph may add nothing to it, so steps are limited as well as nodes.
const MAX_STEPS: usize = 5_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum GraphLimit {
    #[error("the scene passed the limit of 100,000 graph nodes")]
    Nodes,
    #[error("the scene passed the limit of 5 million operations on its graph")]
    Steps,
}

#[derive(Default)]
struct Recorder {
    graph: Graph,
    steps: usize,
}

thread_local!(static RECORDER: RefCell<Recorder> = RefCell::default());

/// Runs `build`, and returns the graph that its fields refer to.
pub fn record<T>(build: impl FnOnce() -> T) -> (T, Graph) {
    let outer = RECORDER.take();
    let built = build();
    (built, RECORDER.replace(outer).graph)
}

/// Past a limit nothing more is recorded and results are meaningless: check before using them.
pub fn check_limits() -> Result<(), GraphLimit> {
    RECORDER.with_borrow(|recorder| {
        if recorder.graph.len() > MAX_NODES {
            Err(GraphLimit::Nodes)
        } else if recorder.steps > MAX_STEPS {
            Err(GraphLimit::Steps)
        } else {
            Ok(())
        }
    })
}

pub(super) fn with_graph<T>(act: impl FnOnce(&mut Graph) -> T) -> T {
    RECORDER.with_borrow_mut(|recorder| act(&mut recorder.graph))
}

pub(super) fn add(node: Node) -> NodeId {
    grow(|graph| graph.add(node))
}

pub(super) fn add_constant(value: f64) -> NodeId {
    grow(|graph| graph.add_constant(value))
}

fn grow(add: impl FnOnce(&mut Graph) -> NodeId) -> NodeId {
    if check_limits().is_err() {
        return NodeId::default();
    }
    RECORDER.with_borrow_mut(|recorder| {
        recorder.steps += 1;
        add(&mut recorder.graph)
    })
}

/// The nodes under `roots` that vary with place, arguments first.
pub(super) fn varying_nodes(roots: impl IntoIterator<Item = NodeId>) -> Vec<(NodeId, Node)> {
    if check_limits().is_err() {
        return Vec::new();
    }
    let roots: Vec<NodeId> = roots.into_iter().collect();
    RECORDER.with_borrow_mut(|Recorder { graph, steps }| {
        let order = graph.needed_by(&roots, |id| graph.varies(id).place);
        *steps += order.len();
        order.into_iter().map(|id| (id, graph[id])).collect()
    })
}
