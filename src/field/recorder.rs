//! The graph that this thread is recording.

use std::cell::RefCell;

use rustc_hash::FxHashSet;

use super::{Dependencies, Graph, LoopId, LoopSite, Node, NodeId, Op, Precision, Type};

const MAX_NODES: usize = 100_000;
/// A transformation of a large graph may add nothing to it, so the work is limited as well.
const MAX_STEPS: usize = 5_000_000;
/// A shader spells out its noise, and may call it from dozens of places, so it gets this many times
/// as many nodes.
const SHADER_FACTOR: usize = 4;
/// This bounds a shader's memory, as the nodes of abandoned loops stay in the graph.
const MAX_SHADER_NODES_EVER: usize = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum GraphLimit {
    #[error("the scene passed the limit of {},000 graph nodes", .0 / 1000)]
    Nodes(usize),
    #[error("the scene passed the limit of 5 million operations on its graph")]
    Steps,
}

#[derive(Default)]
struct Recorder {
    graph: Graph,
    steps: usize,
    /// The number of nodes that nothing will use. They do not count against the limit.
    discarded: usize,
    /// The size of the varying nodes that have not been discarded.
    size: Size,
    /// The number of loops so far, which gives each its serial number.
    loops: u32,
    /// A number that stands for the innermost loop that the builder is rolling at this moment.
    rolling: Option<u32>,
    /// The most that any code has asked for since this was last cleared.
    constant_counters: Need,
    rolling_for_size: RollingForSize,
    precision: Precision,
    /// Whether any of the graph is in single precision.
    has_shader: bool,
    /// The carried values that a transformation has assumed to be the same at every position.
    assumed_uniform: FxHashSet<(LoopId, u32)>,
}

/// How much some code wants the counters of the loops around it to be constants.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    #[default]
    None,
    /// It would be simpler, and give the same values.
    Preferred,
    /// It has told a field from a constant, as by asking for its type.
    Required,
}

/// Whether loops have been rolled only to keep shaders small. Code that measures a field, as a
/// landscape does, takes fewer samples if it has a loop, so such rolling can change a picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RollingForSize {
    #[default]
    Allowed,
    Done,
    /// A field with a loop was measured afterwards, so the scene must be recorded again.
    NeedsRerun,
    Forbidden,
}

/// How much code some nodes give an engine to compile.
#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    /// This is in additions.
    pub cost: u32,
    pub loops: u32,
}

thread_local!(static RECORDER: RefCell<Recorder> = RefCell::default());

/// Runs `build`, and returns the graph that its fields refer to.
pub fn record<T>(build: impl FnOnce() -> T) -> (T, Graph) {
    let outer = RECORDER.take();
    let built = build();
    (built, RECORDER.replace(outer).graph)
}

/// Records what `build` does in this precision.
pub fn with_precision<T>(precision: Precision, build: impl FnOnce() -> T) -> T {
    let set = |new| RECORDER.with_borrow_mut(|it| std::mem::replace(&mut it.precision, new));
    RECORDER.with_borrow_mut(|it| it.has_shader |= precision == Precision::Single);
    let outer = set(precision);
    let built = build();
    set(outer);
    built
}

pub(super) fn precision() -> Precision {
    RECORDER.with_borrow(|recorder| recorder.precision)
}

/// Past a limit nothing more is recorded and fields are meaningless, so check before using them.
pub fn check_limits() -> Result<(), GraphLimit> {
    RECORDER.with_borrow(|recorder| {
        let (nodes, has_shader) = (recorder.graph.len(), recorder.has_shader);
        let max_nodes = MAX_NODES * if has_shader { SHADER_FACTOR } else { 1 };
        if nodes - recorder.discarded > max_nodes {
            Err(GraphLimit::Nodes(max_nodes))
        } else if recorder.steps > MAX_STEPS || has_shader && nodes > MAX_SHADER_NODES_EVER {
            Err(GraphLimit::Steps)
        } else {
            Ok(())
        }
    })
}

/// Counts work that may add no nodes, such as comparing two large arrays.
pub fn count_steps(steps: usize) {
    RECORDER.with_borrow_mut(|recorder| recorder.steps += steps);
}

pub fn dependencies(id: NodeId) -> Dependencies {
    with_graph(|graph| graph.dependencies(id))
}

/// Whether the running code is the body of a rolled loop, where it runs once for all iterations.
pub fn is_in_rolled_loop() -> bool {
    RECORDER.with_borrow(|recorder| recorder.rolling.is_some())
}

pub(super) fn innermost_rolled_loop() -> Option<u32> {
    RECORDER.with_borrow(|recorder| recorder.rolling)
}

pub(super) fn with_graph<T>(act: impl FnOnce(&mut Graph) -> T) -> T {
    RECORDER.with_borrow_mut(|recorder| act(&mut recorder.graph))
}

