//! Scheduling: putting a graph's nodes in order, inside branches and loops. Every engine follows it.
//!
//! A node belongs to the innermost *region* that holds all its uses: one arm of a branch, or a
//! loop's body. It is then hoisted out of any loop that it does not depend on. A skipped node's value is
//! never chosen, so a branch too cheap to be worth skipping is simply computed.

use rustc_hash::FxHashMap;

use crate::field::{Binary, Graph, LoopId, LoopOperands, NodeId, Op, Unary};

/// The work, in additions, that is worth a branch. It is that of one noise lookup.
const WORTH_SKIPPING: u32 = 16;
/// Shader compilers limit the nesting of blocks.
const MAX_DEPTH: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Statement {
    Compute(NodeId),
    /// The statements up to the matching `EndIf` are needed only where `condition` equals `is`.
    If {
        condition: NodeId,
        is: bool,
    },
    EndIf,
    /// The node is the `Loop` itself.
    Loop(NodeId, LoopId),
    EndLoop(NodeId, LoopId),
}

/// The statements that compute `outputs`. The nodes for which `is_computed` is false are assumed
/// to have their values already.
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
        arms: FxHashMap::default(),
        bodies: FxHashMap::default(),
        region_of: vec![None; graph.len()],
    };
    regions.assign(outputs, is_computed);
    let mut statements = Vec::new();
    regions.write(ROOT, &regions.ordered(), &mut statements);
    statements.into_iter().flatten().collect()
}

type RegionId = usize;
const ROOT: RegionId = 0;

#[derive(Clone, Copy)]
enum Kind {
    Root,
    Arm { condition: NodeId, is: bool },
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
    arms: FxHashMap<(RegionId, NodeId, bool), RegionId>,
    bodies: FxHashMap<LoopId, RegionId>,
    /// It is `None` for a node that is not computed.
    region_of: Vec<Option<RegionId>>,
}

/// An arm that is being written.
struct OpenArm {
    region: RegionId,
    first_statement: usize,
    cost: u32,
}

