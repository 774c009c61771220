//! Analytic derivatives: the chain rule, carried forward through the graph.

use rustc_hash::FxHashMap;

use super::basis::Kernel;
use super::{Binary, Input, Lookup, Node, NodeId, Op, Scalar, Unary, recorder};

/// Half the width of a central difference, in lattice cells.
const STEP: f64 = 1.0 / 128.0;

/// A rate of change. `None` is a zero known from the shape alone, which adds no nodes.
type Rate = Option<Scalar>;

/// The rate at which `field` changes with a place input.
pub fn derivative(field: Scalar, by: Input) -> Scalar {
    let mut rates: FxHashMap<NodeId, Scalar> = FxHashMap::default();
    for (id, node) in recorder::varying_nodes(field.as_field()) {
        let rate = match node.op {
            Op::Input(input) => (input == by).then_some(Scalar::ONE),
            _ => chain(id, &node, |arg| rates.get(&arg).copied()),
        };
        rates.extend(rate.map(|rate| (id, rate)));
    }
    field
        .as_field()
        .and_then(|id| rates.get(&id).copied())
        .unwrap_or(Scalar::ZERO)
}

fn chain(id: NodeId, node: &Node, rate_of: impl Fn(NodeId) -> Rate) -> Rate {
    let result = Scalar::Field(id);
    let arg = |index: usize| Scalar::Field(node.args()[index]);
    let rate = |index: usize| rate_of(node.args()[index]);
    match node.op {
        Op::Constant(_) | Op::Input(_) => None,
        Op::Unary(op) => unary(op, arg(0), rate(0)?, result),
        Op::Binary(op) => binary(op, [arg(0), arg(1)], [rate(0), rate(1)], result),
        Op::Select => choose(|| arg(0), rate(1), rate(2)),
        Op::Noise(Lookup {
            kernel: Kernel::Random,
            ..
        }) => None,
        Op::Noise(lookup) => (0..lookup.axes)
            .map(|axis| Some(rate(axis.into())? * slope(result, axis)))
            .fold(None, sum),
        Op::Slope(axis) => {
            let noise = recorder::with_graph(|graph| graph[node.args()[0]]);
            let Op::Noise(lookup) = noise.op else {
                return None;
            };
            (0..usize::from(lookup.axes))
                .map(|along| Some(rate_of(noise.args()[along])? * curvature(&noise, axis, along)))
                .fold(None, sum)
        }
    }
}

fn unary(op: Unary, a: Scalar, rate: Scalar, result: Scalar) -> Rate {
    Some(match op {
        Unary::Floor => return None,
        Unary::Neg => -rate,
        Unary::Abs => a.sign() * rate,
        // The tip of a cone is flat, not NaN.
        Unary::Sqrt => result.equal(0.0).select(0.0, 0.5 * rate / result),
        Unary::Sin => a.cos() * rate,
        Unary::Cos => -a.sin() * rate,
        Unary::Exp => result * rate,
        Unary::Log => rate / a,
    })
}

fn binary(op: Binary, [a, b]: [Scalar; 2], [da, db]: [Rate; 2], result: Scalar) -> Rate {
    match op {
        Binary::Add => sum(da, db),
        Binary::Sub => sum(da, db.map(|db| -db)),
        Binary::Mul => sum(da.map(|da| da * b), db.map(|db| db * a)),
        Binary::Div => sum(da, db.map(|db| -db * result)).map(|top| top / b),
        Binary::Min | Binary::Max => choose(|| result.equal(a), da, db),
        // The guards keep a base clamped to zero from giving 0 × ∞.
        Binary::Pow => sum(
            da.map(|da| da.equal(0.0).select(0.0, da * b * a.pow(b - 1.0))),
            db.map(|db| result.equal(0.0).select(0.0, db * result * a.log())),
        ),
        Binary::Atan2 => {
            sum(da.map(|da| da * b), db.map(|db| -db * a)).map(|top| top / (a * a + b * b))
        }
        Binary::Less | Binary::LessOrEqual | Binary::Equal => None,
    }
}

fn sum(a: Rate, b: Rate) -> Rate {
    a.into_iter().chain(b).reduce(|a, b| a + b)
}

fn choose(condition: impl FnOnce() -> Scalar, a: Rate, b: Rate) -> Rate {
    a.or(b)?;
    Some(condition().select(a.unwrap_or(Scalar::ZERO), b.unwrap_or(Scalar::ZERO)))
}

fn slope(noise: Scalar, axis: u8) -> Scalar {
    Scalar::recorded(Op::Slope(axis), &[noise])
}

/// Kernels have no second derivative, so a slope's own slope is a central difference.
fn curvature(noise: &Node, axis: u8, along: usize) -> Scalar {
    let place = Scalar::Field(noise.args()[along]);
    // Far from the origin the step widens, or it would be lost in rounding.
    let step = (place.abs() * f64::from(2.0 * f32::EPSILON)).max(STEP);
    let (before, after) = (place - step, place + step);
    let slope_at = |place: Scalar| {
        let mut args: Vec<Scalar> = noise.args().iter().copied().map(Scalar::Field).collect();
        args[along] = place;
        slope(Scalar::recorded(noise.op, &args), axis)
    };
    (slope_at(after) - slope_at(before)) / (after - before)
}
