//! From a schedule to steps, before registers are chosen.
//!
//! Every step is a pass over memory, so a product that is used once is folded into the step that
//! uses it. An octave of fBM (scale, look up, weigh, add) is then a single step.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::field::{
    Binary, BufferId, Graph, Input, Lookup, LoopId, LoopSite, Node, NodeId, Op, Statement, Unary,
    schedule,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Node(NodeId),
    Carried(LoopId, u32),
    /// The slope of a lookup along an axis.
    Slope(NodeId, u8),
    One,
    Zero,
}

impl Source {
    /// Some nodes only name a value that another's step writes.
    pub fn of(graph: &Graph, id: NodeId) -> Self {
        let node = &graph[id];
        match (node.op, node.args().first().map(|&arg| graph[arg].op)) {
            (Op::Carried(whole, slot), _) | (Op::LoopResult(slot), Some(Op::Loop(whole))) => {
                Self::Carried(whole, slot)
            }
            (Op::Slope(axis), _) if graph.is_varying(id) => Self::Slope(node.args()[0], axis),
            _ => Self::Node(id),
        }
    }

    pub fn is_varying(self, graph: &Graph) -> bool {
        match self {
            Self::Node(id) => graph.is_varying(id),
            Self::Carried(..) | Self::Slope(..) => true,
            Self::One | Self::Zero => false,
        }
    }
}

#[derive(Clone, Debug)]
pub enum Action {
    Unary(Unary),
    Binary(Binary),
    /// Rounds twice, as the graph does, so that `floor` of the result is the same everywhere.
    MulAdd,
    Select,
    /// (a × k ± b × l) × scale + shift, as from one octave's position to the next. It reads a and b, and then
    /// the others, which are uniform.
    Turn {
        subtracts: bool,
    },
    /// Reads a weight, an addend, then a coordinate and its uniform factor for each axis. Writes the
    /// weighted sum, then the slopes if there are registers for them.
    Noise {
        lookup: Lookup,
        /// Its place among the graph's [`lookups`].
        lattice: usize,
        /// Whether no coordinate but the second depends on y, and that one not on x.
        is_upright: bool,
    },
    /// Reads an x and a y, and writes each of these channels.
    Read(BufferId, Vec<u8>),
    CellSize(BufferId),
    /// Keeps on the pixels where the truth of what it reads is this.
    If(bool),
    EndIf,
    /// Reads the first values, and writes the carried ones.
    Loop(LoopSite),
    /// Reads whether to go on and then the next values, and writes the carried ones.
    EndLoop,
}

pub struct Draft {
    pub action: Action,
    pub reads: Vec<Source>,
    pub writes: Vec<Source>,
}

pub fn lookups(graph: &Graph) -> impl Iterator<Item = (NodeId, Lookup)> {
    graph.iter().filter_map(|(id, node)| match node.op {
        Op::Noise(lookup) => Some((id, lookup)),
        _ => None,
    })
}

/// `given` are nodes that are not to be computed. None may be a slope, or a lookup that has one.
pub fn drafts(graph: &Graph, outputs: &[NodeId], given: &[NodeId]) -> Vec<Draft> {
    let lines = schedule(graph, outputs, |id| {
        graph.is_varying(id) && !given.contains(&id)
    });
    let mut lowering = Lowering {
        graph,
        uses: vec![0; graph.len()],
        stretches: vec![None; graph.len()],
        follows: follows(graph),
        lookups: lookups(graph).map(|(id, _)| id).collect(),
    };
    for id in graph
        .iter()
        .flat_map(|(_, node)| node.args())
        .chain(outputs)
    {
        lowering.uses[id.index()] += 1;
    }
    let mut stretch = 0;
    for line in &lines {
        match line {
            Statement::Compute(id) => lowering.stretches[id.index()] = Some(stretch),
            _ => stretch += 1,
        }
    }
    // Works back from the outputs, so that a node folded into its user is never reached.
    let mut needed: FxHashSet<Source> = outputs.iter().map(|&id| Source::of(graph, id)).collect();
    let mut drafts = Vec::new();
    for &line in lines.iter().rev() {
        if let Some(draft) = lowering.draft(line, |source| needed.contains(&source)) {
            needed.extend(&draft.reads);
            drafts.push(draft);
        }
    }
    drafts.reverse();
    with_reads_joined(drafts)
}