impl Regions<'_> {
    /// Works back from the outputs, so that all of a node's uses are known when it is reached.
    fn assign(&mut self, outputs: &[NodeId], is_computed: impl Fn(NodeId) -> bool) {
        let (graph, loops) = (self.graph, self.graph.enclosing_loops());
        outputs.iter().for_each(|&id| self.use_in(id, ROOT));
        for (id, node) in graph.iter().rev() {
            let Some(used_in) = self.region_of[id.index()]
                .take()
                .filter(|_| is_computed(id))
            else {
                continue;
            };
            let region = self.hoist(used_in, &loops[id.index()]);
            self.region_of[id.index()] = Some(region);
            match (node.op, node.args()) {
                (Op::Select, &[condition, if_true, if_false]) => {
                    self.use_where(if_true, region, condition, true);
                    self.use_where(if_false, region, condition, false);
                }
                (Op::Binary(op @ (Binary::And | Binary::Or)), &[first, second]) => {
                    self.use_where(second, region, first, op == Binary::And)
                }
                (Op::Loop(loop_id), _) => {
                    let LoopOperands {
                        condition,
                        initial,
                        next: next_values,
                    } = node.loop_operands();
                    let body = self.add(region, Kind::Body(loop_id));
                    self.bodies.insert(loop_id, body);
                    initial.iter().for_each(|&first| self.use_in(first, region));
                    next_values
                        .iter()
                        .chain([&condition])
                        .for_each(|&next| self.use_in(next, body));
                }
                (_, args) => args.iter().for_each(|&arg| self.use_in(arg, region)),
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
        let (mut a, mut b) = (self.region_of[id.index()].unwrap_or(region), region);
        while a != b {
            if self.all[a].depth > self.all[b].depth {
                a = self.all[a].parent
            } else {
                b = self.all[b].parent
            }
        }
        self.region_of[id.index()] = Some(a);
    }

    fn use_where(&mut self, id: NodeId, region: RegionId, condition: NodeId, is: bool) {
        self.use_in(condition, region);
        let arm = self.arm(region, condition, is, MAX_DEPTH);
        self.use_in(id, arm);
    }

    /// The region where a condition has this truth. A condition made of others is taken apart, so
    /// that nested `if`s share regions.
    fn arm(
        &mut self,
        region: RegionId,
        condition: NodeId,
        is: bool,
        depth_left: usize,
    ) -> RegionId {
        let node = &self.graph[condition];
        match (node.op, node.args()) {
            (Op::Unary(Unary::Not), &[inner]) if depth_left > 0 => {
                return self.arm(region, inner, !is, depth_left - 1);
            }
            (Op::Binary(op), &[first, second])
                if depth_left > 0 && op == if is { Binary::And } else { Binary::Or } =>
            {
                let outer = self.arm(region, first, is, depth_left - 1);
                return self.arm(outer, second, is, depth_left / 4);
            }
            _ => {}
        }
        let tests_condition = |region: RegionId| match self.all[region].kind {
            Kind::Arm {
                condition: tested, ..
            } => tested == condition,
            Kind::Root | Kind::Body(_) => false,
        };
        if self.all[region].depth >= MAX_DEPTH || self.outwards(region).any(tests_condition) {
            return region;
        }
        self.use_in(condition, region);
        let known = self.arms.get(&(region, condition, is)).copied();
        let arm = known.unwrap_or_else(|| self.add(region, Kind::Arm { condition, is }));
        self.arms.insert((region, condition, is), arm);
        arm
    }

    /// Moves out of each loop around the region, until it meets one that the node depends on.
    fn hoist(&self, mut region: RegionId, depends_on: &[LoopId]) -> RegionId {
        for outer in self.outwards(region) {
            match self.all[outer].kind {
                Kind::Body(loop_id) if depends_on.contains(&loop_id) => break,
                Kind::Body(_) => region = self.all[outer].parent,
                _ => {}
            }
        }
        region
    }

    /// The arms around a region as far as the nearest body, innermost first.
    fn arms_around(&self, region: RegionId) -> impl Iterator<Item = (RegionId, NodeId, bool)> {
        self.outwards(region)
            .map_while(|region| match self.all[region].kind {
                Kind::Arm { condition, is } => Some((region, condition, is)),
                _ => None,
            })
    }

    /// The nodes of the root and of each body, in order. What is always needed keeps the graph's
    /// order, and the rest comes just before its first use, after the conditions that it waits on.
    fn ordered(&self) -> Vec<Vec<NodeId>> {
        let mut order = vec![Vec::new(); self.all.len()];
        let mut is_visited = vec![false; self.graph.len()];
        let is_always_needed = |id: &NodeId| {
            self.region_of[id.index()]
                .is_some_and(|region| self.arms_around(region).next().is_none())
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
            let Some(region) = self.region_of[id.index()] else {
                continue;
            };
            if is_ready {
                let base = self
                    .arms_around(region)
                    .last()
                    .map_or(region, |(arm, ..)| self.all[arm].parent);
                order[base].push(id);
            } else if !std::mem::replace(&mut is_visited[id.index()], true) {
                pending.push((id, true));
                pending.extend(self.graph[id].args().iter().rev().map(|&arg| (arg, false)));
                pending.extend(
                    self.arms_around(region)
                        .map(|(_, condition, _)| (condition, false)),
                );
            }
        }
        order
    }

    /// An arm that turns out too cheap to skip leaves `None` in the place of its `If`.
    fn write(
        &self,
        base: RegionId,
        order: &[Vec<NodeId>],
        statements: &mut Vec<Option<Statement>>,
    ) {
        let mut open: Vec<OpenArm> = Vec::new();
        for &id in &order[base] {
            let mut arms: Vec<(RegionId, NodeId, bool)> = self
                .arms_around(self.region_of[id.index()].unwrap_or(base))
                .collect();
            arms.reverse();
            let shared = open
                .iter()
                .zip(&arms)
                .take_while(|(open, arm)| open.region == arm.0)
                .count();
            close(open.split_off(shared), statements);
            for &(region, condition, is) in &arms[shared..] {
                open.push(OpenArm {
                    region,
                    first_statement: statements.len(),
                    cost: 0,
                });
                statements.push(Some(Statement::If { condition, is }));
            }
            let cost = if let Op::Loop(loop_id) = self.graph[id].op {
                statements.push(Some(Statement::Loop(id, loop_id)));
                self.write(self.bodies[&loop_id], order, statements);
                statements.push(Some(Statement::EndLoop(id, loop_id)));
                WORTH_SKIPPING
            } else {
                statements.push(Some(Statement::Compute(id)));
                self.graph[id].op.cost()
            };
            open.iter_mut().for_each(|arm| arm.cost += cost);
        }
        close(open, statements);
    }
}

fn close(arms: Vec<OpenArm>, statements: &mut Vec<Option<Statement>>) {
    for arm in arms {
        if arm.cost >= WORTH_SKIPPING {
            statements.push(Some(Statement::EndIf))
        } else {
            statements[arm.first_statement] = None
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::{Input, LoopSite, Scalar, record, repeat};

    /// The blocks of a schedule, with the costly operations that are in each.
    fn outline(build: impl FnOnce(Scalar, Scalar) -> Scalar) -> String {
        let (output, graph) = record(|| build(Input::X.into(), Input::Y.into()).node());
        let word = |statement: Statement| match statement {
            Statement::If { is: true, .. } => Some("if{"),
            Statement::If { is: false, .. } => Some("unless{"),
            Statement::Loop(..) => Some("loop{"),
            Statement::EndIf | Statement::EndLoop(..) => Some("}"),
            Statement::Compute(id) => match graph[id].op {
                Op::Binary(Binary::Pow) => Some("pow"),
                Op::Unary(Unary::Sin) => Some("sin"),
                _ => None,
            },
        };
        let statements = schedule(&graph, &[output], |id| graph.is_varying(id));
        let words: Vec<&str> = statements.into_iter().filter_map(word).collect();
        words.join(" ")
    }

    fn costly(value: Scalar) -> Scalar {
        value.pow(1.5).sin()
    }

    #[test]
    fn a_costly_arm_gets_a_branch_and_a_cheap_one_does_not() {
        let found = outline(|x, y| x.less(0.5).select(y.sin(), costly(x)));
        assert_eq!(found, "sin unless{ pow sin }");
    }

    #[test]
    fn what_both_arms_need_is_computed_once_before_them() {
        let found = outline(|x, y| {
            let shared = costly(y);
            x.less(0.5).select(shared + costly(x), shared * 2.0)
        });
        assert_eq!(found, "pow sin if{ pow sin }");
    }

    #[test]
    fn the_second_operand_of_and_is_skipped_where_the_first_is_false() {
        let found = outline(|x, y| x.less(0.5).and(costly(y).less(0.0)));
        assert_eq!(found, "if{ pow sin }");
    }

    #[test]
    fn what_a_loop_does_not_change_is_hoisted_out_of_it() {
        let found = outline(|x, y| {
            repeat(LoopSite(0), [x], |[t]| {
                ([t.sin() + y.pow(1.5)], t.less(9.0))
            })[0]
        });
        assert_eq!(found, "pow loop{ sin }");
    }

    #[test]
    fn branches_are_nested_no_deeper_than_a_shader_compiler_allows() {
        let found = outline(|x, y| {
            (0..60)
                .map(f64::from)
                .fold(y, |inner, k| x.less(k).select(costly(inner), 0.0))
        });
        assert_eq!(found.matches("if{").count(), MAX_DEPTH);
        assert_eq!(found.matches("pow").count(), 60);
    }
}
