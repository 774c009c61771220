//! The graph itself. A node's arguments always come before it, so no traversal needs recursion.

use std::ops::{BitOr, Index};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Input, LoopId, MAX_ITERATIONS, Op, Sampling, Texture, TextureId, Type};
use crate::picture::Mipmap;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub op: Op,
    args: SmallVec<[NodeId; 4]>,
}

impl Node {
    pub fn new(op: Op, args: impl IntoIterator<Item = NodeId>) -> Self {
        Self {
            op,
            args: args.into_iter().collect(),
        }
    }

    pub fn args(&self) -> &[NodeId] {
        &self.args
    }

    /// This node must be a `Loop`.
    pub fn loop_operands(&self) -> LoopOperands<'_> {
        let (initial, next) = self.args[1..].split_at(self.args.len() / 2);
        LoopOperands {
            condition: self.args[0],
            initial,
            next,
        }
    }

    pub fn map_args(&self, replace: impl FnMut(NodeId) -> NodeId) -> Self {
        Self::new(self.op, self.args().iter().copied().map(replace))
    }
}

pub struct LoopOperands<'a> {
    /// The loop goes on while this holds.
    pub condition: NodeId,
    /// The carried values before the first iteration, and after each.
    pub initial: &'a [NodeId],
    pub next: &'a [NodeId],
}

/// What a node's value changes with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dependencies {
    /// The position, or the iteration of a loop. Either way, an engine computes it for each pixel.
    pub varying: bool,
    pub pixel_step: bool,
    pub time: bool,
    pub mouse: bool,
    pub drag: bool,
    /// The picture's shape or its size.
    pub aspect: bool,
    pub buffers: bool,
    pub images: bool,
}

impl BitOr for Dependencies {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self {
            varying: self.varying | other.varying,
            pixel_step: self.pixel_step | other.pixel_step,
            time: self.time | other.time,
            mouse: self.mouse | other.mouse,
            drag: self.drag | other.drag,
            aspect: self.aspect | other.aspect,
            buffers: self.buffers | other.buffers,
            images: self.images | other.images,
        }
    }
}

/// The terms of a fractal's sum, one for each octave.
#[derive(Clone, Debug)]
pub struct Octaves {
    /// The sum as it was first recorded, before any transformation copied it.
    pub original: NodeId,
    pub terms: Vec<NodeId>,
}

#[derive(Clone, Debug, Default)]
pub struct Graph {
    nodes: Vec<Node>,
    dependencies: Vec<Dependencies>,
    types: Vec<Type>,
    constants: Vec<f64>,
    /// Finds the node that equals a new one, which eliminates common subexpressions.
    interned: FxHashMap<Node, NodeId>,
    shared_constants: FxHashMap<(Type, u64), NodeId>,
    pub(super) fractals: FxHashMap<NodeId, Octaves>,
    /// A copy keeps them all, used or not, so that a GPU holds the same ones for every program of a scene.
    pub(super) images: Vec<Arc<Mipmap>>,
}

impl Index<NodeId> for Graph {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}

impl PartialEq for Graph {
    fn eq(&self, other: &Self) -> bool {
        (&self.nodes, &self.types, &self.constants)
            == (&other.nodes, &other.types, &other.constants)
            && (self.images.iter().map(Arc::as_ptr)).eq(other.images.iter().map(Arc::as_ptr))
    }
}

impl Graph {
    /// An empty graph for copies of this many of `source`'s nodes.
    pub fn for_copy_of(source: &Self, nodes: usize) -> Self {
        Self {
            images: source.images.clone(),
            nodes: Vec::with_capacity(nodes),
            dependencies: Vec::with_capacity(nodes),
            ..Self::default()
        }
    }

    /// Adds a node, or finds its equal.
    pub fn add(&mut self, node: Node) -> NodeId {
        let next = NodeId(self.len() as u32);
        let id = *self.interned.entry(node.clone()).or_insert(next);
        if id == next {
            self.add_distinct(node)
        } else {
            id
        }
    }

    /// Adds a node that is known to have no equal, without the search that is most of `add`'s work.
    pub(super) fn add_distinct(&mut self, node: Node) -> NodeId {
        let texture = match node.op {
            Op::Sample(Sampling { texture, .. }, _) | Op::TexelSize(texture, _) => Some(texture),
            _ => None,
        };
        let buffers = matches!(texture, Some(TextureId::Buffer(_)));
        let own = Dependencies {
            buffers,
            images: matches!(texture, Some(TextureId::Image(_))),
            varying: texture.is_some()
                || matches!(
                    node.op,
                    Op::Input(Input::X | Input::Y | Input::Placeholder(_))
                        | Op::Carried(..)
                        | Op::Loop(_)
                        | Op::Table
                ),
            pixel_step: matches!(node.op, Op::Input(Input::PixelStep(..))),
            time: buffers || node.op == Op::Input(Input::Time),
            mouse: matches!(node.op, Op::Input(Input::MouseX | Input::MouseY)),
            drag: matches!(node.op, Op::Input(Input::Drag(_))),
            aspect: matches!(node.op, Op::Input(Input::Aspect | Input::Height)),
        };
        let dependencies = node
            .args()
            .iter()
            .fold(own, |all, arg| all | self.dependencies[arg.index()]);
        self.dependencies.push(dependencies);
        self.types.push(self.result_type(&node));
        self.nodes.push(node);
        NodeId(self.len() as u32 - 1)
    }