pub(super) fn add(node: Node) -> NodeId {
    grow(|graph| graph.add(node))
}

pub(super) fn add_constant(of: Type, value: f64) -> NodeId {
    match precision() {
        Precision::Double => grow(|graph| graph.add_constant(of, value)),
        // A shader's functions are recorded again at each call. With constants of their own, the
        // copies would share nothing, and would soon fill the uniform buffer.
        Precision::Single => grow(|graph| graph.add_shared_constant(of, value)),
    }
}

fn grow(add: impl FnOnce(&mut Graph) -> NodeId) -> NodeId {
    if check_limits().is_err() {
        return NodeId::default();
    }
    RECORDER.with_borrow_mut(|recorder| {
        recorder.steps += 1;
        let Recorder { graph, size, .. } = recorder;
        let (new_index, id) = (graph.len(), add(graph));
        if id.index() == new_index && graph.is_varying(id) {
            size.cost += graph[id].op.cost();
            size.loops += u32::from(matches!(graph[id].op, Op::Loop(_)));
        }
        id
    })
}

/// It visits only the nodes that `enter` allows.
pub(super) fn varying_nodes(
    roots: &[NodeId],
    enter: impl Fn(NodeId, Op) -> bool,
) -> Vec<(NodeId, Node)> {
    if check_limits().is_err() {
        return Vec::new();
    }
    RECORDER.with_borrow_mut(|Recorder { graph, steps, .. }| {
        let order = graph.needed_through(roots, |id| {
            (graph.is_varying(id) || graph.dependencies(id).pixel_step) && enter(id, graph[id].op)
        });
        *steps += order.len();
        order
            .into_iter()
            .map(|id| (id, graph[id].clone()))
            .collect()
    })
}

/// A moment in the recording.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    nodes_in_use: usize,
    size: Size,
}

pub(super) fn mark() -> Mark {
    RECORDER.with_borrow(|recorder| Mark {
        nodes_in_use: recorder.graph.len() - recorder.discarded,
        size: recorder.size,
    })
}

pub(super) fn size_since(mark: Mark) -> Size {
    RECORDER.with_borrow(|Recorder { size, .. }| Size {
        cost: size.cost - mark.size.cost,
        loops: size.loops - mark.size.loops,
    })
}

/// Says that nothing recorded since `mark` will be used.
pub(super) fn discard_since(mark: Mark) {
    RECORDER.with_borrow_mut(|recorder| {
        recorder.discarded = recorder.graph.len() - mark.nodes_in_use;
        recorder.size = mark.size;
    });
}

pub(super) fn new_loop(site: LoopSite) -> LoopId {
    copy_of_loop(LoopId {
        serial: 0,
        site,
        precision: precision(),
    })
}

pub(super) fn copy_of_loop(original: LoopId) -> LoopId {
    RECORDER.with_borrow_mut(|recorder| {
        recorder.loops += 1;
        LoopId {
            serial: recorder.loops,
            ..original
        }
    })
}

pub(super) fn in_rolled_loop<T>(record_body: impl FnOnce() -> T) -> T {
    let outer = RECORDER.with_borrow_mut(|recorder| recorder.rolling.replace(recorder.loops));
    let result = record_body();
    RECORDER.with_borrow_mut(|recorder| recorder.rolling = outer);
    result
}

pub fn rolling_for_size() -> RollingForSize {
    RECORDER.with_borrow(|recorder| recorder.rolling_for_size)
}

pub fn set_rolling_for_size(state: RollingForSize) {
    RECORDER.with_borrow_mut(|recorder| recorder.rolling_for_size = state);
}

/// Rolling a loop turns its counters into fields. This asks for the loops around to be unrolled.
pub fn ask_for_constant_counters(need: Need) {
    RECORDER.with_borrow_mut(|it| it.constant_counters = it.constant_counters.max(need));
}

/// Returns what was asked for before.
pub(super) fn replace_constant_counters(need: Need) -> Need {
    RECORDER.with_borrow_mut(|it| std::mem::replace(&mut it.constant_counters, need))
}

/// Notes the values among `nodes` that are carried by a loop that is still being recorded.
pub(super) fn assume_uniform(nodes: &[(NodeId, Node)]) {
    let closed: FxHashSet<LoopId> = nodes
        .iter()
        .filter_map(|(_, node)| match node.op {
            Op::Loop(id) => Some(id),
            _ => None,
        })
        .collect();
    for (_, node) in nodes {
        if let Op::Carried(id, slot, _) = node.op
            && !closed.contains(&id)
        {
            RECORDER.with_borrow_mut(|recorder| recorder.assumed_uniform.insert((id, slot)));
        }
    }
}

pub(super) fn is_assumed_uniform(id: LoopId, slot: u32) -> bool {
    RECORDER.with_borrow(|recorder| recorder.assumed_uniform.contains(&(id, slot)))
}
