//! The order of a graph's work, as real branches and loops. Every engine follows it.
//!
//! A node belongs to the innermost *region* that holds all its uses: one side of a condition, or a
//! loop's body. It then moves out of any loop that it does not depend on. A skipped node's value is
//! never chosen, so a branch too cheap to be worth skipping is simply computed.

use rustc_hash::FxHashMap;

use crate::field::{Binary, Graph, LoopId, NodeId, Op, Unary};

/// Work, in additions, that is worth a test: one noise lookup.
const WORTH_SKIPPING: u32 = 16;
/// Shader compilers take only so much nesting.
const MAX_DEPTH: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Statement {
    Compute(NodeId),
    /// The lines up to its end are needed only where the condition's truth `is` this.
    If {
        condition: NodeId,
        is: bool,
    },
    EndIf,
    /// With the `Loop` node.
    Loop(NodeId, LoopId),
    EndLoop(NodeId, LoopId),
}

/// The work for `outputs`. Nodes that are not `is_computed` are taken to be at hand.
pub fn schedule(
    graph: &Graph,
    outputs: &[NodeId],
    is_computed: impl Fn(NodeId) -> bool,
) -> Vec<Statement> {
    let mut regions = Regions {
        graph,
        all: vec![Region {
            parent: ROOT,
            depth: 0,
            kind: Kind::Root,
        }],
        sides: FxHashMap::default(),
        bodies: FxHashMap::default(),
        homes: vec![None; graph.len()],
    };
    regions.assign(outputs, is_computed);
    let mut lines = Vec::new();
    regions.write(ROOT, &regions.ordered(), &mut lines);
    lines.into_iter().flatten().collect()
}

type RegionId = usize;
const ROOT: RegionId = 0;

#[derive(Clone, Copy)]
enum Kind {
    Root,
    Side { condition: NodeId, is: bool },
    Body(LoopId),
}

#[derive(Clone, Copy)]
struct Region {
    parent: RegionId,
    depth: usize,
    kind: Kind,
}

struct Regions<'a> {
    graph: &'a Graph,
    all: Vec<Region>,
    sides: FxHashMap<(RegionId, NodeId, bool), RegionId>,
    bodies: FxHashMap<LoopId, RegionId>,
    /// Each node's region; `None` if it is not computed.
    homes: Vec<Option<RegionId>>,
}

/// A side that is being written.
struct OpenSide {
    region: RegionId,
    first_line: usize,
    cost: u32,
}

