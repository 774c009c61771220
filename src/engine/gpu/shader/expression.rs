//! How WGSL spells each type and operation.

use crate::engine::gpu::header::offset_of;
use crate::field::basis::{Feature, Kernel};
use crate::field::{Binary, Conversion, Input, IntegerOp, Lookup, Op, Sampling, Type, Unary};

pub fn type_name(of: Type) -> &'static str {
    match of {
        Type::Float => "f32",
        Type::Bool => "bool",
        Type::Int => "u32",
    }
}

pub fn convert(value: &str, from: Type, to: Type) -> String {
    match (from, to) {
        _ if from == to => value.into(),
        (Type::Float, Type::Bool) => format!("is_true({value})"),
        _ => format!("{}({value})", type_name(to)),
    }
}

/// The library's noise functions return a value and its slopes together, in this type.
pub fn noise_type(lookup: Lookup) -> &'static str {
    if lookup.axes == 4 { "mat2x4f" } else { "vec4f" }
}

pub fn noise_value(lookup: Lookup, sample: &str) -> String {
    format!("{sample}{}", if lookup.axes == 4 { "[0][0]" } else { ".x" })
}

pub fn noise_slope(lookup: Lookup, sample: &str, axis: u8) -> String {
    match lookup.axes {
        4 => format!("{sample}[1][{axis}]"),
        _ => format!("{sample}[{}]", axis + 1),
    }
}

/// The `args` have the types that [`Op::operand_type`] gives, and the result has the node's type.
pub fn expression(op: Op, args: &[String]) -> String {
    let arg = |index: usize| args.get(index).map_or("", String::as_str);
    let (a, b) = (arg(0), arg(1));
    match op {
        Op::Input(Input::PixelStep(axis, along)) if axis == along => "1.0 / resolution.y".into(),
        Op::Input(Input::Samples) => "1.0".into(),
        Op::Input(Input::Placeholder(_) | Input::PixelStep(..) | Input::Drag(_)) => "0.0".into(),
        Op::Input(Input::X) => "x".into(),
        Op::Input(Input::Y) => "y".into(),
        Op::Input(Input::Time) => "time".into(),
        Op::Input(Input::Aspect) => "aspect".into(),
        Op::Input(Input::MouseX) => "mouse.x".into(),
        Op::Input(Input::MouseY) => "mouse.y".into(),
        Op::Input(Input::Height) => "resolution.y".into(),
        Op::Unary(Unary::Neg) => format!("-{a}"),
        Op::Unary(Unary::Not) => format!("!{a}"),
        Op::Unary(Unary::Abs) => format!("abs({a})"),
        Op::Unary(Unary::Floor) => format!("floor({a})"),
        Op::Unary(Unary::Sqrt) => format!("square_root({a})"),
        Op::Unary(Unary::Sin) => format!("sine({a})"),
        Op::Unary(Unary::Cos) => format!("cosine({a})"),
        // A reduction of our own would round the angle, and change a hash.
        Op::Unary(Unary::FineSin) => format!("sin({a})"),
        Op::Unary(Unary::FineCos) => format!("cos({a})"),
        Op::Unary(Unary::Exp) => format!("exponential({a})"),
        Op::Unary(Unary::Log) => format!("logarithm({a})"),
        Op::Unary(Unary::Exp2) => format!("exponential2({a})"),
        Op::Unary(Unary::Log2) => format!("logarithm2({a})"),
        Op::Unary(Unary::RoundEven) => format!("round({a})"),
        Op::Unary(Unary::ToSingle) => a.into(),
        Op::Binary(Binary::Add) => format!("{a} + {b}"),
        Op::Binary(Binary::Sub) => format!("{a} - {b}"),
        Op::Binary(Binary::Mul) => format!("{a} * {b}"),
        Op::Binary(Binary::Div) => format!("{a} / {b}"),
        Op::Binary(Binary::Min) => format!("min({a}, {b})"),
        Op::Binary(Binary::Max) => format!("max({a}, {b})"),
        Op::Binary(Binary::Pow) => format!("power({a}, {b})"),
        Op::Binary(Binary::Atan2) => format!("angle_of({a}, {b})"),
        // This is a script's test for NaN, which a compiler with fast math would take as always true.
        Op::Binary(Binary::Equal | Binary::LessOrEqual) if a == b => format!("!is_nan({a})"),
        Op::Binary(Binary::Less) => format!("({a} < {b})"),
        Op::Binary(Binary::LessOrEqual) => format!("({a} <= {b})"),
        Op::Binary(Binary::Equal) => format!("({a} == {b})"),
        Op::Binary(Binary::And) => format!("{a} & {b}"),
        Op::Binary(Binary::Or) => format!("{a} | {b}"),
        Op::Binary(Binary::Snap) => a.into(),
        Op::Integer(op) => integer(op, a, b),
        Op::Convert(Conversion::FloatToSigned) => format!("to_signed({a})"),
        Op::Convert(Conversion::SignedToFloat) => format!("f32(bitcast<i32>({a}))"),
        Op::Convert(Conversion::UnsignedToFloat) => format!("f32({a})"),
        Op::Convert(Conversion::FloatToBits) => format!("bitcast<u32>({a})"),
        Op::Convert(Conversion::BitsToFloat) => format!("bitcast<f32>({a})"),
        Op::Table => format!("table_entry({a})"),
        Op::Select => format!("select({}, {b}, {a})", arg(2)),
        Op::Noise(lookup) => noise(lookup, args),
        Op::Sample(sampling, channel) => sample(sampling, channel, args),
        Op::TexelSize(texture, axis) => format!("texel_size({}u, {axis}u)", offset_of(texture)),
        Op::Constant(_) | Op::Gradient(_) | Op::Carried(..) | Op::Loop(_) | Op::LoopResult(_) => {
            unreachable!("writer.rs handles {op:?} itself")
        }
    }
}

