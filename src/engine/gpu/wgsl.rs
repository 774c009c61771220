//! WGSL text from a program.

use std::fmt::Write;
use std::sync::LazyLock;

use crate::engine::DrawError;
use crate::field::basis::Kernel;
use crate::field::{Binary, Input, Lookup, NodeId, Op, Program, Unary};

/// Past this cost a software driver compiles for many seconds.
const MAX_COST: u32 = 12_000;
/// What fits in the smallest uniform buffer that wgpu allows.
const MAX_UNIFORMS: usize = 4000;

/// A compute shader. Numbers reach it through a buffer, so its text is the program's shape.
#[derive(Debug)]
pub struct Shader {
    pub source: String,
    /// The nodes whose values fill that buffer.
    pub uniforms: Vec<NodeId>,
    pub channels: usize,
}

impl PartialEq for Shader {
    fn eq(&self, other: &Self) -> bool {
        self.source == other.source
    }
}

impl Shader {
    pub fn new(program: &Program) -> Result<Self, DrawError> {
        if program.cost() > MAX_COST {
            return Err(DrawError::TooLarge);
        }
        let mut uniforms = Vec::new();
        let (mut body, outputs) = statements(
            program,
            |id| program.graph.varies(id).place,
            |id| {
                let slot = uniforms.len();
                uniforms.push(id);
                format!("uniforms.values[{}][{}]", slot / 4, slot % 4)
            },
        );
        if uniforms.len() > MAX_UNIFORMS {
            return Err(DrawError::TooLarge);
        }
        for (channel, output) in outputs.iter().enumerate() {
            _ = writeln!(body, "    planes[index + {channel}u * area] = {output};");
        }
        let vectors = uniforms.len().div_ceil(4).max(1).to_string();
        let main = include_str!("compute.wgsl")
            .replace("$VECTORS", &vectors)
            .replace("$BODY", &body);
        Ok(Self {
            source: library_for(&body) + main.as_str(),
            uniforms,
            channels: outputs.len(),
        })
    }
}

/// A `let` for each node that `is_computed`, and the outputs' expressions. `outside` spells the
/// other nodes that those read, once each.
pub fn statements(
    program: &Program,
    is_computed: impl Fn(NodeId) -> bool,
    mut outside: impl FnMut(NodeId) -> String,
) -> (String, Vec<String>) {
    let mut names: Vec<Option<String>> = vec![None; program.graph.len()];
    let mut name_of = |names: &mut [Option<String>], id: NodeId| {
        names[id.index()].get_or_insert_with(|| outside(id)).clone()
    };
    let mut body = String::new();
    for (number, (id, node)) in program
        .graph
        .iter()
        .filter(|(id, _)| is_computed(*id))
        .enumerate()
    {
        let args: Vec<String> = node
            .args()
            .iter()
            .map(|&arg| name_of(&mut names, arg))
            .collect();
        _ = writeln!(body, "    let v{number} = {};", expression(node.op, &args));
        let part = if matches!(node.op, Op::Noise(_)) {
            ".x"
        } else {
            ""
        };
        names[id.index()] = Some(format!("v{number}{part}"));
    }
    (
        body,
        program
            .outputs
            .iter()
            .map(|&id| name_of(&mut names, id))
            .collect(),
    )
}

fn expression(op: Op, args: &[String]) -> String {
    let arg = |index: usize| args.get(index).map_or("", String::as_str);
    let (a, b) = (arg(0), arg(1));
    match op {
        Op::Constant(_) | Op::Input(Input::Probe(_)) => "0.0".into(),
        Op::Input(Input::X) => "x".into(),
        Op::Input(Input::Y) => "y".into(),
        Op::Input(Input::Time) => "time".into(),
        Op::Input(Input::Aspect) => "aspect".into(),
        Op::Input(Input::MouseX) => "mouse.x".into(),
        Op::Input(Input::MouseY) => "mouse.y".into(),
        Op::Unary(Unary::Neg) => format!("-{a}"),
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
        Op::Select => format!("select({b}, {}, {a} == 0.0)", arg(2)),
        Op::Noise(lookup) => noise(lookup, args),
        Op::Slope(axis) => format!("{}[{}]", a.trim_end_matches(".x"), axis + 1),
    }
}

fn noise(lookup: Lookup, args: &[String]) -> String {
    let args: Vec<&str> = args.iter().map(String::as_str).collect();
    let (at, seed, periods) = lookup.split(&args);
    let vector = |parts: &[&str]| {
        format!(
            "vec3f({})",
            [0, 1, 2]
                .map(|axis| *parts.get(axis).unwrap_or(&"0.0"))
                .join(", ")
        )
    };
    let (p, period, axes) = (vector(at), vector(periods), lookup.axes);
    match (lookup.kernel, axes) {
        (Kernel::Value, _) => format!("value{axes}({p}, {seed}, {period}, false)"),
        (Kernel::SmoothValue, _) => format!("value{axes}({p}, {seed}, {period}, true)"),
        (Kernel::TurnedPerlin, _) => format!("perlin2({p}, {seed}, {period}, true)"),
        (Kernel::Perlin, 2) => format!("perlin2({p}, {seed}, {period}, false)"),
        (Kernel::Perlin, _) => format!("perlin3({p}, {seed}, {period})"),
        (Kernel::Simplex, _) => format!("simplex{axes}({p}, {seed})"),
        (Kernel::Cellular, _) => format!("cellular({p}, {seed}, {period}, {})", axes - 2),
        (Kernel::Random, _) => format!("white_noise({p}, {seed}, {})", axes == 3),
    }
}

/// The library's functions by name. Each calls only those before it.
static LIBRARY: LazyLock<Vec<(&str, &str)>> = LazyLock::new(|| {
    let named = |text: &'static str| {
        let signature = text.lines().find_map(|line| line.strip_prefix("fn "))?;
        Some((signature.split_once('(')?.0, text.trim_end()))
    };
    include_str!("library.wgsl")
        .split("\n\n")
        .filter_map(named)
        .collect()
});

/// The library functions that `body` calls, directly or not.
pub fn library_for(body: &str) -> String {
    fn calls(text: &str) -> impl Iterator<Item = &str> {
        text.split('(').filter_map(|before| {
            before
                .rsplit(|c: char| !c.is_alphanumeric() && c != '_')
                .next()
        })
    }
    let mut called: std::collections::HashSet<&str> = calls(body).collect();
    let mut used = String::new();
    for &(name, text) in LIBRARY.iter().rev() {
        if called.contains(name) {
            called.extend(calls(text));
            used.insert_str(0, &format!("{text}\n\n"));
        }
    }
    used
}
