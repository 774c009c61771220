//! A program's work as WGSL statements.

use std::fmt::Write;

use crate::field::basis::{Feature, Kernel};
use crate::field::{
    Binary, Graph, Input, Lookup, LoopId, MAX_ITERATIONS, NodeId, Op, Program, Statement, Unary,
    schedule,
};

/// The statements for the nodes that `is_computed`, and the outputs' expressions. `outside` spells
/// the other nodes that those read, once each. With loops, `ran_out` ends as one more than the site
/// of the first in which the pixel ran out of turns, or 0.
pub fn statements(
    program: &Program,
    is_computed: impl Fn(NodeId) -> bool,
    outside: impl FnMut(NodeId) -> String,
) -> (String, Vec<String>) {
    let graph = &program.graph;
    let lines = schedule(graph, &program.outputs, is_computed);
    let mut writer = Writer {
        graph,
        outside,
        names: vec![None; graph.len()],
        outlives_block: outliving(graph, &lines),
        loops: Vec::new(),
        declarations: String::new(),
        body: String::new(),
        depth: 1,
    };
    if graph.has_loops() {
        writer.declarations =
            format!("    var turns_left = {MAX_ITERATIONS}u;\n    var ran_out = 0.0;\n");
    }
    for (number, &line) in lines.iter().enumerate() {
        writer.write(number, line);
    }
    let outputs = program.outputs.iter().map(|&id| writer.name(id)).collect();
    (writer.declarations + writer.body.as_str(), outputs)
}

/// Which nodes are read after the end of the block that they are computed in.
fn outliving(graph: &Graph, lines: &[Statement]) -> Vec<bool> {
    let (mut is_out_of_sight, mut outlives) = (vec![false; graph.len()], vec![false; graph.len()]);
    let mut blocks: Vec<Vec<NodeId>> = vec![Vec::new()];
    for line in lines {
        let mut reads = match *line {
            Statement::Compute(id) | Statement::Loop(id, _) | Statement::EndLoop(id, _) => {
                graph[id].args().to_vec()
            }
            Statement::If { condition, .. } => vec![condition],
            Statement::EndIf => Vec::new(),
        };
        if let Statement::Compute(id) = *line {
            reads.extend(ratio_under_floor(graph, id).into_iter().flatten());
        }
        reads
            .iter()
            .for_each(|id| outlives[id.index()] |= is_out_of_sight[id.index()]);
        match *line {
            Statement::Compute(id) => blocks
                .last_mut()
                .into_iter()
                .for_each(|block| block.push(id)),
            Statement::If { .. } | Statement::Loop(..) => blocks.push(Vec::new()),
            Statement::EndIf | Statement::EndLoop(..) => blocks
                .pop()
                .into_iter()
                .flatten()
                .for_each(|id| is_out_of_sight[id.index()] = true),
        }
    }
    outlives
}

/// The top and bottom, if the node is the floor of a quotient that the shader computes.
fn ratio_under_floor(graph: &Graph, id: NodeId) -> Option<[NodeId; 2]> {
    let quotient = &graph[*graph[id].args().first()?];
    if (graph[id].op, quotient.op) != (Op::Unary(Unary::Floor), Op::Binary(Binary::Div)) {
        return None;
    }
    quotient.args().try_into().ok()
}

struct Writer<'a, F> {
    graph: &'a Graph,
    outside: F,
    names: Vec<Option<String>>,
    outlives_block: Vec<bool>,
    /// In the order that they are met, which numbers their variables.
    loops: Vec<LoopId>,
    declarations: String,
    body: String,
    depth: usize,
}

