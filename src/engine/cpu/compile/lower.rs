//! Lowering a schedule to instructions.
//!
//! The lanes of a vector cannot take different paths. So each branch and loop gets a *mask* of the
//! lanes that take part, which ordinary instructions compute. A lane that has left a loop goes
//! through the further iterations of its neighbours, and the mask keeps its results from changing.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::instruction::Instruction;
use super::octaves::Octaves;
use super::tidy::{delay_noise, merge_samples, remove_unneeded};
use super::value::{Uniform, Value};
use crate::engine::cpu::arithmetic::{ALL_ONES, Operation};
use crate::field::{
    Binary, Graph, IntegerOp, LoopId, LoopSite, NodeId, Op, Statement, Unary, schedule,
};

const ZERO: Value = Value::constant(0);

pub struct Lowered {
    /// Their jumps are not yet linked.
    pub instructions: Vec<Instruction<Value>>,
    /// The loops that [`Value::ExhaustedLoop`] counts.
    pub loops: Vec<LoopSite>,
    /// The values of the nodes that were asked for. If there are loops, `ExhaustedLoop` follows.
    pub outputs: Vec<Value>,
}

/// The `cached` nodes are not computed. None of them may be a slope, or a lookup that has one.
pub fn lower(graph: &Graph, outputs: &[NodeId], cached: &[NodeId]) -> Lowered {
    let statements = schedule(graph, outputs, |id| {
        graph.is_varying(id) && !cached.contains(&id)
    });
    let results = graph
        .iter()
        .filter(|(_, node)| matches!(node.op, Op::LoopResult(_)));
    let mut lowering = Lowering {
        graph,
        octaves: Octaves::new(graph, outputs, &statements),
        loop_results: results.map(|(id, _)| Value::of(graph, id)).collect(),
        instructions: Vec::with_capacity(statements.len()),
        loops: Vec::new(),
        masks: vec![Value::constant(ALL_ONES)],
        temporaries: 0,
    };
    let limit = Value::constant(graph.max_iterations());
    lowering.assign(Value::IterationsLeft, Operation::Copy, &[limit]);
    lowering.assign(Value::ExhaustedLoop, Operation::Copy, &[ZERO]);
    for statement in statements {
        match statement {
            Statement::Compute(id) => lowering.node(id),
            Statement::If { condition, is } => lowering.begin_branch(condition, is),
            Statement::EndIf => lowering.end_branch(),
            Statement::Loop(id, loop_id) => lowering.begin_loop(id, loop_id),
            Statement::EndLoop(id, loop_id) => lowering.end_loop(id, loop_id),
        }
    }
    let mut outputs: Vec<Value> = outputs.iter().map(|&id| Value::of(graph, id)).collect();
    outputs.extend(lowering.loops.first().map(|_| Value::ExhaustedLoop));
    let needed = remove_unneeded(lowering.instructions, &outputs);
    Lowered {
        instructions: delay_noise(merge_samples(needed)),
        loops: lowering.loops,
        outputs,
    }
}

struct Lowering<'a> {
    graph: &'a Graph,
    octaves: Octaves<'a>,
    /// The carried values that are read after their loops.
    loop_results: FxHashSet<Value>,
    instructions: Vec<Instruction<Value>>,
    loops: Vec<LoopSite>,
    /// The mask of the whole program, and then that of each open branch and loop.
    masks: Vec<Value>,
    temporaries: u32,
}

