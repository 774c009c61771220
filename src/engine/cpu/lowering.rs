//! From a schedule to steps, before registers are chosen.
//!
//! Every step is a pass over memory, so a product that is used once is folded into the step that
//! uses it. An octave of fBM (scale, look up, weigh, add) is then a single step.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::field::{
    Binary, BufferId, Graph, Line, Lookup, LoopId, Node, NodeId, Op, Site, Unary, schedule,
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
            (Op::Carried(whole, slot), _) | (Op::Final(slot), Some(Op::Loop(whole))) => {
                Self::Carried(whole, slot)
            }
            (Op::Slope(axis), _) if graph.varies(id).place => Self::Slope(node.args()[0], axis),
            _ => Self::Node(id),
        }
    }

    pub fn is_varying(self, graph: &Graph) -> bool {
        match self {
            Self::Node(id) => graph.varies(id).place,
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
    /// Reads a weight, an addend, then a coordinate and its factor for each axis. Writes the
    /// weighted sum, then the slopes if there are registers for them.
    Noise(Lookup, Node),
    /// Reads an x and a y, and writes each of these channels.
    Read(BufferId, Vec<u8>),
    CellSize(BufferId),
    /// Keeps on the pixels where the truth of what it reads is this.
    If(bool),
    EndIf,
    /// Reads the first values, and writes the carried ones.
    Loop(Site),
    /// Reads whether to go on and then the next values, and writes the carried ones.
    EndLoop,
}

pub struct Draft {
    pub action: Action,
    pub reads: Vec<Source>,
    pub writes: Vec<Source>,
}

/// `given` are nodes that are not to be computed. None may be a slope.
pub fn drafts(graph: &Graph, outputs: &[NodeId], given: &[NodeId]) -> Vec<Draft> {
    let lines = schedule(graph, outputs, |id| {
        graph.varies(id).place && !given.contains(&id)
    });
    let mut lowering = Lowering {
        graph,
        uses: vec![0; graph.len()],
        stretches: vec![None; graph.len()],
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
            Line::Compute(id) => lowering.stretches[id.index()] = Some(stretch),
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

struct Lowering<'a> {
    graph: &'a Graph,
    uses: Vec<u32>,
    /// For each computed node, which unbranching run of lines it is in.
    stretches: Vec<Option<u32>>,
}

impl<'a> Lowering<'a> {
    fn sources(&self, ids: &[NodeId]) -> Vec<Source> {
        ids.iter().map(|&id| Source::of(self.graph, id)).collect()
    }

    fn draft(&self, line: Line, is_needed: impl Fn(Source) -> bool) -> Option<Draft> {
        let carried = |whole: LoopId, count: usize| {
            (0..count as u32)
                .map(|slot| Source::Carried(whole, slot))
                .collect()
        };
        Some(match line {
            Line::Compute(id) => return self.computation(id, is_needed),
            Line::If { condition, is } => Draft {
                action: Action::If(is),
                reads: self.sources(&[condition]),
                writes: Vec::new(),
            },
            Line::EndIf => Draft {
                action: Action::EndIf,
                reads: Vec::new(),
                writes: Vec::new(),
            },
            Line::Loop(id, whole) => {
                let (_, firsts, _) = self.graph[id].loop_parts();
                Draft {
                    action: Action::Loop(whole.site),
                    reads: self.sources(firsts),
                    writes: carried(whole, firsts.len()),
                }
            }
            Line::EndLoop(id, whole) => {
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
                .fused(id, op, [node.args()[0], node.args()[1]])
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
        for &coordinate in lookup.split(node.args()).0 {
            match self.sole_product(id, coordinate) {
                Some(factors) => reads.extend(self.sources(&factors)),
                None => reads.extend([Source::of(self.graph, coordinate), Source::One]),
            }
        }
        (Action::Noise(lookup, node.clone()), reads)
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