impl<F: FnMut(NodeId) -> String> Writer<'_, F> {
    fn name(&mut self, id: NodeId) -> String {
        self.names[id.index()]
            .get_or_insert_with(|| (self.outside)(id))
            .clone()
    }

    fn carried(&self, whole: LoopId, slot: usize) -> String {
        format!(
            "c{}_{slot}",
            self.loops
                .iter()
                .position(|&known| known == whole)
                .unwrap_or(0)
        )
    }

    fn add(&mut self, statement: &str) {
        self.depth -= usize::from(statement == "}");
        _ = writeln!(self.body, "{}{statement}", "    ".repeat(self.depth));
        self.depth += usize::from(statement.ends_with('{'));
    }

    fn write(&mut self, number: usize, line: Statement) {
        match line {
            Statement::Compute(id) => self.compute(number, id),
            Statement::If { condition, is } => {
                let condition = self.name(condition);
                self.add(&format!(
                    "if {}({condition} == 0.0) {{",
                    if is { "!" } else { "" }
                ));
            }
            Statement::EndIf => self.add("}"),
            Statement::Loop(id, whole) => {
                self.loops.push(whole);
                for (slot, &first) in self.graph[id].loop_parts().1.iter().enumerate() {
                    let (carried, first) = (self.carried(whole, slot), self.name(first));
                    _ = writeln!(self.declarations, "    var {carried}: f32;");
                    self.add(&format!("{carried} = {first};"));
                }
                self.add("loop {");
                let mark = whole.site.0 + 1;
                self.add(&format!("if turns_left == 0u {{ ran_out = select(ran_out, {mark}.0, ran_out == 0.0); break; }}"));
                self.add("turns_left -= 1u;");
            }
            Statement::EndLoop(id, whole) => {
                let (goes_on, _, nexts) = self.graph[id].loop_parts();
                for (slot, &next) in nexts.iter().enumerate() {
                    let next = self.name(next);
                    self.add(&format!("{} = {next};", self.carried(whole, slot)));
                }
                let goes_on = self.name(goes_on);
                self.add(&format!("if {goes_on} == 0.0 {{ break; }}"));
                self.add("}");
            }
        }
    }

    fn compute(&mut self, number: usize, id: NodeId) {
        let node = &self.graph[id];
        let value = match (node.op, node.args().first().map(|&arg| self.graph[arg].op)) {
            (Op::Carried(whole, slot), _) | (Op::LoopResult(slot), Some(Op::Loop(whole))) => {
                self.carried(whole, slot as usize)
            }
            _ => match ratio_under_floor(self.graph, id) {
                Some([top, bottom]) => {
                    format!("floor_ratio({}, {})", self.name(top), self.name(bottom))
                }
                None => expression(
                    node.op,
                    &node
                        .args()
                        .iter()
                        .map(|&arg| self.name(arg))
                        .collect::<Vec<String>>(),
                ),
            },
        };
        let (kind, part) = match node.op {
            Op::Noise(Lookup { axes: 4, .. }) => ("mat2x4f", "[0][0]"),
            Op::Noise(_) => ("vec4f", ".x"),
            _ => ("f32", ""),
        };
        if self.outlives_block[id.index()] {
            _ = writeln!(self.declarations, "    var v{number}: {kind};");
            self.add(&format!("v{number} = {value};"));
        } else {
            self.add(&format!("let v{number} = {value};"));
        }
        self.names[id.index()] = Some(format!("v{number}{part}"));
    }
}