    fn result_type(&self, node: &Node) -> Type {
        if let (Op::LoopResult(slot), &[of_loop]) = (node.op, node.args())
            && let Some(&initial) = self[of_loop].args().get(1 + slot as usize)
            && self.type_of(initial) == Type::Int
        {
            return Type::Int;
        }
        let operands: SmallVec<[Type; 4]> =
            node.args().iter().map(|&arg| self.type_of(arg)).collect();
        node.op.result_type(&operands)
    }

    /// A constant is always a new node, as sharing equal numbers would make the shape depend on their values.
    pub fn add_constant(&mut self, of: Type, value: f64) -> NodeId {
        self.constants.push(value);
        let id = self.add_distinct(Node::new(Op::Constant(self.constants.len() as u32 - 1), []));
        self.types[id.index()] = of;
        id
    }

    /// Adds a constant, or finds an equal one that was added in this way.
    pub fn add_shared_constant(&mut self, of: Type, value: f64) -> NodeId {
        let key = (of, value.to_bits());
        let known = self.shared_constants.get(&key).copied();
        let id = known.unwrap_or_else(|| self.add_constant(of, value));
        self.shared_constants.insert(key, id);
        id
    }

    pub fn images(&self) -> impl Iterator<Item = Texture> {
        let numbered = (0..).zip(&self.images);
        numbered.map(|(index, image)| Texture::new(TextureId::Image(index), image.clone()))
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

    pub fn type_of(&self, id: NodeId) -> Type {
        self.types[id.index()]
    }

    /// Whether the node is computed for each pixel. The others are uniform.
    pub fn is_varying(&self, id: NodeId) -> bool {
        self.dependencies(id).varying
    }

    pub fn dependencies(&self, id: NodeId) -> Dependencies {
        self.dependencies[id.index()]
    }

    pub fn dependencies_of_all(&self, ids: &[NodeId]) -> Dependencies {
        ids.iter().fold(Dependencies::default(), |all, &id| {
            all | self.dependencies(id)
        })
    }

    /// The loop and the slot that a `Carried` or a `LoopResult` reads.
    pub fn carried_slot(&self, id: NodeId) -> Option<(LoopId, usize)> {
        let source = self[id].args().first().map(|&arg| self[arg].op);
        match (self[id].op, source) {
            (Op::Carried(loop_id, slot, _), _)
            | (Op::LoopResult(slot), Some(Op::Loop(loop_id))) => Some((loop_id, slot as usize)),
            _ => None,
        }
    }

    pub fn has_loops(&self) -> bool {
        self.loops().next().is_some()
    }

    pub fn loop_count(&self) -> usize {
        self.loops().count()
    }

    pub fn loops(&self) -> impl Iterator<Item = LoopId> {
        self.nodes.iter().filter_map(|node| match node.op {
            Op::Loop(id) => Some(id),
            _ => None,
        })
    }

    /// The iterations that one pixel has for all its loops together.
    pub fn max_iterations(&self) -> u32 {
        let limits = self.loops().map(|id| id.precision.max_iterations());
        limits.max().unwrap_or(MAX_ITERATIONS)
    }

    /// For each node, the loops whose body it is part of.
    pub fn enclosing_loops(&self) -> Vec<SmallVec<[LoopId; 2]>> {
        let mut all: Vec<SmallVec<[LoopId; 2]>> = Vec::with_capacity(self.len());
        for node in &self.nodes {
            let mut own = SmallVec::new();
            if let Op::Carried(id, ..) = node.op {
                own.push(id);
            }
            for &id in node.args().iter().flat_map(|arg| &all[arg.index()]) {
                if node.op != Op::Loop(id) && !own.contains(&id) {
                    own.push(id);
                }
            }
            all.push(own);
        }
        all
    }

    /// The nodes that `roots` need, arguments first. It visits only the nodes that `enter` allows.
    pub fn needed_through(&self, roots: &[NodeId], enter: impl Fn(NodeId) -> bool) -> Vec<NodeId> {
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

    /// The nodes that `roots` need, arguments first.
    pub fn needed_by(&self, roots: &[NodeId]) -> Vec<NodeId> {
        let mut is_needed = vec![false; self.len()];
        for root in roots {
            is_needed[root.index()] = true;
        }
        let mut order = Vec::new();
        for (id, node) in self.iter().rev() {
            if is_needed[id.index()] {
                order.push(id);
                for arg in node.args() {
                    is_needed[arg.index()] = true;
                }
            }
        }
        order.reverse();
        order
    }

    /// The octaves of a node that is a fractal's sum.
    pub fn octaves(&self, sum: NodeId) -> Option<&Octaves> {
        self.fractals.get(&sum)
    }
}