impl Lowering<'_> {
    fn value(&self, id: NodeId) -> Value {
        Value::of(self.graph, id)
    }

    fn mask(&self) -> Value {
        self.masks[self.masks.len() - 1]
    }

    fn assign(&mut self, out: Value, operation: Operation, operands: &[Value]) {
        self.instructions
            .push(Instruction::compute(operation, operands, out));
    }

    fn temporary(&mut self, operation: Operation, operands: &[Value]) -> Value {
        self.temporaries += 1;
        let out = Value::Temporary(self.temporaries);
        self.assign(out, operation, operands);
        out
    }

    fn node(&mut self, id: NodeId) {
        if let Some(noise) = self.octaves.instruction_for(id) {
            return self.instructions.push(Instruction::Noise(Box::new(noise)));
        }
        let (node, out) = (&self.graph[id], Value::Node(id));
        let mut args: SmallVec<[Value; 3]> = node.args().iter().map(|&a| self.value(a)).collect();
        // A constant bound needs no test for NaN if it comes second.
        if let (Op::Binary(Binary::Min | Binary::Max), [Value::Uniform(Uniform::Constant(_)), _]) =
            (node.op, &args[..])
        {
            args.reverse();
        }
        match node.op {
            Op::Unary(op) => self.assign(out, Operation::Unary(op), &args),
            Op::Binary(op) => self.assign(out, Operation::Binary(op), &args),
            Op::Integer(op) => self.assign(out, Operation::Integer(op), &args),
            Op::Convert(conversion) => self.assign(out, Operation::Convert(conversion), &args),
            Op::Select => self.assign(out, Operation::Select, &args),
            Op::Table => self.read_table(id, out),
            Op::Sample(sampling, channel) => self.instructions.push(Instruction::Sample {
                sampling,
                coordinates: args.to_vec(),
                channels: vec![(channel, out)],
            }),
            Op::Noise(_) | Op::Gradient(_) | Op::Constant(_) | Op::Input(_) | Op::TexelSize(..) => {
            }
            Op::Carried(..) | Op::Loop(_) | Op::LoopResult(_) => {}
        }
    }

    /// A table is read once for many vectors, so its index must be right even in those that need no
    /// entry. An earlier branch may have skipped them, so the index is computed afresh from the row.
    fn read_table(&mut self, id: NodeId, out: Value) {
        let index = self.graph[id].args()[0];
        let index = match (self.graph[index].op, self.graph[index].args()) {
            (Op::Binary(op), &[row, column]) if self.graph.is_varying(index) => self.temporary(
                Operation::Binary(op),
                &[self.value(row), self.value(column)],
            ),
            _ => self.value(index),
        };
        self.instructions.push(Instruction::Table { index, out });
    }

    fn begin_branch(&mut self, condition: NodeId, is: bool) {
        let mask = self.temporary(Operation::Narrow(is), &[self.mask(), self.value(condition)]);
        self.masks.push(mask);
        self.instructions.push(Instruction::If { mask, end: 0 });
    }

    fn end_branch(&mut self) {
        self.masks.pop();
        self.instructions.push(Instruction::EndIf);
    }

    fn begin_loop(&mut self, id: NodeId, loop_id: LoopId) {
        for (slot, &initial) in (0..).zip(self.graph[id].loop_operands().initial) {
            let carried = Value::Carried(loop_id, slot);
            match self.graph[initial].op {
                // This is the loop's first row in the table, which every vector must have.
                Op::Table => self.read_table(initial, carried),
                _ => self.assign(carried, Operation::Copy, &[self.value(initial)]),
            }
        }
        let mask = self.temporary(Operation::Copy, &[self.mask()]);
        self.masks.push(mask);
        self.instructions.push(Instruction::Loop { end: 0 });
        // A lane that is on reads as −1, so adding the mask charges it an iteration.
        let left = Value::IterationsLeft;
        self.assign(left, Operation::Integer(IntegerOp::Add), &[left, mask]);
        let has_run_out = self.has_run_out();
        let running = self.temporary(Operation::Narrow(false), &[mask, has_run_out]);
        self.masks.push(running);
    }

    fn end_loop(&mut self, id: NodeId, loop_id: LoopId) {
        let operands = self.graph[id].loop_operands();
        let (running, mask) = (self.mask(), self.masks[self.masks.len() - 2]);
        self.masks.truncate(self.masks.len() - 2);
        let condition = self.value(operands.condition);
        self.assign(mask, Operation::Narrow(true), &[running, condition]);

        let facts = implied_by(self.graph, operands.condition);
        let mut updates = Vec::new();
        for (slot, &next) in (0..).zip(operands.next) {
            let carried = Value::Carried(loop_id, slot);
            // Unless it is a result, what a lane leaves with does not matter.
            let is_result = self.loop_results.contains(&carried);
            let known: &[(NodeId, bool)] = if is_result { &[] } else { &facts };
            let mut next = self.value(decide_selects(self.graph, next, known));
            // An earlier update must not overwrite what a later one reads.
            if matches!(next, Value::Carried(of, _) if of == loop_id) {
                next = self.temporary(Operation::Copy, &[next]);
            }
            updates.push((carried, next, is_result));
        }
        for (carried, next, is_result) in updates {
            if is_result {
                self.assign(carried, Operation::Blend, &[running, next, carried]);
            } else {
                self.assign(carried, Operation::Copy, &[next]);
            }
        }
        self.instructions
            .push(Instruction::EndLoop { mask, start: 0 });
        self.note_exhaustion(loop_id.site);
    }

    fn has_run_out(&mut self) -> Value {
        let is_less = Operation::Integer(IntegerOp::SignedLess);
        self.temporary(is_less, &[Value::IterationsLeft, ZERO])
    }

    /// Blames the loop that has just ended for the lanes that ran out in it.
    fn note_exhaustion(&mut self, site: LoopSite) {
        self.loops.push(site);
        let (blamed, number) = (
            Value::ExhaustedLoop,
            Value::constant(self.loops.len() as u32),
        );
        let has_run_out = self.has_run_out();
        let is_first = self.temporary(Operation::Integer(IntegerOp::Equal), &[blamed, ZERO]);
        let lanes = self.temporary(Operation::Narrow(true), &[self.mask(), has_run_out]);
        let lanes = self.temporary(Operation::Narrow(true), &[lanes, is_first]);
        self.assign(blamed, Operation::Blend, &[lanes, number, blamed]);
    }
}

/// The conditions whose truth follows from that of `condition`, as far as a quick look finds them.
fn implied_by(graph: &Graph, condition: NodeId) -> Vec<(NodeId, bool)> {
    const MAX_FACTS: usize = 64;
    let (mut facts, mut next) = (vec![(condition, true)], 0);
    while let Some(&(id, is)) = facts.get(next).filter(|_| next < MAX_FACTS) {
        match (graph[id].op, graph[id].args(), is) {
            (Op::Unary(Unary::Not), &[inner], _) => facts.push((inner, !is)),
            (Op::Binary(Binary::And), &[a, b], true) | (Op::Binary(Binary::Or), &[a, b], false) => {
                facts.extend([(a, is), (b, is)])
            }
            _ => {}
        }
        next += 1;
    }
    facts
}

/// The node that `id` comes to where the `facts` hold.
fn decide_selects(graph: &Graph, mut id: NodeId, facts: &[(NodeId, bool)]) -> NodeId {
    while let (Op::Select, &[condition, if_true, if_false]) = (graph[id].op, graph[id].args())
        && let Some(&(_, is)) = facts.iter().find(|(known, _)| *known == condition)
    {
        id = if is { if_true } else { if_false };
    }
    id
}