fn expression(op: Op, args: &[String]) -> String {
    let arg = |index: usize| args.get(index).map_or("", String::as_str);
    let (a, b) = (arg(0), arg(1));
    match op {
        Op::Input(Input::Stride(axis, along)) if axis == along => "1.0 / resolution.y".into(),
        Op::Input(Input::Samples) => "1.0".into(),
        Op::Constant(_)
        | Op::Input(Input::Probe(_) | Input::Stride(..))
        | Op::Carried(..)
        | Op::Loop(_)
        | Op::LoopResult(_) => "0.0".into(),
        Op::Input(Input::X) => "x".into(),
        Op::Input(Input::Y) => "y".into(),
        Op::Input(Input::Time) => "time".into(),
        Op::Input(Input::Aspect) => "aspect".into(),
        Op::Input(Input::MouseX) => "mouse.x".into(),
        Op::Input(Input::MouseY) => "mouse.y".into(),
        Op::Unary(Unary::Neg) => format!("-{a}"),
        Op::Unary(Unary::Not) => format!("f32({a} == 0.0)"),
        Op::Unary(Unary::Abs) => format!("abs({a})"),
        Op::Unary(Unary::Floor) => format!("floor({a})"),
        Op::Unary(Unary::Sqrt) => format!("square_root({a})"),
        Op::Unary(Unary::Sin) => format!("sine({a})"),
        Op::Unary(Unary::Cos) => format!("cosine({a})"),
        Op::Unary(Unary::Exp) => format!("exponential({a})"),
        Op::Unary(Unary::Log) => format!("logarithm({a})"),
        Op::Binary(Binary::Add) => format!("{a} + {b}"),
        Op::Binary(Binary::Sub) => format!("{a} - {b}"),
        Op::Binary(Binary::Mul) => format!("{a} * {b}"),
        Op::Binary(Binary::Div) => format!("{a} / {b}"),
        Op::Binary(Binary::Min) => format!("min({a}, {b})"),
        Op::Binary(Binary::Max) => format!("max({a}, {b})"),
        Op::Binary(Binary::Pow) => format!("power({a}, {b})"),
        Op::Binary(Binary::Atan2) => format!("angle_of({a}, {b})"),
        Op::Binary(Binary::Less) => format!("f32({a} < {b})"),
        Op::Binary(Binary::LessOrEqual) => format!("f32({a} <= {b})"),
        Op::Binary(Binary::Equal) => format!("f32({a} == {b})"),
        Op::Binary(Binary::And) => format!("select({b}, 0.0, {a} == 0.0)"),
        Op::Binary(Binary::Or) => format!("select(1.0, {b}, {a} == 0.0)"),
        Op::Select => format!("select({b}, {}, {a} == 0.0)", arg(2)),
        Op::Noise(lookup) => noise(lookup, args),
        Op::Read(buffer, channel) => format!("read_buffer({}u, {channel}u, {a}, {b})", buffer.0),
        Op::CellSize(buffer) => format!("cell_size({}u)", buffer.0),
        Op::Slope(axis) => match a.strip_suffix("[0][0]") {
            Some(sample) => format!("{sample}[1][{axis}]"),
            None => format!("{}[{}]", a.trim_end_matches(".x"), axis + 1),
        },
    }
}

fn noise(lookup: Lookup, args: &[String]) -> String {
    let args: Vec<&str> = args.iter().map(String::as_str).collect();
    let (at, seed, periods) = lookup.split(&args);
    let vector = |parts: &[&str]| {
        let len = lookup.axes.max(3).into();
        format!(
            "vec{len}f({})",
            [0, 1, 2, 3].map(|axis| *parts.get(axis).unwrap_or(&"0.0"))[..len].join(", ")
        )
    };
    let (p, period, axes) = (vector(at), vector(periods), lookup.axes);
    match (lookup.kernel, axes) {
        (Kernel::Value, _) => format!("value{axes}({p}, {seed}, {period}, false)"),
        (Kernel::SmoothValue, _) => format!("value{axes}({p}, {seed}, {period}, true)"),
        (Kernel::RotatedPerlin, _) => format!("perlin2({p}, {seed}, {period}, true)"),
        (Kernel::Perlin, 2) => format!("perlin2({p}, {seed}, {period}, false)"),
        (Kernel::Perlin, _) => format!("perlin{axes}({p}, {seed}, {period})"),
        (Kernel::Simplex, 3) if lookup.tiled => format!("tiled_simplex({p}, {seed}, {period})"),
        (Kernel::Random, 4) => format!("white_noise4({p}, {seed})"),
        (Kernel::Cells(feature, metric), _) => {
            let cells = format!(
                "{p}, {period}, vec4f({seed}, {}, {}.0, {}.0)",
                args[args.len() - 1],
                axes - 2,
                metric as u8
            );
            match feature {
                Feature::Nearest => format!("cells_nearest({cells})"),
                Feature::Second => format!("cells_second({cells})"),
                Feature::Edge => format!("cells_edge({cells})"),
                Feature::Id => format!("cells_id({cells})"),
                Feature::Point(axis) => {
                    format!("vec4f(cells_search({cells})[3][{axis}], vec3f(0.0))")
                }
            }
        }
        (Kernel::Simplex, _) => format!("simplex{axes}({p}, {seed})"),
        (Kernel::Cellular, _) => format!("cellular({p}, {seed}, {period}, {}.0)", axes - 2),
        (Kernel::Random, _) => format!("white_noise({p}, {seed}, {})", axes == 3),
    }
}
