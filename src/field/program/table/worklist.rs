//! What the partial evaluator visits in a graph, and in which order.

use rustc_hash::FxHashMap;

use crate::field::{Binary, Graph, Input, LoopId, LoopOperands, NodeId, Op, Precision, Unary};

/// The body of a loop, or with `None` the part of a program that is outside all loops.
pub type Scope = Option<LoopId>;

#[derive(Debug)]
pub struct Worklist {
    /// The innermost scope of each node.
    scopes: Vec<Scope>,
    /// For each scope, the nodes that may be known or that read a node that may be.
    nodes: FxHashMap<Scope, Vec<NodeId>>,
    /// For each loop, its next values for a pixel that stays in it.
    staying: FxHashMap<LoopId, Vec<NodeId>>,
    /// For each loop, the varying nodes outside it that it reads.
    captures: FxHashMap<LoopId, Vec<NodeId>>,
}

impl Worklist {
    pub fn new(graph: &Graph) -> Self {
        let loop_node = |(id, _): (NodeId, _)| match graph[id].op {
            Op::Loop(loop_id) => Some((loop_id, id)),
            _ => None,
        };
        let loops: FxHashMap<LoopId, NodeId> = graph.iter().filter_map(loop_node).collect();
        // An inner loop is an operand of the outer one, so it comes first.
        let scopes: Vec<Scope> = (graph.enclosing_loops().into_iter())
            .map(|around| {
                let closed = around.into_iter().filter(|id| loops.contains_key(id));
                closed.min_by_key(|id| loops[id])
            })
            .collect();
        let mut nodes: FxHashMap<Scope, Vec<NodeId>> = FxHashMap::default();
        let mut may_be_known: Vec<bool> = Vec::new();
        for (id, node) in graph.iter() {
            let known = |arg: &NodeId| may_be_known[arg.index()];
            let is_candidate = match (node.op, node.args()) {
                (Op::Input(Input::X | Input::Y | Input::Placeholder(_)), _)
                | (Op::Sample(..) | Op::TexelSize(..) | Op::Table, _) => false,
                (Op::Carried(loop_id, ..), _) => {
                    loop_id.precision == Precision::Double && loops.contains_key(&loop_id)
                }
                (Op::Loop(_), _) => true,
                (Op::Select, [condition, a, b]) => {
                    known(a) && known(b) || known(condition) && (known(a) || known(b))
                }
                (Op::Binary(Binary::And | Binary::Or), args) => args.iter().any(known),
                (_, args) => args.iter().all(known),
            };
            let is_in_play = |arg: &NodeId| known(arg) && graph.is_varying(*arg);
            if is_candidate || node.args().iter().any(is_in_play) {
                nodes.entry(scopes[id.index()]).or_default().push(id);
            }
            may_be_known.push(is_candidate);
        }
        let staying = loops
            .iter()
            .map(|(&loop_id, &id)| (loop_id, staying_values(graph, id)))
            .collect();
        let mut worklist = Self {
            scopes,
            nodes,
            staying,
            captures: FxHashMap::default(),
        };
        for (loop_id, id) in graph.iter().filter_map(loop_node) {
            let mut read = graph[id].args().to_vec();
            for &id in worklist.nodes(Some(loop_id)) {
                read.extend(match graph[id].op {
                    Op::Loop(inner) => worklist.captures(inner),
                    _ => graph[id].args(),
                });
            }
            read.retain(|&id| graph.is_varying(id) && worklist.scope_of(id) != Some(loop_id));
            worklist.captures.insert(loop_id, read);
        }
        worklist
    }

    pub fn captures(&self, id: LoopId) -> &[NodeId] {
        self.captures.get(&id).map_or(&[], Vec::as_slice)
    }

    pub fn loops(&self) -> impl Iterator<Item = LoopId> {
        self.staying.keys().copied()
    }

    pub fn scope_of(&self, id: NodeId) -> Scope {
        self.scopes[id.index()]
    }

    pub fn nodes(&self, scope: Scope) -> &[NodeId] {
        self.nodes.get(&scope).map_or(&[], Vec::as_slice)
    }

    pub fn staying(&self, id: LoopId) -> &[NodeId] {
        &self.staying[&id]
    }
}

/// A next value chooses between the values at each exit and the value of a pixel that stays. Given
/// that the loop goes on, no exit was taken, and that decides the choices.
fn staying_values(graph: &Graph, loop_node: NodeId) -> Vec<NodeId> {
    let LoopOperands {
        condition, next, ..
    } = graph[loop_node].loop_operands();
    let (mut facts, mut pending) = (FxHashMap::default(), vec![(condition, true)]);
    while let Some((id, holds)) = pending.pop() {
        let is_new = facts.insert(id, holds).is_none();
        match (graph[id].op, holds) {
            (Op::Unary(Unary::Not), _) if is_new => pending.push((graph[id].args()[0], !holds)),
            (Op::Binary(Binary::And), true) | (Op::Binary(Binary::Or), false) if is_new => {
                pending.extend(graph[id].args().iter().map(|&arg| (arg, holds)));
            }
            _ => {}
        }
    }
    let fact = |id: NodeId| match (graph[id].op, graph[id].args()) {
        (Op::Unary(Unary::Not), [inner]) if facts.contains_key(inner) => Some(!facts[inner]),
        _ => facts.get(&id).copied(),
    };
    let decided = |&id: &NodeId| match (graph[id].op, graph[id].args()) {
        (Op::Select, &[condition, a, b]) => fact(condition).map(|holds| if holds { a } else { b }),
        (Op::Binary(Binary::And), &[a, b]) if fact(a) == Some(true) => Some(b),
        (Op::Binary(Binary::Or), &[a, b]) if fact(a) == Some(false) => Some(b),
        _ => None,
    };
    let innermost = |&id: &NodeId| {
        std::iter::successors(Some(id), decided)
            .last()
            .unwrap_or(id)
    };
    next.iter().map(innermost).collect()
}