fn sample(sampling: Sampling, channel: u8, args: &[String]) -> String {
    let header = offset_of(sampling.texture);
    let (filter, edge) = (sampling.filter as u8, sampling.edge as u8);
    let (x, y) = (&args[0], &args[1]);
    let common = format!("{header}u, {filter}u, {edge}u, {channel}u, vec2f({x}, {y})");
    match args.get(2) {
        Some(level) => format!("sample_levels({common}, {level})"),
        None => format!("sample_level({common}, 0u)"),
    }
}

fn integer(op: IntegerOp, a: &str, b: &str) -> String {
    match op {
        IntegerOp::Add => format!("{a} + {b}"),
        IntegerOp::Sub => format!("{a} - {b}"),
        IntegerOp::Mul => format!("{a} * {b}"),
        IntegerOp::UnsignedDiv => format!("unsigned_quotient({a}, {b})"),
        IntegerOp::SignedDiv => format!("signed_quotient({a}, {b})"),
        IntegerOp::And => format!("{a} & {b}"),
        IntegerOp::Or => format!("{a} | {b}"),
        IntegerOp::Xor => format!("{a} ^ {b}"),
        IntegerOp::ShiftLeft => format!("{a} << ({b} & 31u)"),
        IntegerOp::UnsignedShiftRight => format!("{a} >> ({b} & 31u)"),
        IntegerOp::SignedShiftRight => format!("signed_shift({a}, {b})"),
        IntegerOp::UnsignedLess => format!("({a} < {b})"),
        IntegerOp::SignedLess => format!("(({a} ^ 0x80000000u) < ({b} ^ 0x80000000u))"),
        IntegerOp::Equal => format!("({a} == {b})"),
    }
}

fn noise(lookup: Lookup, args: &[String]) -> String {
    let args: Vec<&str> = args.iter().map(String::as_str).collect();
    let (at, seed, periods) = lookup.split(&args);
    let vector = |parts: &[&str]| {
        let padded = [0, 1, 2, 3].map(|axis| *parts.get(axis).unwrap_or(&"0.0"));
        let len = lookup.axes.max(3).into();
        format!("vec{len}f({})", padded[..len].join(", "))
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
            let (jitter, depth, metric) = (args[args.len() - 1], axes - 2, metric as u8);
            let cells = format!("{p}, {period}, vec4f({seed}, {jitter}, {depth}.0, {metric}.0)");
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
