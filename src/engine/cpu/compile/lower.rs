//! Lowering a schedule to instructions.
//!
//! Every instruction is a pass over memory, so a product that is used once is fused into the
//! instruction that uses it. An octave of fBM (scale, look up, weigh, add) is then one instruction.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::instruction::{Instruction, Move, Noise};
use crate::field::{
    Binary, Graph, Input, Lookup, LoopId, LoopOperands, NodeId, Op, Statement, schedule,
};

/// What an instruction reads or writes, before it has a slot in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    X,
    Y,
    Node(NodeId),
    Carried(LoopId, u32),
    /// The slope of a noise lookup along an axis.
    Gradient(NodeId, u8),
    /// The factor that changes no number.
    One,
    /// The addend that changes no number, not even the sign of a zero.
    NegativeZero,
}

impl Value {
    /// Some nodes have no instruction, and only name a value that something else writes.
    pub fn of(graph: &Graph, id: NodeId) -> Self {
        let node = &graph[id];
        match (node.op, graph.carried_slot(id)) {
            (Op::Input(Input::X), _) => Self::X,
            (Op::Input(Input::Y), _) => Self::Y,
            (_, Some((loop_id, slot))) => Self::Carried(loop_id, slot as u32),
            (Op::Gradient(axis), _) if graph.is_varying(id) => Self::Gradient(node.args()[0], axis),
            _ => Self::Node(id),
        }
    }

    pub fn is_varying(self, graph: &Graph) -> bool {
        match self {
            Self::Node(id) => graph.is_varying(id),
            Self::X | Self::Y | Self::Carried(..) | Self::Gradient(..) => true,
            Self::One | Self::NegativeZero => false,
        }
    }
}

/// The graph's noise lookups, in the order in which a frame lists their lattices.
pub fn lookups(graph: &Graph) -> impl Iterator<Item = (NodeId, Lookup)> {
    graph.iter().filter_map(|(id, node)| match node.op {
        Op::Noise(lookup) => Some((id, lookup)),
        _ => None,
    })
}

/// The `cached` nodes are not computed. None of them may be a slope, or a lookup that has one.
/// The jumps of the result are not yet linked.
pub fn lower(graph: &Graph, outputs: &[NodeId], cached: &[NodeId]) -> Vec<Instruction<Value>> {
    let statements = schedule(graph, outputs, |id| {
        graph.is_varying(id) && !cached.contains(&id)
    });
    let mut lowering = Lowering::new(graph, outputs, &statements);
    // Working back from the outputs means that a node fused into its user is never needed.
    let mut instructions = Vec::new();
    for &statement in statements.iter().rev() {
        if let Some(instruction) = lowering.statement(statement) {
            lowering.needed.extend(instruction.inputs());
            instructions.push(instruction);
        }
    }
    merge_samples(instructions.into_iter().rev())
}

/// Merges the instructions of a basic block that sample one texture at one position.
fn merge_samples(all: impl Iterator<Item = Instruction<Value>>) -> Vec<Instruction<Value>> {
    use Instruction::{EndIf, EndLoop, If, Loop, Sample};
    let (mut merged, mut first_samples) = (Vec::new(), FxHashMap::default());
    for instruction in all {
        match &instruction {
            Sample {
                texture,
                x,
                y,
                channels: more,
            } => match first_samples.entry((*texture, *x, *y)) {
                Entry::Vacant(entry) => _ = entry.insert(merged.len()),
                Entry::Occupied(first) => {
                    if let Sample { channels, .. } = &mut merged[*first.get()] {
                        channels.extend(more);
                    }
                    continue;
                }
            },
            If { .. } | EndIf | Loop { .. } | EndLoop { .. } => first_samples.clear(),
            _ => {}
        }
        merged.push(instruction);
    }
    merged
}

struct Lowering<'a> {
    graph: &'a Graph,
    /// The outputs, and the inputs of the instructions that are written so far.
    needed: FxHashSet<Value>,
    lookups: Vec<NodeId>,
    use_counts: Vec<u32>,
    /// The number of the basic block that computes each node.
    basic_blocks: Vec<Option<u32>>,
    /// Whether each node depends on x, and on y.
    depends_on_xy: Vec<[bool; 2]>,
}

