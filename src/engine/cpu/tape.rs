//! Lowering: a program becomes a list of steps over a few reused registers.
//!
//! Every step is a pass over memory, so a product that is used once is folded into the step that
//! uses it. An octave of fBM (scale, look up, weigh, add) is then a single step.

use rustc_hash::FxHashMap;

use crate::field::{Binary, Graph, Input, Lookup, Node, NodeId, Op, Program, Unary};

/// Vectors in a register.
pub const BLOCK: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Node(NodeId),
    One,
    Zero,
}

/// Vector `i` of an operand is at `start + (i & mask)`: a uniform's mask is zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct Operand {
    pub start: usize,
    pub mask: usize,
}

#[derive(Clone, Copy, Debug)]
pub enum Action {
    Unary(Unary),
    Binary(Binary),
    /// Rounds twice, as the graph does, so that `floor` of the result is the same everywhere.
    MulAdd,
    Select,
    /// Reads a weight, an addend, then a coordinate and its factor for each axis. Writes the
    /// weighted sum, then the slopes if there are registers for them.
    Noise(Lookup, Node),
}

#[derive(Debug)]
pub struct Step {
    pub action: Action,
    pub reads: Vec<Operand>,
    pub writes: Vec<Operand>,
}

/// Memory holds one vector for each uniform, then the registers.
#[derive(Debug)]
pub struct Tape {
    pub uniforms: Vec<Source>,
    pub memory_len: usize,
    pub x: Operand,
    pub y: Operand,
    /// Where each of the caller's ready-made planes goes.
    pub given: Vec<Operand>,
    pub steps: Vec<Step>,
    pub outputs: Vec<Operand>,
    /// Rough cost of one pixel.
    pub cost: usize,
}

/// A step before registers are chosen. A write of `None` is a result that nothing needs.
struct Draft {
    action: Action,
    reads: Vec<Source>,
    writes: Vec<Option<NodeId>>,
}

impl Tape {
    pub fn new(program: &Program, outputs: &[NodeId], given: &[NodeId]) -> Self {
        let graph = &program.graph;
        let drafts = Lowering::new(graph, outputs, given).drafts(outputs);
        let outputs: Vec<Source> = outputs.iter().copied().map(Source::Node).collect();

        let mut places: FxHashMap<Source, Operand> = FxHashMap::default();
        let mut uniforms = Vec::new();
        let mut last_read: FxHashMap<Source, usize> = FxHashMap::default();
        let reads = drafts
            .iter()
            .map(|draft| &draft.reads)
            .chain([&outputs])
            .enumerate();
        for (index, &source) in
            reads.flat_map(|(index, reads)| reads.iter().map(move |source| (index, source)))
        {
            if matches!(source, Source::Node(id) if graph.varies(id).place) {
                last_read.insert(source, index);
            } else {
                places.entry(source).or_insert_with(|| {
                    uniforms.push(source);
                    Operand {
                        start: uniforms.len() - 1,
                        mask: 0,
                    }
                });
            }
        }

        let mut registers = Registers {
            end: uniforms.len(),
            free: Vec::new(),
        };
        let (x, y) = (registers.take(), registers.take());
        for (id, node) in graph.iter() {
            match node.op {
                Op::Input(Input::X) => places.insert(Source::Node(id), x),
                Op::Input(Input::Y) => places.insert(Source::Node(id), y),
                _ => None,
            };
        }
        let given = given
            .iter()
            .map(|&id| *places.entry(Source::Node(id)).or_insert(registers.take()))
            .collect();

        let mut steps = Vec::new();
        for (index, draft) in drafts.iter().enumerate() {
            let reads = draft.reads.iter().map(|source| places[source]).collect();
            // A step reads each vector before it writes it, so a result may take an argument's place.
            for source in draft
                .reads
                .iter()
                .filter(|source| last_read.get(source) == Some(&index))
            {
                registers.free.extend(places.remove(source));
            }
            let writes: Vec<Operand> = draft.writes.iter().map(|_| registers.take()).collect();
            for (result, &register) in draft.writes.iter().zip(&writes) {
                match result
                    .map(Source::Node)
                    .filter(|result| last_read.contains_key(result))
                {
                    Some(result) => _ = places.insert(result, register),
                    None => registers.free.push(register),
                }
            }
            steps.push(Step {
                action: draft.action,
                reads,
                writes,
            });
        }
        let cost = |draft: &Draft| match draft.action {
            Action::Noise(lookup, _) => Op::Noise(lookup).cost() as usize,
            _ => 2,
        };
        Self {
            uniforms,
            memory_len: registers.end,
            x,
            y,
            given,
            steps,
            outputs: outputs.iter().map(|source| places[source]).collect(),
            cost: drafts.iter().map(cost).sum(),
        }
    }
}

struct Registers {
    end: usize,
    free: Vec<Operand>,
}