impl Regions<'_> {
    /// Works back from the outputs, so that all of a node's uses are known when it is reached.
    fn assign(&mut self, outputs: &[NodeId], is_computed: impl Fn(NodeId) -> bool) {
        let (graph, loops) = (self.graph, self.graph.enclosing_loops());
        outputs.iter().for_each(|&id| self.use_in(id, ROOT));
        for (id, node) in graph.iter().rev() {
            let Some(used_in) = self.homes[id.index()].take().filter(|_| is_computed(id)) else {
                continue;
            };
            let home = self.hoisted(used_in, &loops[id.index()]);
            self.homes[id.index()] = Some(home);
            match (node.op, node.args()) {
                (Op::Select, &[condition, if_true, if_false]) => {
                    self.use_where(if_true, home, condition, true);
                    self.use_where(if_false, home, condition, false);
                }
                (Op::Binary(op @ (Binary::And | Binary::Or)), &[first, second]) => {
                    self.use_where(second, home, first, op == Binary::And)
                }
                (Op::Loop(whole), _) => {
                    let (goes_on, firsts, nexts) = node.loop_parts();
                    let body = self.add(home, Kind::Body(whole));
                    self.bodies.insert(whole, body);
                    firsts.iter().for_each(|&first| self.use_in(first, home));
                    nexts
                        .iter()
                        .chain([&goes_on])
                        .for_each(|&next| self.use_in(next, body));
                }
                (_, args) => args.iter().for_each(|&arg| self.use_in(arg, home)),
            }
        }
    }

    fn add(&mut self, parent: RegionId, kind: Kind) -> RegionId {
        self.all.push(Region {
            parent,
            depth: self.all[parent].depth + 1,
            kind,
        });
        self.all.len() - 1
    }

    /// A region and those around it, innermost first, without the root.
    fn outwards(&self, region: RegionId) -> impl Iterator<Item = RegionId> {
        std::iter::successors(Some(region), |&region| Some(self.all[region].parent))
            .take_while(|&region| region != ROOT)
    }

    fn use_in(&mut self, id: NodeId, region: RegionId) {
        let (mut a, mut b) = (self.homes[id.index()].unwrap_or(region), region);
        while a != b {
            if self.all[a].depth > self.all[b].depth {
                a = self.all[a].parent
            } else {
                b = self.all[b].parent
            }
        }
        self.homes[id.index()] = Some(a);
    }

    fn use_where(&mut self, id: NodeId, region: RegionId, condition: NodeId, is: bool) {
        self.use_in(condition, region);
        let side = self.side(region, condition, is, MAX_DEPTH);
        self.use_in(id, side);
    }

    /// A condition made of others is taken apart, `fuel` levels deep, so that nested `if`s share regions.
    fn side(&mut self, region: RegionId, condition: NodeId, is: bool, fuel: usize) -> RegionId {
        let node = &self.graph[condition];
        match (node.op, node.args()) {
            (Op::Unary(Unary::Not), &[inner]) if fuel > 0 => {
                return self.side(region, inner, !is, fuel - 1);
            }
            (Op::Binary(op), &[first, second])
                if fuel > 0 && op == if is { Binary::And } else { Binary::Or } =>
            {
                let outer = self.side(region, first, is, fuel - 1);
                return self.side(outer, second, is, fuel / 4);
            }
            _ => {}
        }
        let tests_it = |region: RegionId| matches!(self.all[region].kind, Kind::Side { condition: tested, .. } if tested == condition);
        if self.all[region].depth >= MAX_DEPTH || self.outwards(region).any(tests_it) {
            return region;
        }
        self.use_in(condition, region);
        let known = self.sides.get(&(region, condition, is)).copied();
        let side = known.unwrap_or_else(|| self.add(region, Kind::Side { condition, is }));
        self.sides.insert((region, condition, is), side);
        side
    }

    fn hoisted(&self, mut home: RegionId, depends_on: &[LoopId]) -> RegionId {
        for region in self.outwards(home) {
            match self.all[region].kind {
                Kind::Body(whole) if depends_on.contains(&whole) => break,
                Kind::Body(_) => home = self.all[region].parent,
                _ => {}
            }
        }
        home
    }

    /// The sides around a region as far as the nearest body, innermost first.
    fn sides_around(&self, region: RegionId) -> impl Iterator<Item = (RegionId, NodeId, bool)> {
        self.outwards(region)
            .map_while(|region| match self.all[region].kind {
                Kind::Side { condition, is } => Some((region, condition, is)),
                _ => None,
            })
    }

    /// The nodes of the root and of each body, in order. What is always needed keeps the graph's
    /// order, and the rest comes just before its first use, after the conditions that it waits on.
    fn ordered(&self) -> Vec<Vec<NodeId>> {
        let mut order = vec![Vec::new(); self.all.len()];
        let mut is_met = vec![false; self.graph.len()];
        let is_always_needed = |id: &NodeId| {
            self.homes[id.index()].is_some_and(|home| self.sides_around(home).next().is_none())
        };
        let mut pending: Vec<(NodeId, bool)> = self
            .graph
            .iter()
            .rev()
            .map(|(id, _)| id)
            .filter(is_always_needed)
            .map(|id| (id, false))
            .collect();
        while let Some((id, is_ready)) = pending.pop() {
            let Some(home) = self.homes[id.index()] else {
                continue;
            };
            if is_ready {
                let base = self
                    .sides_around(home)
                    .last()
                    .map_or(home, |(side, ..)| self.all[side].parent);
                order[base].push(id);
            } else if !std::mem::replace(&mut is_met[id.index()], true) {
                pending.push((id, true));
                pending.extend(self.graph[id].args().iter().rev().map(|&arg| (arg, false)));
                pending.extend(
                    self.sides_around(home)
                        .map(|(_, condition, _)| (condition, false)),
                );
            }
        }
        order
    }

    /// A line of `None` is the test of a side that turned out too cheap.
    fn write(&self, base: RegionId, order: &[Vec<NodeId>], lines: &mut Vec<Option<Statement>>) {
        let mut open: Vec<OpenSide> = Vec::new();
        for &id in &order[base] {
            let mut sides: Vec<(RegionId, NodeId, bool)> = self
                .sides_around(self.homes[id.index()].unwrap_or(base))
                .collect();
            sides.reverse();
            let shared = open
                .iter()
                .zip(&sides)
                .take_while(|(open, side)| open.region == side.0)
                .count();
            close(open.split_off(shared), lines);
            for &(region, condition, is) in &sides[shared..] {
                open.push(OpenSide {
                    region,
                    first_line: lines.len(),
                    cost: 0,
                });
                lines.push(Some(Statement::If { condition, is }));
            }
            let cost = if let Op::Loop(whole) = self.graph[id].op {
                lines.push(Some(Statement::Loop(id, whole)));
                self.write(self.bodies[&whole], order, lines);
                lines.push(Some(Statement::EndLoop(id, whole)));
                WORTH_SKIPPING
            } else {
                lines.push(Some(Statement::Compute(id)));
                self.graph[id].op.cost()
            };
            open.iter_mut().for_each(|side| side.cost += cost);
        }
        close(open, lines);
    }
}

fn close(sides: Vec<OpenSide>, lines: &mut Vec<Option<Statement>>) {
    for side in sides {
        if side.cost >= WORTH_SKIPPING {
            lines.push(Some(Statement::EndIf))
        } else {
            lines[side.first_line] = None
        }
    }
}
