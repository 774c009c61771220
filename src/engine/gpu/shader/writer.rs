//! A program's schedule as WGSL statements.

use std::fmt::Write;

use super::expression::{convert, expression, noise_slope, noise_type, noise_value, type_name};
use crate::field::{
    Binary, Graph, LoopId, LoopOperands, NodeId, Op, Program, Statement, Type, Unary, schedule,
};

/// Returns the statements for the nodes that `is_computed`, and an `f32` expression for each output.
/// `external` gives an expression for any other node that those read, and is asked once for each.
///
/// If there are loops, the variable `exhausted_loop` ends as 0, or as one more than the site of the
/// first loop in which the pixel ran out of iterations.
pub fn write_body(
    program: &Program,
    is_computed: impl Fn(NodeId) -> bool,
    external: impl FnMut(NodeId) -> String,
) -> (String, Vec<String>) {
    let graph = &program.graph;
    let statements = schedule(graph, &program.outputs, is_computed);
    let mut writer = Writer {
        graph,
        external,
        names: vec![None; graph.len()],
        escapes: escaping_nodes(graph, &statements),
        loops: Vec::new(),
        declarations: String::new(),
        body: String::new(),
        depth: 1,
    };
    if graph.has_loops() {
        writer.declarations = format!(
            "    var iterations_left = {}u;\n    var exhausted_loop = 0.0;\n",
            graph.max_iterations()
        );
    }
    for (number, &statement) in statements.iter().enumerate() {
        writer.statement(number, statement);
    }
    let outputs = program.outputs.iter();
    let outputs = outputs.map(|&id| writer.value(id, Type::Float)).collect();
    (writer.declarations + writer.body.as_str(), outputs)
}

/// Finds the nodes that are read after the end of their block. Those are declared at the top.
fn escaping_nodes(graph: &Graph, statements: &[Statement]) -> Vec<bool> {
    let (mut is_out_of_scope, mut escapes) = (vec![false; graph.len()], vec![false; graph.len()]);
    let (mut in_scope, mut block_starts) = (Vec::new(), Vec::new());
    for &statement in statements {
        let reads = match &statement {
            Statement::Compute(id) => floor_of_ratio(graph, *id).unwrap_or(graph[*id].args()),
            Statement::Loop(id, _) | Statement::EndLoop(id, _) => graph[*id].args(),
            Statement::If { condition, .. } => std::slice::from_ref(condition),
            Statement::EndIf => &[],
        };
        for id in reads {
            escapes[id.index()] |= is_out_of_scope[id.index()];
        }
        match statement {
            Statement::Compute(id) => in_scope.push(id),
            Statement::If { .. } | Statement::Loop(..) => block_starts.push(in_scope.len()),
            Statement::EndIf | Statement::EndLoop(..) => {
                for id in in_scope.drain(block_starts.pop().unwrap_or(0)..) {
                    is_out_of_scope[id.index()] = true;
                }
            }
        }
    }
    escapes
}

/// Returns the numerator and the denominator, if the node is the floor of a quotient. A GPU's
/// division may fall just short of a whole quotient, so the library does both in one function.
fn floor_of_ratio(graph: &Graph, id: NodeId) -> Option<&[NodeId]> {
    let quotient = &graph[*graph[id].args().first()?];
    let is_match =
        (graph[id].op, quotient.op) == (Op::Unary(Unary::Floor), Op::Binary(Binary::Div));
    is_match.then(|| quotient.args())
}

#[derive(Clone)]
enum Name {
    /// The variable of a computed node has the node's type. That of a noise lookup holds its slopes too.
    Variable(String),
    /// An expression of the node's stored type.
    External(String),
}

struct Writer<'a, F> {
    graph: &'a Graph,
    external: F,
    names: Vec<Option<Name>>,
    escapes: Vec<bool>,
    /// A loop's index here numbers its variables.
    loops: Vec<LoopId>,
    declarations: String,
    body: String,
    depth: usize,
}

