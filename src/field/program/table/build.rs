//! Choosing a table's columns, filling it, and making a graph read it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::evaluator::{ABSENT, Columns, Limits, Task, evaluate};
use super::survey::{BUDGET, Survey};
use super::worklist::{Scope, Worklist};
use crate::field::{
    Binary, Graph, Inputs, LoopId, LoopOperands, LoopSite, MAX_ITERATIONS, Node, NodeId, Op, Type,
};

/// This keeps an exported table small, as browsers limit a shader's constants.
const EXPORT_BUDGET: usize = 1 << 13;
/// Pixels are likely to go past the rows of a loop that has fewer than this.
const SHORT_LIMIT: u32 = 256;

#[derive(Clone, Copy)]
pub enum TableKind {
    Uniforms,
    FewConstants,
}

#[derive(Debug)]
pub struct Table {
    /// The graph and the outputs as they were recorded.
    pub source: Graph,
    pub outputs: Vec<NodeId>,
    worklist: Worklist,
    columns: Columns,
    limits: Limits,
    /// A loop that the table covers for only this many iterations, where that may show.
    pub shortfall: Option<(LoopSite, u32)>,
    /// The entries, if they are the same in every frame.
    fixed: Option<Arc<[f32]>>,
}

impl Table {
    /// Finds the nodes of `source` that need a column.
    pub fn new(source: Graph, outputs: Vec<NodeId>, kind: TableKind) -> Self {
        let (worklist, inputs) = (Worklist::new(&source), Inputs::at(0.0));
        let (inputs, budget) = match kind {
            TableKind::Uniforms => (Some(&inputs), BUDGET),
            TableKind::FewConstants => (None, EXPORT_BUDGET),
        };
        let survey = Survey {
            graph: &source,
            outputs: &outputs,
            worklist: &worklist,
            inputs,
            reach: &|_, _| MAX_ITERATIONS,
            budget,
        };
        let (survey, limits) = survey.run();
        let mut columns = Columns::default();
        for (id, node) in source.iter() {
            let has_rows = matches!(node.op, Op::Loop(id) if columns.contains_key(&Some(id)));
            if has_rows || survey.is_inexact[id.index()] {
                columns.entry(worklist.scope_of(id)).or_default().push(id);
            }
        }
        let is_short = |id: &&LoopId| limits[id] < SHORT_LIMIT && columns.contains_key(&Some(**id));
        let short = survey
            .cut_short
            .keys()
            .filter(is_short)
            .map(|id| (id.site, limits[id]));
        let mut table = Self {
            shortfall: short.min().filter(|_| survey.has_large_error),
            source,
            outputs,
            worklist,
            columns,
            limits,
            fixed: None,
        };
        if table.columns.is_empty() {
            table.fixed = Some([ABSENT].into());
        } else if !survey.needs_inputs {
            table.fixed = Some(table.fill(None));
        }
        table
    }

    pub fn entries(&self, inputs: &Inputs) -> Arc<[f32]> {
        self.fixed
            .clone()
            .unwrap_or_else(|| self.fill(Some(inputs)))
    }

    fn fill(&self, inputs: Option<&Inputs>) -> Arc<[f32]> {
        let task = Task {
            inputs,
            columns: Some(&self.columns),
            graph: &self.source,
            outputs: &self.outputs,
            worklist: &self.worklist,
            limits: &self.limits,
            budget: BUDGET,
        };
        evaluate(task).entries.into()
    }

    /// A copy of the source in which each column is read from the table. A loop that has rows
    /// carries the index of its row as one more value, after the others.
    pub fn reading_graph(&self) -> (Graph, Vec<NodeId>) {
        let source = &self.source;
        let mut graph = Graph::for_copy_of(source, source.len());
        let mut rows: FxHashMap<Scope, NodeId> = FxHashMap::default();
        rows.insert(None, graph.add_constant(Type::Float, 0.0));
        for (_, node) in source.iter() {
            if let Op::Loop(id) = node.op {
                let row = Op::Carried(id, node.loop_operands().initial.len() as u32, Type::Float);
                rows.insert(Some(id), graph.add(Node::new(row, [])));
            }
        }
        // For each node: its own copy, and what its readers get.
        let (mut copies, mut values): (Vec<NodeId>, Vec<NodeId>) = Default::default();
        for (id, node) in source.iter() {
            let scope = self.worklist.scope_of(id);
            let column = self
                .columns
                .get(&scope)
                .and_then(|all| all.binary_search(&id).ok());
            let entry = column.map(|column| {
                let offset = graph.add_constant(Type::Float, 1.0 + column as f64);
                let index = graph.add(Node::new(Op::Binary(Binary::Add), [rows[&scope], offset]));
                graph.add(Node::new(Op::Table, [index]))
            });
            let operands = if matches!(node.op, Op::Gradient(_)) {
                &copies
            } else {
                &values
            };
            let node = node.map_args(|arg| operands[arg.index()]);
            let copy = match (node.op, source.constant(id), entry) {
                (_, Some(value), _) => graph.add_constant(source.type_of(id), value),
                (Op::Binary(Binary::Snap), ..) => node.args()[0],
                (Op::Loop(id), _, Some(first_row)) => {
                    let next_row = graph.add(Node::new(Op::Table, [rows[&Some(id)]]));
                    let LoopOperands {
                        condition,
                        initial,
                        next,
                    } = node.loop_operands();
                    let operands = [&[condition], initial, &[first_row], next, &[next_row]];
                    graph.add(Node::new(node.op, operands.concat()))
                }
                _ => graph.add(node.clone()),
            };
            copies.push(copy);
            values.push(match entry.filter(|_| !matches!(node.op, Op::Loop(_))) {
                Some(entry) => {
                    let absent = graph.add_constant(Type::Float, ABSENT.into());
                    let is_absent =
                        graph.add(Node::new(Op::Binary(Binary::Equal), [entry, absent]));
                    graph.add(Node::new(Op::Select, [is_absent, copy, entry]))
                }
                None => copy,
            });
        }
        let outputs = self.outputs.iter().map(|id| values[id.index()]);
        (graph, outputs.collect())
    }
}
