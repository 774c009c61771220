//! Partial evaluation: running a program's loops in double precision with the position unknown.
//!
//! What comes out known is just what would be constant or uniform if the loops were unrolled.

use rustc_hash::FxHashMap;

use super::worklist::{Scope, Worklist};
use crate::field::program::apply::apply;
use crate::field::{
    Binary, Graph, Inputs, LoopId, LoopOperands, NodeId, Op, Precision, Type, Unary, nearly_equal,
};

/// The table's last entry is this too, so as the index of a row it leads to nothing but itself.
pub const ABSENT: f32 = 1e30;
/// From here on, a double cannot hold every whole number.
const MAX_EXACT: f64 = (1u64 << 53) as f64;

/// The nodes whose values fill a row, for each scope that has rows.
pub type Columns = FxHashMap<Scope, Vec<NodeId>>;

/// The number of iterations for which each loop is followed.
pub type Limits = FxHashMap<LoopId, u32>;

/// How far from a known value an engine would be, if it computed the value itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Deviation {
    None,
    Rounding,
    /// A rounding error has been through a comparison or a `floor`.
    Large,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Known {
    pub value: f64,
    /// False for a value that depends on the frame's inputs.
    pub is_constant: bool,
    error: Deviation,
    /// The error that is let pass. A first iteration starts from uniform values in nearly every
    /// loop, and its rounding errors are no reason to give the loop a table.
    tolerance: Deviation,
}

/// What one evaluation is asked to do.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub graph: &'a Graph,
    pub outputs: &'a [NodeId],
    pub worklist: &'a Worklist,
    /// Without inputs, only constants are known.
    pub inputs: Option<&'a Inputs>,
    /// The values to write out. Without them this is a survey, which must hold for any inputs.
    pub columns: Option<&'a Columns>,
    pub limits: &'a Limits,
    /// The number of nodes to evaluate before giving up.
    pub budget: usize,
}

#[derive(Default)]
pub struct Evaluation {
    /// The latest value of each node.
    pub values: Vec<Option<Known>>,
    /// The nodes that varying code reads, and that an engine would get wrong.
    pub is_inexact: Vec<bool>,
    /// Whether any of those depends on the frame's inputs.
    pub needs_inputs: bool,
    /// Whether any of those would be wrong by more than rounding.
    pub has_large_error: bool,
    /// The rows of the table.
    pub entries: Vec<f32>,
    /// The iterations of the last loop to end, if a known condition ended it.
    pub last_trip_count: Option<u32>,
    /// Whether only constants decided when that loop ended.
    pub last_end_is_constant: bool,
    /// The iterations that a pixel makes in such loops, where they lie in no other kind.
    pub fixed_iterations: u32,
    /// Whether a constant was the remainder of a whole number too large for a double.
    pub loses_digits: bool,
    /// The loops that were still going at their limit, and whether only constants kept them going.
    pub cut_short: FxHashMap<LoopId, bool>,
    /// The iterations that each loop made in all.
    pub iterations: FxHashMap<LoopId, u32>,
    /// The number of nodes that were evaluated.
    pub work: usize,
}

/// Whether a front end's integer could hold this number, with digits that a double lacks.
pub fn is_inexact_integer(value: f64) -> bool {
    (MAX_EXACT..i64::MAX as f64).contains(&value.abs())
}

pub fn evaluate(task: Task) -> Evaluation {
    let len = task.graph.len();
    let mut evaluator = Evaluator {
        task,
        carried: FxHashMap::default(),
        captured: FxHashMap::default(),
        out: Evaluation {
            values: vec![None; len],
            is_inexact: vec![false; len],
            ..Evaluation::default()
        },
    };
    // The first row has to be at a known index, though it is filled last.
    let first_row = evaluator.add_row(None);
    evaluator.run_scope(None, first_row, Deviation::None);
    for &output in task.outputs {
        evaluator.give_to_engine(output);
    }
    evaluator.out.entries.push(ABSENT);
    evaluator.out
}

struct Evaluator<'a> {
    task: Task<'a>,
    /// Each loop's carried values while it runs, and its results after that.
    carried: FxHashMap<LoopId, Vec<Option<Known>>>,
    /// What each loop read from outside itself when it last ran, and its fixed iterations then.
    captured: FxHashMap<LoopId, (Vec<Option<Known>>, u32)>,
    out: Evaluation,
}