impl<F: FnMut(NodeId) -> String> Writer<'_, F> {
    /// Returns an expression for the node's value, converted to `wanted`.
    fn value(&mut self, id: NodeId, wanted: Type) -> String {
        let name =
            self.names[id.index()].get_or_insert_with(|| Name::External((self.external)(id)));
        match (name, self.graph[id].op) {
            (Name::External(text), _) => convert(text, self.graph.type_of(id).stored(), wanted),
            (Name::Variable(name), Op::Noise(lookup)) => {
                convert(&noise_value(lookup, name), Type::Float, wanted)
            }
            (Name::Variable(name), _) => convert(name, self.graph.type_of(id), wanted),
        }
    }

    /// Returns an expression for each of the node's operands, in the type that its operation takes.
    fn operands(&mut self, id: NodeId) -> Vec<String> {
        let (node, result) = (&self.graph[id], self.graph.type_of(id));
        let args = node.args().iter().enumerate();
        args.map(|(index, &arg)| self.value(arg, node.op.operand_type(index, result)))
            .collect()
    }

    fn carried(&self, loop_id: LoopId, index: usize) -> String {
        let number = self.loops.iter().position(|&known| known == loop_id);
        format!("c{}_{index}", number.unwrap_or(0))
    }

    fn line(&mut self, text: &str) {
        self.depth -= usize::from(text == "}");
        _ = writeln!(self.body, "{}{text}", "    ".repeat(self.depth));
        self.depth += usize::from(text.ends_with('{'));
    }

    fn statement(&mut self, number: usize, statement: Statement) {
        match statement {
            Statement::Compute(id) => self.compute(id, format!("v{number}")),
            Statement::If { condition, is } => {
                let condition = self.value(condition, Type::Bool);
                self.line(&format!("if {}{condition} {{", if is { "" } else { "!" }));
            }
            Statement::EndIf => self.line("}"),
            Statement::Loop(id, loop_id) => {
                self.loops.push(loop_id);
                let initial = self.graph[id].loop_operands().initial;
                for (index, &first) in initial.iter().enumerate() {
                    let carried = self.carried(loop_id, index);
                    let stored = type_name(self.graph.type_of(first).stored());
                    _ = writeln!(self.declarations, "    var {carried}: {stored};");
                }
                self.assign_carried(loop_id, initial);
                self.line("loop {");
                let mark = loop_id.site.0 + 1;
                self.line(&format!("if iterations_left == 0u {{ exhausted_loop = select(exhausted_loop, {mark}.0, exhausted_loop == 0.0); break; }}"));
                self.line("iterations_left -= 1u;");
            }
            Statement::EndLoop(id, loop_id) => {
                let LoopOperands {
                    condition: repeat_if,
                    next,
                    ..
                } = self.graph[id].loop_operands();
                self.assign_carried(loop_id, next);
                let repeat_if = self.value(repeat_if, Type::Bool);
                self.line(&format!("if !{repeat_if} {{ break; }}"));
                self.line("}");
            }
        }
    }

    fn assign_carried(&mut self, loop_id: LoopId, values: &[NodeId]) {
        for (index, &id) in values.iter().enumerate() {
            let value = self.value(id, self.graph.type_of(id).stored());
            self.line(&format!("{} = {value};", self.carried(loop_id, index)));
        }
    }

    fn compute(&mut self, id: NodeId, name: String) {
        let (graph, node) = (self.graph, &self.graph[id]);
        let first_arg = node.args().first().copied();
        let source = first_arg.map(|arg| graph[arg].op);
        let value = match (node.op, source, graph.carried_slot(id)) {
            (.., Some((loop_id, slot))) => self.carried(loop_id, slot),
            (Op::Gradient(axis), Some(Op::Noise(lookup)), _) => {
                match &self.names[node.args()[0].index()] {
                    Some(Name::Variable(sample)) => noise_slope(lookup, sample, axis),
                    _ => unreachable!("a slope is computed where its lookup is"),
                }
            }
            _ if floor_of_ratio(graph, id).is_some() => {
                format!("floor_ratio({})", self.operands(node.args()[0]).join(", "))
            }
            (op, ..) => expression(op, &self.operands(id)),
        };
        if self.escapes[id.index()] {
            let type_name = match node.op {
                Op::Noise(lookup) => noise_type(lookup),
                _ => type_name(graph.type_of(id)),
            };
            _ = writeln!(self.declarations, "    var {name}: {type_name};");
            self.line(&format!("{name} = {value};"));
        } else {
            self.line(&format!("let {name} = {value};"));
        }
        self.names[id.index()] = Some(Name::Variable(name));
    }
}