impl<'a> Lowering<'a> {
    fn new(graph: &'a Graph, outputs: &[NodeId], statements: &[Statement]) -> Self {
        let mut use_counts = vec![0; graph.len()];
        let args = graph.iter().flat_map(|(_, node)| node.args());
        for id in args.chain(outputs) {
            use_counts[id.index()] += 1;
        }
        let (mut basic_blocks, mut current) = (vec![None; graph.len()], 0);
        for statement in statements {
            match statement {
                Statement::Compute(id) => basic_blocks[id.index()] = Some(current),
                _ => current += 1,
            }
        }
        let mut depends_on_xy: Vec<[bool; 2]> = Vec::with_capacity(graph.len());
        for (_, node) in graph.iter() {
            let depends_on = |axis: usize, input: Input| {
                node.op == Op::Input(input)
                    || matches!(node.op, Op::Carried(..))
                    || node
                        .args()
                        .iter()
                        .any(|arg| depends_on_xy[arg.index()][axis])
            };
            depends_on_xy.push([depends_on(0, Input::X), depends_on(1, Input::Y)]);
        }
        Self {
            graph,
            needed: outputs.iter().map(|&id| Value::of(graph, id)).collect(),
            lookups: lookups(graph).map(|(id, _)| id).collect(),
            use_counts,
            basic_blocks,
            depends_on_xy,
        }
    }

    fn value(&self, id: NodeId) -> Value {
        Value::of(self.graph, id)
    }

    fn statement(&self, statement: Statement) -> Option<Instruction<Value>> {
        let moves = |loop_id: LoopId, sources: &[NodeId]| {
            let assign = |(index, &source)| Move {
                from: self.value(source),
                to: Value::Carried(loop_id, index),
            };
            (0..).zip(sources).map(assign).collect()
        };
        Some(match statement {
            Statement::Compute(id) => self.node(id)?,
            Statement::If { condition, is } => Instruction::If {
                condition: self.value(condition),
                is,
                end: 0,
            },
            Statement::EndIf => Instruction::EndIf,
            Statement::Loop(id, loop_id) => Instruction::Loop {
                site: loop_id.site,
                initial: moves(loop_id, self.graph[id].loop_operands().initial),
                end: 0,
            },
            Statement::EndLoop(id, loop_id) => {
                let LoopOperands {
                    condition: repeat_if,
                    next,
                    ..
                } = self.graph[id].loop_operands();
                Instruction::EndLoop {
                    site: loop_id.site,
                    repeat_if: self.value(repeat_if),
                    next: moves(loop_id, next),
                    start: 0,
                }
            }
        })
    }

    /// Returns `None` if the node needs no instruction of its own.
    #[rustfmt::skip]
    fn node(&self, id: NodeId) -> Option<Instruction<Value>> {
        use Instruction::*;
        let (node, out) = (&self.graph[id], Value::Node(id));
        if !self.needed.contains(&out) && self.needed_slopes(id).is_empty() {
            return None;
        }
        let arg = |index: usize| self.value(node.args()[index]);
        Some(match node.op {
            Op::Unary(op) => Unary { op, a: arg(0), out },
            Op::Binary(op) => self.affine(id).or_else(|| self.multiply_add(id)).unwrap_or(Binary { op, a: arg(0), b: arg(1), out }),
            Op::Integer(op) => Integer { op, a: arg(0), b: arg(1), out },
            Op::Convert(conversion) => Convert { conversion, a: arg(0), out },
            Op::Select => Select { condition: arg(0), if_true: arg(1), if_false: arg(2), out },
            Op::Noise(_) => self.noise(id, Value::One, Value::NegativeZero, out)?,
            Op::Sample(texture, channel) => Sample { texture, x: arg(0), y: arg(1), channels: vec![(channel, out)] },
            Op::TexelSize(texture) => TexelSize { texture, out },
            Op::Table => Table { index: arg(0), out },
            Op::Constant(_) | Op::Input(_) | Op::Gradient(_) | Op::Carried(..) | Op::Loop(_) | Op::LoopResult(_) => return None,
        })
    }

    /// A lookup writes all its slopes if any of them is needed.
    fn needed_slopes(&self, id: NodeId) -> Vec<Value> {
        let Op::Noise(lookup) = self.graph[id].op else {
            return Vec::new();
        };
        let slopes = (0..lookup.axes).map(|axis| Value::Gradient(id, axis));
        let is_needed = slopes.clone().any(|slope| self.needed.contains(&slope));
        slopes.filter(|_| is_needed).collect()
    }