/// Makes one step of the reads of a buffer's channels at one place.
fn with_reads_joined(drafts: Vec<Draft>) -> Vec<Draft> {
    let mut joined: Vec<Draft> = Vec::with_capacity(drafts.len());
    let mut firsts: FxHashMap<(BufferId, Vec<Source>), usize> = FxHashMap::default();
    for draft in drafts {
        match &draft.action {
            Action::Read(buffer, more) => {
                let first = *firsts
                    .entry((*buffer, draft.reads.clone()))
                    .or_insert(joined.len());
                if let Some(Draft {
                    action: Action::Read(_, channels),
                    writes,
                    ..
                }) = joined.get_mut(first)
                {
                    channels.extend(more);
                    writes.extend(draft.writes);
                    continue;
                }
            }
            Action::If(_) | Action::EndIf | Action::Loop(_) | Action::EndLoop => firsts.clear(),
            _ => {}
        }
        joined.push(draft);
    }
    joined
}

fn follows(graph: &Graph) -> Vec<[bool; 2]> {
    let mut all: Vec<[bool; 2]> = Vec::with_capacity(graph.len());
    for (_, node) in graph.iter() {
        let follows = |axis: usize, input: Input| {
            node.op == Op::Input(input)
                || matches!(node.op, Op::Carried(..))
                || node.args().iter().any(|arg| all[arg.index()][axis])
        };
        all.push([follows(0, Input::X), follows(1, Input::Y)]);
    }
    all
}

struct Lowering<'a> {
    graph: &'a Graph,
    uses: Vec<u32>,
    /// For each computed node, which unbranching run of lines it is in.
    stretches: Vec<Option<u32>>,
    /// For each node, whether it changes with x, and with y.
    follows: Vec<[bool; 2]>,
    lookups: Vec<NodeId>,
}

impl<'a> Lowering<'a> {
    fn sources(&self, ids: &[NodeId]) -> Vec<Source> {
        ids.iter().map(|&id| Source::of(self.graph, id)).collect()
    }

    fn draft(&self, line: Statement, is_needed: impl Fn(Source) -> bool) -> Option<Draft> {
        let carried = |whole: LoopId, count: usize| {
            (0..count as u32)
                .map(|slot| Source::Carried(whole, slot))
                .collect()
        };
        Some(match line {
            Statement::Compute(id) => return self.computation(id, is_needed),
            Statement::If { condition, is } => Draft {
                action: Action::If(is),
                reads: self.sources(&[condition]),
                writes: Vec::new(),
            },
            Statement::EndIf => Draft {
                action: Action::EndIf,
                reads: Vec::new(),
                writes: Vec::new(),
            },
            Statement::Loop(id, whole) => {
                let (_, firsts, _) = self.graph[id].loop_parts();
                Draft {
                    action: Action::Loop(whole.site),
                    reads: self.sources(firsts),
                    writes: carried(whole, firsts.len()),
                }
            }
            Statement::EndLoop(id, whole) => {
                let (goes_on, _, nexts) = self.graph[id].loop_parts();
                Draft {
                    action: Action::EndLoop,
                    reads: self.sources(&[&[goes_on], nexts].concat()),
                    writes: carried(whole, nexts.len()),
                }
            }
        })
    }

    fn computation(&self, id: NodeId, is_needed: impl Fn(Source) -> bool) -> Option<Draft> {
        let node = &self.graph[id];
        let mut writes = vec![Source::Node(id)];
        if let Op::Noise(lookup) = node.op
            && (0..lookup.axes).any(|axis| is_needed(Source::Slope(id, axis)))
        {
            writes.extend((0..lookup.axes).map(|axis| Source::Slope(id, axis)));
        } else if !is_needed(Source::Node(id)) {
            return None;
        }
        let plain = |action: Action| (action, self.sources(node.args()));
        let (action, reads) = match node.op {
            Op::Unary(op) => plain(Action::Unary(op)),
            Op::Select => plain(Action::Select),
            Op::Read(buffer, channel) => plain(Action::Read(buffer, vec![channel])),
            Op::CellSize(buffer) => plain(Action::CellSize(buffer)),
            Op::Binary(op) => self
                .turn(id)
                .or_else(|| self.fused(id, op, [node.args()[0], node.args()[1]]))
                .unwrap_or_else(|| plain(Action::Binary(op))),
            Op::Noise(lookup) => self.noise(id, lookup, Source::One, Source::Zero),
            _ => return None,
        };
        Some(Draft {
            action,
            reads,
            writes,
        })
    }