impl Registers {
    fn take(&mut self) -> Operand {
        self.free.pop().unwrap_or_else(|| {
            self.end += BLOCK;
            Operand {
                start: self.end - BLOCK,
                mask: BLOCK - 1,
            }
        })
    }
}

struct Lowering<'a> {
    graph: &'a Graph,
    given: &'a [NodeId],
    uses: Vec<u32>,
}

impl<'a> Lowering<'a> {
    fn new(graph: &'a Graph, outputs: &[NodeId], given: &'a [NodeId]) -> Self {
        let mut uses = vec![0; graph.len()];
        for id in graph
            .iter()
            .flat_map(|(_, node)| node.args())
            .chain(outputs)
        {
            uses[id.index()] += 1;
        }
        Self { graph, given, uses }
    }

    fn is_computed(&self, id: NodeId) -> bool {
        self.graph.varies(id).place && !self.given.contains(&id)
    }

    /// Works back from the outputs, so that a node folded into its user is never reached.
    fn drafts(&self, outputs: &[NodeId]) -> Vec<Draft> {
        let mut needed = vec![false; self.graph.len()];
        outputs.iter().for_each(|id| needed[id.index()] = true);
        let mut slopes: FxHashMap<NodeId, [Option<NodeId>; 3]> = FxHashMap::default();
        let mut drafts = Vec::new();
        for (id, node) in self.graph.iter().rev() {
            let wanted_slopes = slopes.remove(&id);
            let wants_value = needed[id.index()] && self.is_computed(id);
            if !wants_value && wanted_slopes.is_none() {
                continue;
            }
            let plain = |action: Action| {
                (
                    action,
                    node.args().iter().copied().map(Source::Node).collect(),
                )
            };
            let mut writes = vec![wants_value.then_some(id)];
            let (action, reads): (Action, Vec<Source>) = match node.op {
                Op::Constant(_) | Op::Input(_) => continue,
                Op::Slope(axis) => {
                    slopes.entry(node.args()[0]).or_default()[usize::from(axis)] = Some(id);
                    continue;
                }
                Op::Unary(op) => plain(Action::Unary(op)),
                Op::Select => plain(Action::Select),
                Op::Binary(op) => self
                    .fused(op, [node.args()[0], node.args()[1]])
                    .unwrap_or_else(|| plain(Action::Binary(op))),
                Op::Noise(lookup) => {
                    writes.extend(
                        wanted_slopes
                            .iter()
                            .flat_map(|slopes| &slopes[..lookup.axes.into()]),
                    );
                    self.noise(lookup, node, Source::One, Source::Zero)
                }
            };
            for source in &reads {
                if let Source::Node(id) = source {
                    needed[id.index()] = true;
                }
            }
            drafts.push(Draft {
                action,
                reads,
                writes,
            });
        }
        drafts.reverse();
        drafts
    }

    fn fused(&self, op: Binary, [a, b]: [NodeId; 2]) -> Option<(Action, Vec<Source>)> {
        match op {
            Binary::Mul => self.weighted_noise([a, b], Source::Zero),
            Binary::Add => [(b, a), (a, b)].into_iter().find_map(|(product, addend)| {
                let [a, b] = self.sole_product(product)?;
                let plain = || (Action::MulAdd, [a, b, addend].map(Source::Node).to_vec());
                Some(
                    self.weighted_noise([a, b], Source::Node(addend))
                        .unwrap_or_else(plain),
                )
            }),
            _ => None,
        }
    }

    fn weighted_noise(&self, [a, b]: [NodeId; 2], addend: Source) -> Option<(Action, Vec<Source>)> {
        [(b, a), (a, b)].into_iter().find_map(|(noise, weight)| {
            let node = self.sole(noise)?;
            let Op::Noise(lookup) = node.op else {
                return None;
            };
            Some(self.noise(lookup, node, Source::Node(weight), addend))
        })
    }

    fn noise(
        &self,
        lookup: Lookup,
        node: &Node,
        weight: Source,
        addend: Source,
    ) -> (Action, Vec<Source>) {
        let (coordinates, ..) = lookup.split(node.args());
        let factors = |&id: &NodeId| {
            self.sole_product(id)
                .map_or([Source::Node(id), Source::One], |pair| {
                    pair.map(Source::Node)
                })
        };
        (
            Action::Noise(lookup, *node),
            [weight, addend]
                .into_iter()
                .chain(coordinates.iter().flat_map(factors))
                .collect(),
        )
    }

    /// The node, if its only user may compute it in passing.
    fn sole(&self, id: NodeId) -> Option<&'a Node> {
        (self.uses[id.index()] == 1 && self.is_computed(id)).then(|| &self.graph[id])
    }

    fn sole_product(&self, id: NodeId) -> Option<[NodeId; 2]> {
        self.sole(id)
            .filter(|node| node.op == Op::Binary(Binary::Mul))?
            .args()
            .try_into()
            .ok()
    }
}