    /// Matches `(a * k ± b * l) * scale + shift`, where the last two operations are optional.
    fn affine(&self, id: NodeId) -> Option<Instruction<Value>> {
        let (mut sum, mut scale, mut shift) = (id, Value::One, Value::NegativeZero);
        for (op, operand) in [(Binary::Add, &mut shift), (Binary::Mul, &mut scale)] {
            if let Some([inner, uniform]) = self.with_uniform(sum, op) {
                sum = self.can_fuse(inner, id).then_some(inner)?;
                *operand = self.value(uniform);
            }
        }
        let (Op::Binary(op @ (Binary::Add | Binary::Sub)), &[left, right]) =
            (self.graph[sum].op, self.graph[sum].args())
        else {
            return None;
        };
        let ([a, a_weight], [b, b_weight]) = (self.scaled(left, id)?, self.scaled(right, id)?);
        // Weighted noise is better summed by its own instruction.
        let is_noise = |id: NodeId| matches!(self.graph[id].op, Op::Noise(_));
        (!is_noise(a) && !is_noise(b)).then(|| Instruction::Affine {
            a: self.value(a),
            a_weight: self.value(a_weight),
            subtracts: op == Binary::Sub,
            b: self.value(b),
            b_weight: self.value(b_weight),
            scale,
            shift,
            out: Value::Node(id),
        })
    }

    /// Matches `a * b + c`, `noise * b + c` and `noise * b`.
    fn multiply_add(&self, id: NodeId) -> Option<Instruction<Value>> {
        let (node, out) = (&self.graph[id], Value::Node(id));
        let weighted_noise = |[a, b]: [NodeId; 2], addend: Value| {
            let mut orders = [(b, a), (a, b)].into_iter();
            orders.find_map(|(noise, weight)| {
                self.can_fuse(noise, id)
                    .then(|| self.noise(noise, self.value(weight), addend, out))?
            })
        };
        match (node.op, node.args()) {
            (Op::Binary(Binary::Mul), &[a, b]) => weighted_noise([a, b], Value::NegativeZero),
            (Op::Binary(Binary::Add), &[left, right]) => {
                let mut orders = [(right, left), (left, right)].into_iter();
                let (factors, c) = orders.find_map(|(product, addend)| {
                    Some((self.fusable_factors(product, id)?, self.value(addend)))
                })?;
                let [a, b] = factors.map(|factor| self.value(factor));
                weighted_noise(factors, c).or(Some(Instruction::MulAdd { a, b, c, out }))
            }
            _ => None,
        }
    }

    /// Returns `None` if the node is not a noise lookup.
    fn noise(
        &self,
        id: NodeId,
        weight: Value,
        addend: Value,
        out: Value,
    ) -> Option<Instruction<Value>> {
        let Op::Noise(lookup) = self.graph[id].op else {
            return None;
        };
        let position = lookup.split(self.graph[id].args()).0;
        let is_axis_aligned = position.iter().enumerate().all(|(axis, coordinate)| {
            let [on_x, on_y] = self.depends_on_xy[coordinate.index()];
            if axis == 1 { !on_x } else { !on_y }
        });
        let factor_out_scale = |&coordinate: &NodeId| match self.scaled(coordinate, id) {
            Some([unscaled, scale]) => (self.value(unscaled), self.value(scale)),
            None => (self.value(coordinate), Value::One),
        };
        let (coordinates, scales) = position.iter().map(factor_out_scale).unzip();
        Some(Instruction::Noise(Box::new(Noise {
            lookup,
            lattice: self.lookups.partition_point(|&earlier| earlier < id),
            is_axis_aligned,
            coordinates,
            scales,
            weight,
            addend,
            out,
            slopes: self.needed_slopes(id),
        })))
    }

    /// A node can be fused into its only user, if both are in one basic block.
    fn can_fuse(&self, id: NodeId, user: NodeId) -> bool {
        self.use_counts[id.index()] == 1
            && self.basic_blocks[id.index()] == self.basic_blocks[user.index()]
    }

    /// Returns the varying and then the uniform argument, if the node is `op` of such a pair.
    fn with_uniform(&self, id: NodeId, op: Binary) -> Option<[NodeId; 2]> {
        match *self.graph[id].args() {
            _ if self.graph[id].op != Op::Binary(op) => None,
            [a, b] | [b, a] if !self.graph.is_varying(b) => Some([a, b]),
            _ => None,
        }
    }

    /// Returns a value and its uniform scale, if the node is their product and can be fused into `user`.
    fn scaled(&self, id: NodeId, user: NodeId) -> Option<[NodeId; 2]> {
        self.with_uniform(id, Binary::Mul)
            .filter(|_| self.can_fuse(id, user))
    }

    /// Returns the node's factors, if it is a product that can be fused into `user`.
    fn fusable_factors(&self, id: NodeId, user: NodeId) -> Option<[NodeId; 2]> {
        match (self.graph[id].op, self.graph[id].args()) {
            (Op::Binary(Binary::Mul), &[a, b]) if self.can_fuse(id, user) => Some([a, b]),
            _ => None,
        }
    }
}
