//! The graph under construction.

use std::cell::RefCell;

use rustc_hash::FxHashSet;

use super::{Dependencies, Graph, LoopId, LoopSite, Node, NodeId, Op, Program};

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
    /// Nodes that nothing will use, which do not count against the limit.
    discarded: usize,
    loops: u32,
    /// The carried values that a pass has taken to be the same at every place.
    taken_as_even: FxHashSet<(LoopId, u32)>,
}

/// A moment in the recording.
#[derive(Clone, Copy)]
pub struct Mark {
    nodes_in_use: usize,
}

pub fn mark() -> Mark {
    RECORDER.with_borrow(|recorder| Mark {
        nodes_in_use: recorder.graph.len() - recorder.discarded,
    })
}

/// Says that nothing recorded since `mark` will be used.
pub fn discard_since(mark: Mark) {
    RECORDER
        .with_borrow_mut(|recorder| recorder.discarded = recorder.graph.len() - mark.nodes_in_use);
}

pub fn dependencies(id: NodeId) -> Dependencies {
    with_graph(|graph| graph.dependencies(id))
}

/// Whether any of these is made from a value that a loop carries.
pub fn is_in_loop(values: &[NodeId]) -> bool {
    let nodes = varying_nodes(values.iter().copied());
    nodes
        .iter()
        .any(|(_, node)| matches!(node.op, Op::Carried(..)))
}

/// A program of what has been recorded so far.
pub fn program_of(outputs: &[NodeId]) -> Program {
    with_graph(|graph| Program::new(graph, outputs))
}

pub(super) fn new_loop(site: LoopSite) -> LoopId {
    RECORDER.with_borrow_mut(|recorder| {
        recorder.loops += 1;
        LoopId {
            serial: recorder.loops,
            site,
        }
    })
}

/// Notes the values among `nodes` that are carried by a loop that is still being recorded.
pub(super) fn take_as_even(nodes: &[(NodeId, Node)]) {
    let is_closed = |id: LoopId| nodes.iter().any(|(_, node)| node.op == Op::Loop(id));
    for (_, node) in nodes {
        if let Op::Carried(id, slot) = node.op
            && !is_closed(id)
        {
            RECORDER.with_borrow_mut(|recorder| recorder.taken_as_even.insert((id, slot)));
        }
    }
}

pub(super) fn is_taken_as_even(id: LoopId, slot: u32) -> bool {
    RECORDER.with_borrow(|recorder| recorder.taken_as_even.contains(&(id, slot)))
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
        if recorder.graph.len() - recorder.discarded > MAX_NODES {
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

/// The nodes under `roots` that a pass can change, arguments first.
pub(super) fn varying_nodes(roots: impl IntoIterator<Item = NodeId>) -> Vec<(NodeId, Node)> {
    if check_limits().is_err() {
        return Vec::new();
    }
    let roots: Vec<NodeId> = roots.into_iter().collect();
    RECORDER.with_borrow_mut(|Recorder { graph, steps, .. }| {
        let order = graph.needed_through(&roots, |id| {
            graph.is_varying(id) || graph.dependencies(id).stride
        });
        *steps += order.len();
        order
            .into_iter()
            .map(|id| (id, graph[id].clone()))
            .collect()
    })
}