    fn fused(
        &self,
        user: NodeId,
        op: Binary,
        [a, b]: [NodeId; 2],
    ) -> Option<(Action, Vec<Source>)> {
        match op {
            Binary::Mul => self.weighted_noise(user, [a, b], Source::Zero),
            Binary::Add => [(b, a), (a, b)].into_iter().find_map(|(product, addend)| {
                let [a, b] = self.sole_product(user, product)?;
                let plain = || (Action::MulAdd, self.sources(&[a, b, addend]));
                Some(
                    self.weighted_noise(user, [a, b], Source::of(self.graph, addend))
                        .unwrap_or_else(plain),
                )
            }),
            _ => None,
        }
    }

    fn turn(&self, id: NodeId) -> Option<(Action, Vec<Source>)> {
        let (mut node, mut outer) = (&self.graph[id], [Source::One, Source::Zero]);
        for (slot, op) in [(1, Binary::Add), (0, Binary::Mul)] {
            if let Some([inner, uniform]) = self.with_uniform(node, op) {
                (node, outer[slot]) = (self.sole(id, inner)?, Source::Node(uniform));
            }
        }
        let (Op::Binary(op @ (Binary::Add | Binary::Sub)), &[first, second]) =
            (node.op, node.args())
        else {
            return None;
        };
        let ([a, k], [b, l]) = (
            self.sole_multiple(id, first)?,
            self.sole_multiple(id, second)?,
        );
        // An octave's weighted noise is better summed by its own step.
        let has_noise = [a, b]
            .iter()
            .any(|&part| matches!(self.graph[part].op, Op::Noise(_)));
        (!has_noise).then(|| {
            (
                Action::Turn {
                    subtracts: op == Binary::Sub,
                },
                [self.sources(&[a, b, k, l]), outer.into()].concat(),
            )
        })
    }

    /// The varying argument and then the uniform one, if the node is `op` of such a pair.
    fn with_uniform(&self, node: &Node, op: Binary) -> Option<[NodeId; 2]> {
        let [a, b]: [NodeId; 2] = node
            .args()
            .try_into()
            .ok()
            .filter(|_| node.op == Op::Binary(op))?;
        [[a, b], [b, a]]
            .into_iter()
            .find(|&[_, uniform]| !self.graph.is_varying(uniform))
    }

    fn sole_multiple(&self, user: NodeId, id: NodeId) -> Option<[NodeId; 2]> {
        self.with_uniform(self.sole(user, id)?, Binary::Mul)
    }

    fn weighted_noise(
        &self,
        user: NodeId,
        [a, b]: [NodeId; 2],
        addend: Source,
    ) -> Option<(Action, Vec<Source>)> {
        [(b, a), (a, b)].into_iter().find_map(|(noise, weight)| {
            let Op::Noise(lookup) = self.sole(user, noise)?.op else {
                return None;
            };
            Some(self.noise(noise, lookup, Source::of(self.graph, weight), addend))
        })
    }

    fn noise(
        &self,
        id: NodeId,
        lookup: Lookup,
        weight: Source,
        addend: Source,
    ) -> (Action, Vec<Source>) {
        let node = &self.graph[id];
        let mut reads = vec![weight, addend];
        let coordinates = lookup.split(node.args()).0;
        let is_upright = coordinates
            .iter()
            .enumerate()
            .all(|(axis, id)| !self.follows[id.index()][usize::from(axis != 1)]);
        for &coordinate in coordinates {
            match self.sole_multiple(id, coordinate) {
                Some(factors) => reads.extend(self.sources(&factors)),
                None => reads.extend([Source::of(self.graph, coordinate), Source::One]),
            }
        }
        (
            Action::Noise {
                lookup,
                lattice: self.lookups.partition_point(|&earlier| earlier < id),
                is_upright,
            },
            reads,
        )
    }

    /// The node, if its only user may compute it in passing.
    fn sole(&self, user: NodeId, id: NodeId) -> Option<&'a Node> {
        (self.uses[id.index()] == 1 && self.stretches[id.index()] == self.stretches[user.index()])
            .then(|| &self.graph[id])
    }

    fn sole_product(&self, user: NodeId, id: NodeId) -> Option<[NodeId; 2]> {
        self.sole(user, id)
            .filter(|node| node.op == Op::Binary(Binary::Mul))?
            .args()
            .try_into()
            .ok()
    }
}
