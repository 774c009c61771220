//! The `Program` type.

use std::sync::Arc;

use super::Inputs;
use super::apply::apply;
use super::table::{Table, TableKind};
use crate::field::{
    Binary, Dependencies, Graph, LoopSite, Node, NodeId, Op, Precision, RollingForSize, Type,
    recorder,
};

/// A cost estimate assumes that every loop has this many iterations.
const TYPICAL_ITERATIONS: u32 = 24;

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub graph: Graph,
    pub outputs: Vec<NodeId>,
    /// Only a program with loops in double precision has one.
    table: Option<Arc<Table>>,
}

impl Program {
    pub fn new(source: &Graph, outputs: &[NodeId]) -> Self {
        Self::extract(source, outputs).with_table(TableKind::Uniforms)
    }

    /// The same program with a small table of constants, which an exported shader can contain.
    pub fn with_constant_table(&self) -> Self {
        self.without_table().with_table(TableKind::FewConstants)
    }

    /// The program as it was recorded, before its loops were made to read a table.
    pub fn without_table(&self) -> Self {
        match &self.table {
            Some(table) => Self::extract(&table.source, &table.outputs),
            None => self.clone(),
        }
    }

    fn with_table(self, kind: TableKind) -> Self {
        if self
            .graph
            .loops()
            .all(|id| id.precision == Precision::Single)
        {
            return self;
        }
        let table = Table::new(self.graph, self.outputs, kind);
        let (graph, outputs) = table.reading_graph();
        Self {
            table: Some(Arc::new(table)),
            ..Self::extract(&graph, &outputs)
        }
    }

    fn extract(source: &Graph, outputs: &[NodeId]) -> Self {
        Self::copy(source, outputs, Graph::add_constant, Graph::add_distinct)
    }

    /// A loop whose uniform values are exact for only this many iterations, where that may show.
    pub fn inexact_loop(&self) -> Option<(LoopSite, u32)> {
        self.table.as_ref()?.shortfall
    }

    /// The entries that `Op::Table` reads in a frame. There is always at least one.
    pub fn table(&self, inputs: &Inputs) -> Arc<[f32]> {
        let entries = self.table.as_ref().map(|table| table.entries(inputs));
        entries.unwrap_or_else(|| [0.0].into())
    }

    /// A program with the same results and fewer nodes. Its shape depends on the constants' values.
    pub fn simplified(&self) -> Self {
        let add = |graph: &mut Graph, node: Node| match (node.op, node.args()) {
            (Op::Binary(Binary::Mul | Binary::Pow), &[a, b]) if graph.constant(b) == Some(1.0) => a,
            (Op::Binary(Binary::Mul), &[a, b]) if graph.constant(a) == Some(1.0) => b,
            (Op::Binary(Binary::Pow), &[a, b]) if graph.constant(b) == Some(2.0) => {
                graph.add(Node::new(Op::Binary(Binary::Mul), [a, a]))
            }
            (Op::Select, &[condition, a, b]) => match graph.constant(condition) {
                Some(0.0) => b,
                Some(_) => a,
                None => graph.add(node),
            },
            _ => graph.add(node),
        };
        let folded = Self::copy(&self.graph, &self.outputs, Graph::add_shared_constant, add);
        Self {
            table: self.table.clone(),
            ..Self::extract(&folded.graph, &folded.outputs)
        }
    }

    fn copy(
        source: &Graph,
        outputs: &[NodeId],
        add_constant: impl Fn(&mut Graph, Type, f64) -> NodeId,
        add: impl Fn(&mut Graph, Node) -> NodeId,
    ) -> Self {
        let needed = source.needed_by(outputs);
        let mut graph = Graph::for_copy_of(source, needed.len());
        let mut copies = vec![NodeId::default(); source.len()];
        for id in needed {
            copies[id.index()] = match source.constant(id) {
                Some(value) => add_constant(&mut graph, source.type_of(id), value),
                None => add(&mut graph, source[id].map_args(|arg| copies[arg.index()])),
            };
        }
        Self {
            graph,
            outputs: outputs.iter().map(|id| copies[id.index()]).collect(),
            table: None,
        }
    }

    /// The rough cost of computing each varying node once, in additions.
    pub fn size(&self) -> u32 {
        let varying = self
            .graph
            .iter()
            .filter(|(id, _)| self.graph.is_varying(*id));
        varying.map(|(_, node)| node.op.cost()).sum()
    }

    /// The rough cost of one pixel, in additions.
    pub fn cost(&self) -> u32 {
        if !self.graph.has_loops() {
            return self.size();
        }
        let in_loops = self
            .graph
            .iter()
            .zip(self.graph.enclosing_loops())
            .filter(|(_, loops)| !loops.is_empty());
        self.size()
            + TYPICAL_ITERATIONS * in_loops.map(|((_, node), _)| node.op.cost()).sum::<u32>()
    }

    /// What its outputs change with.
    pub fn dependencies(&self) -> Dependencies {
        self.graph.dependencies_of_all(&self.outputs)
    }

    /// Whether no output is a value from inside a loop.
    pub fn is_closed(&self) -> bool {
        let loops = self.graph.enclosing_loops();
        self.outputs.iter().all(|id| loops[id.index()].is_empty())
    }

    /// The value of every uniform node, by node index.
    pub fn uniforms(&self, inputs: &Inputs) -> Vec<f64> {
        let mut values = vec![0.0; self.graph.len()];
        for (id, _) in self.graph.iter() {
            if !self.graph.is_varying(id) {
                values[id.index()] =
                    apply(&self.graph, id, inputs, [0.0; 2], |arg| values[arg.index()]);
            }
        }
        values
    }

    /// Converts [`Self::uniforms`] to the form in which engines hold them.
    pub fn to_bits(&self, uniforms: &[f64]) -> Vec<u32> {
        let bits = |((id, _), &value)| self.graph.type_of(id).to_bits(value);
        self.graph.iter().zip(uniforms).map(bits).collect()
    }
}

/// Whether any of these recorded nodes is a value from inside a loop.
pub fn leaks_from_a_loop(outputs: &[NodeId]) -> bool {
    !recorder::with_graph(|graph| Program::extract(graph, outputs)).is_closed()
}

/// A program of what has been recorded so far.
pub fn program_of(outputs: &[NodeId]) -> Program {
    let program = recorder::with_graph(|graph| Program::new(graph, outputs));
    // A field that is made from a rolled loop's counter has no values until the loop is unrolled.
    if recorder::is_in_rolled_loop() && !program.is_closed() {
        recorder::ask_for_constant_counters(recorder::Need::Required);
    }
    if recorder::rolling_for_size() == RollingForSize::Done && program.graph.has_loops() {
        recorder::set_rolling_for_size(RollingForSize::NeedsRerun);
    }
    program
}