impl<'a> Evaluator<'a> {
    fn columns(&self, scope: Scope) -> &'a [NodeId] {
        let columns = self.task.columns.and_then(|all| all.get(&scope));
        columns.map_or(&[], Vec::as_slice)
    }

    /// Makes room for a row and gives its index, if the scope has any columns.
    fn add_row(&mut self, scope: Scope) -> Option<usize> {
        let (start, width) = (self.out.entries.len(), self.columns(scope).len());
        (width > 0).then(|| {
            self.out.entries.resize(start + 1 + width, ABSENT);
            start
        })
    }

    fn run_scope(&mut self, scope: Scope, row: Option<usize>, tolerance: Deviation) {
        let nodes = self.task.worklist.nodes(scope);
        self.out.work += nodes.len();
        for &id in nodes {
            self.out.values[id.index()] = self.node(id).map(|known| Known { tolerance, ..known });
        }
        let Some(row) = row else { return };
        for (column, id) in self.columns(scope).iter().enumerate() {
            let value = self.out.values[id.index()].map(|known| known.value as f32);
            // An exported shader has no way to write a non-finite entry.
            self.out.entries[row + 1 + column] = value.filter(|v| v.is_finite()).unwrap_or(ABSENT);
        }
    }

    /// Gives a node's value to code that an engine runs. If the engine would compute it wrongly,
    /// it is noted for the table, so from here on it is right.
    fn give_to_engine(&mut self, id: NodeId) -> Option<Known> {
        let known = self.out.values[id.index()]?;
        if known.error > known.tolerance {
            self.out.is_inexact[id.index()] = true;
            self.out.needs_inputs |= !known.is_constant;
            self.out.has_large_error |= known.error == Deviation::Large;
        }
        Some(Known {
            error: Deviation::None,
            ..known
        })
    }

    fn node(&mut self, id: NodeId) -> Option<Known> {
        let graph = self.task.graph;
        let (op, args) = (graph[id].op, graph[id].args());
        let value = |id: &NodeId| self.out.values[id.index()];
        let is_constant = |id: &NodeId| value(id).is_some_and(|known| known.is_constant);
        match (op, args) {
            (Op::Loop(loop_id), _) => return self.run_or_reuse_loop(id, loop_id),
            (Op::Carried(..) | Op::LoopResult(_), _) => {
                let (loop_id, slot) = graph.carried_slot(id)?;
                return self.carried[&loop_id][slot];
            }
            (Op::Select, [condition, a, b]) if is_constant(condition) => {
                let chosen = if self.give_to_engine(*condition)?.value != 0.0 {
                    a
                } else {
                    b
                };
                return self.out.values[chosen.index()];
            }
            // What comes after this is a shader's code, which must keep its rounding errors.
            (Op::Unary(Unary::ToSingle), _) if graph.is_varying(id) => {}
            _ if args.iter().all(|arg| value(arg).is_some()) => return self.apply(id),
            _ => {}
        }
        // An operand is unknown, so an engine computes this node. Some results are known even so.
        let mut known = [None; 3];
        for (index, &arg) in args.iter().enumerate() {
            known[index.min(2)] = self.give_to_engine(arg);
        }
        match (op, known) {
            (Op::Binary(Binary::And), _) => known.into_iter().flatten().find(|k| k.value == 0.0),
            (Op::Binary(Binary::Or), _) => known.into_iter().flatten().find(|k| k.value != 0.0),
            (Op::Select, [_, Some(a), Some(b)]) if a.is_constant && b.is_constant => {
                (a.value == b.value).then_some(a)
            }
            _ => None,
        }
    }

    /// Computes a node whose operands are all known.
    fn apply(&mut self, id: NodeId) -> Option<Known> {
        let (graph, values) = (self.task.graph, &self.out.values);
        let node = &graph[id];
        let inputs = match node.op {
            Op::Input(_) => self.task.inputs?,
            _ => &Inputs::default(),
        };
        let operands = || node.args().iter().filter_map(|arg| values[arg.index()]);
        let exact = |arg: NodeId| values[arg.index()].map_or(f64::NAN, |known| known.value);
        let is_constant = !matches!(node.op, Op::Input(_)) && operands().all(|k| k.is_constant);
        let mut value = apply(graph, id, inputs, [0.0; 2], exact);
        match (node.op, node.args()) {
            (Op::Binary(Binary::Snap), &[_, b]) if is_constant && nearly_equal(value, exact(b)) => {
                value = exact(b);
            }
            (Op::Binary(Binary::Sub), &[a, _]) if is_constant && graph.is_varying(id) => {
                self.out.loses_digits |= is_inexact_integer(exact(a));
            }
            _ => {}
        }
        // Engines approximate the costly operations, and any value may round badly in another frame.
        let single = || {
            apply(graph, id, inputs, [0.0; 2], |arg| {
                graph.type_of(arg).round(exact(arg))
            })
        };
        let is_rounded = !is_constant || node.op.cost() > 1 || single() as f32 != value as f32;
        let inherited = operands().map(|known| known.error).max();
        let is_step = node.op == Op::Unary(Unary::Floor) || node.op.is_comparison();
        let error = match inherited.unwrap_or(Deviation::None) {
            _ if !graph.is_varying(id) => Deviation::None,
            Deviation::None if is_rounded => Deviation::Rounding,
            Deviation::Rounding if is_step => Deviation::Large,
            inherited => inherited,
        };
        // A table holds only floats, so an engine computes an integer from operands that are right.
        let error = match graph.type_of(id) {
            Type::Int => {
                node.args()
                    .iter()
                    .for_each(|&arg| _ = self.give_to_engine(arg));
                Deviation::None
            }
            Type::Float | Type::Bool => error,
        };
        Some(Known {
            value,
            is_constant,
            error,
            tolerance: Deviation::None,
        })
    }

    /// Most inner loops count in the same way each time, and can share their rows.
    fn run_or_reuse_loop(&mut self, id: NodeId, loop_id: LoopId) -> Option<Known> {
        let captures = self.task.worklist.captures(loop_id).iter();
        let captured: Vec<_> = captures.map(|id| self.out.values[id.index()]).collect();
        let earlier = std::mem::take(&mut self.out.fixed_iterations);
        let (first_row, fixed) = match self.captured.get(&loop_id) {
            Some((last, fixed)) if *last == captured => (self.out.values[id.index()], *fixed),
            _ => (self.run_loop(id, loop_id), self.out.fixed_iterations),
        };
        self.captured.insert(loop_id, (captured, fixed));
        self.out.fixed_iterations = earlier.saturating_add(fixed);
        first_row
    }

    /// Follows a pixel that stays in the loop for as long as it can. The loop's own value is the
    /// index of its first row.
    fn run_loop(&mut self, id: NodeId, loop_id: LoopId) -> Option<Known> {
        let Task {
            graph, worklist, ..
        } = self.task;
        let LoopOperands {
            condition,
            initial,
            next,
        } = graph[id].loop_operands();
        let (is_survey, limit) = (self.task.columns.is_none(), self.task.limits[&loop_id]);
        let mut carried: Vec<_> = initial.iter().map(|&id| self.give_to_engine(id)).collect();
        // A shader's loop must keep its rounding errors, so none of its values counts as known.
        let is_followed = loop_id.precision == Precision::Double;
        let (mut first_row, mut last_row): (Option<usize>, Option<usize>) = (None, None);
        // The results are known only if every pixel leaves at the same time.
        let (mut is_end_known, mut is_end_constant, mut trip_count) = (true, true, None);
        self.carried.insert(loop_id, Vec::new());
        for iteration in 1.. {
            *self.out.iterations.entry(loop_id).or_default() += 1;
            self.out.fixed_iterations = self.out.fixed_iterations.saturating_add(1);
            let row = self.add_row(Some(loop_id));
            if let Some((last_row, row)) = last_row.zip(row) {
                self.out.entries[last_row] = row as f32;
            }
            (first_row, last_row) = (first_row.or(row), row);
            if !is_followed {
                carried.fill(None);
            }
            self.carried.get_mut(&loop_id)?.clone_from(&carried);
            let tolerance = if iteration == 1 {
                Deviation::Rounding
            } else {
                Deviation::None
            };
            self.run_scope(Some(loop_id), row, tolerance);
            next.iter().for_each(|&id| _ = self.give_to_engine(id));

            let goes_on = self.give_to_engine(condition);
            is_end_known &= goes_on.is_some();
            is_end_constant &= goes_on.is_some_and(|known| known.is_constant);
            if goes_on.is_some_and(|k| k.value == 0.0 && (k.is_constant || !is_survey)) {
                trip_count = Some(iteration);
                break;
            }
            carried.clear();
            carried.extend(
                worklist
                    .staying(loop_id)
                    .iter()
                    .map(|&id| self.give_to_engine(id)),
            );
            let number = |known: &Option<Known>| known.map(|k| (k.value.to_bits(), k.is_constant));
            let before = self.carried[&loop_id].iter().map(number);
            if iteration > 1 && (!is_followed || carried.iter().map(number).eq(before)) {
                // Nothing that is known changes any more, so this row follows itself.
                row.into_iter()
                    .for_each(|row| self.out.entries[row] = row as f32);
                break;
            }
            if iteration >= limit || self.out.work > self.task.budget {
                self.out.cut_short.insert(loop_id, is_end_constant);
                break;
            }
        }
        // In another frame, an end that depends on the inputs may come sooner.
        let has_ended = trip_count.is_some() || is_survey && !is_end_constant;
        let result = |&id: &NodeId| {
            let known = self
                .give_to_engine(id)
                .filter(|_| is_end_known && has_ended)?;
            let is_constant = known.is_constant && is_end_constant;
            Some(Known {
                is_constant,
                ..known
            })
        };
        let results = next.iter().map(result).collect();
        self.carried.insert(loop_id, results);
        self.out.last_trip_count = trip_count;
        self.out.last_end_is_constant = is_end_constant;
        if !is_end_constant {
            self.out.fixed_iterations = 0;
        }
        first_row.map(|row| Known {
            value: row as f64,
            is_constant: true,
            error: Deviation::None,
            tolerance: Deviation::None,
        })
    }
}
