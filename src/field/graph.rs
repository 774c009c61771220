//! The DAG itself. A node's arguments always come before it, so no walk needs recursion.

use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::{BitOr, Index};

use super::{Input, Op};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A tiled 3D lookup has this many.
const MAX_ARGS: usize = 7;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub op: Op,
    args: [NodeId; MAX_ARGS],
}

impl Node {
    pub fn new(op: Op, given: impl IntoIterator<Item = NodeId>) -> Self {
        let mut args = [NodeId::default(); MAX_ARGS];
        for (index, id) in given.into_iter().enumerate() {
            args[index] = id;
        }
        Self { op, args }
    }

    pub fn args(&self) -> &[NodeId] {
        &self.args[..self.op.arity()]
    }

    pub fn map_args(&self, replace: impl FnMut(NodeId) -> NodeId) -> Self {
        Self::new(self.op, self.args().iter().copied().map(replace))
    }
}

/// What a node's value changes with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Varies {
    pub place: bool,
    pub time: bool,
    pub mouse: bool,
    pub aspect: bool,
}

impl BitOr for Varies {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self {
            place: self.place | other.place,
            time: self.time | other.time,
            mouse: self.mouse | other.mouse,
            aspect: self.aspect | other.aspect,
        }
    }
}

/// A fractal's result and what each octave brought to it.
#[derive(Clone, Debug)]
pub struct Octaves {
    pub sum: NodeId,
    pub terms: Vec<NodeId>,
}

#[derive(Clone, Debug, Default)]
pub struct Graph {
    nodes: Vec<Node>,
    varies: Vec<Varies>,
    constants: Vec<f64>,
    shared: FxHashMap<Node, NodeId>,
    pub(super) octave_terms: FxHashMap<NodeId, Vec<NodeId>>,
}

impl Index<NodeId> for Graph {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}

impl Graph {
    /// Adds a node, or finds its equal.
    pub fn add(&mut self, node: Node) -> NodeId {
        *self.shared.entry(node).or_insert_with(|| {
            let own = Varies {
                place: matches!(node.op, Op::Input(Input::X | Input::Y | Input::Probe(_))),
                time: node.op == Op::Input(Input::Time),
                mouse: matches!(node.op, Op::Input(Input::MouseX | Input::MouseY)),
                aspect: node.op == Op::Input(Input::Aspect),
            };
            let varies = node
                .args()
                .iter()
                .fold(own, |all, arg| all | self.varies[arg.index()]);
            self.varies.push(varies);
            self.nodes.push(node);
            NodeId(self.nodes.len() as u32 - 1)
        })
    }

    /// Always a new node: sharing equal numbers would make the shape depend on their values.
    pub fn add_constant(&mut self, value: f64) -> NodeId {
        self.constants.push(value);
        self.add(Node::new(Op::Constant(self.constants.len() as u32 - 1), []))
    }

    pub fn constant(&self, id: NodeId) -> Option<f64> {
        match self[id].op {
            Op::Constant(index) => Some(self.constants[index as usize]),
            _ => None,
        }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (NodeId, &Node)> {
        (0..self.nodes.len() as u32).map(NodeId).zip(&self.nodes)
    }

    pub fn varies(&self, id: NodeId) -> Varies {
        self.varies[id.index()]
    }

    /// The nodes that `roots` need, arguments first, going only through those that `enter` allows.
    pub fn needed_by(&self, roots: &[NodeId], enter: impl Fn(NodeId) -> bool) -> Vec<NodeId> {
        let mut seen = FxHashSet::default();
        let mut pending = roots.to_vec();
        while let Some(id) = pending.pop() {
            if enter(id) && seen.insert(id) {
                pending.extend(self[id].args());
            }
        }
        let mut order: Vec<NodeId> = seen.into_iter().collect();
        order.sort_unstable();
        order
    }

    /// The fractal nearest to the result, among those that `roots` are made from.
    pub fn last_fractal(&self, roots: &[NodeId]) -> Option<Octaves> {
        self.needed_by(roots, |_| true)
            .into_iter()
            .rev()
            .find_map(|sum| {
                let terms = self.octave_terms.get(&sum)?.clone();
                Some(Octaves { sum, terms })
            })
    }
}
