//! Analytic derivatives: the chain rule, carried forward through the graph.

use rustc_hash::FxHashMap;

use super::substitute::fresh_loops;
use crate::field::basis::{Feature, Kernel};
use crate::field::{
    Binary, BufferId, Input, Lookup, Node, NodeId, Op, Scalar, Unary, Vector, recorder,
};

/// Half the width of a central difference, in lattice cells.
const STEP: f64 = 1.0 / 128.0;

/// A rate of change. `None` is a zero known from the shape alone, which adds no nodes.
type Rate = Option<Scalar>;

/// The rate at which `field` changes with a place input.
pub fn derivative(field: Scalar, by: Input) -> Scalar {
    let nodes = recorder::varying_nodes(field.as_field());
    if !matches!(by, Input::Probe(_)) {
        recorder::take_as_even(&nodes);
    }
    rate_of(&rates(&nodes, by, true), field)
}

/// The rates of many fields at once, with the noise that they are made from taken to be level.
pub fn rough_derivatives(fields: &[Scalar], by: Input) -> Vec<Scalar> {
    let rates = rates(
        &recorder::varying_nodes(fields.iter().filter_map(|field| field.as_field())),
        by,
        false,
    );
    fields.iter().map(|&field| rate_of(&rates, field)).collect()
}

/// How much `field` changes from one pixel to the next: across, and up.
pub fn screen_slopes(field: Scalar) -> [Scalar; 2] {
    along_strides([Input::X, Input::Y].map(|axis| derivative(field, axis)))
}

/// The same for each part of a position. Inside a loop, what the loop carries is taken to be the
/// same for neighbouring pixels, which is near enough for the size of a footprint.
pub fn stride_after(position: Vector) -> [Vector; 2] {
    let nodes = recorder::varying_nodes(position.iter().filter_map(|part| part.as_field()));
    let rates = [Input::X, Input::Y].map(|axis| rates(&nodes, axis, true));
    [0, 1].map(|along| {
        position
            .map(|part| along_strides(rates.each_ref().map(|rates| rate_of(rates, part)))[along])
    })
}

fn along_strides([by_x, by_y]: [Scalar; 2]) -> [Scalar; 2] {
    [0, 1].map(|along| by_x * Input::Stride(0, along) + by_y * Input::Stride(1, along))
}

fn rate_of(rates: &FxHashMap<NodeId, Scalar>, field: Scalar) -> Scalar {
    field
        .as_field()
        .and_then(|id| rates.get(&id).copied())
        .unwrap_or(Scalar::ZERO)
}

/// A loop is copied to one that carries each value's rate beside it.
fn rates(nodes: &[(NodeId, Node)], by: Input, through_noise: bool) -> FxHashMap<NodeId, Scalar> {
    let mut rates: FxHashMap<NodeId, Scalar> = FxHashMap::default();
    if nodes.iter().all(|(_, node)| node.op != Op::Input(by)) {
        return rates;
    }
    let loops = fresh_loops(nodes);
    // The copy of each node that depends on a loop, and the rates again by their copies.
    let mut copies: FxHashMap<NodeId, NodeId> = FxHashMap::default();
    let mut copied_rates: FxHashMap<NodeId, Scalar> = FxHashMap::default();
    for (id, original) in nodes {
        let node = original.map_args(|arg| copies.get(&arg).copied().unwrap_or(arg));
        let known = |arg: NodeId| rates.get(&arg).or(copied_rates.get(&arg)).copied();
        let (copy, rate) = match node.op {
            Op::Input(input) => (*id, (input == by).then_some(Scalar::ONE)),
            Op::Carried(old, slot) => match loops.get(&old) {
                Some(&(new, count)) => {
                    let carried = |slot: u32| Scalar::recorded(Op::Carried(new, slot), &[]);
                    (carried(slot).node(), Some(carried(count + slot)))
                }
                None => (*id, None),
            },
            Op::Loop(old) => {
                let (goes_on, firsts, nexts) = node.loop_parts();
                let mut args = vec![goes_on];
                for values in [firsts, nexts] {
                    args.extend(values);
                    args.extend(
                        values
                            .iter()
                            .map(|&value| known(value).unwrap_or(Scalar::ZERO).node()),
                    );
                }
                (
                    recorder::add(Node::new(Op::Loop(loops[&old].0), args)),
                    None,
                )
            }
            Op::LoopResult(slot) => {
                let whole = node.args()[0];
                let count = recorder::with_graph(|graph| graph[whole].args().len() as u32 / 4);
                (
                    recorder::add(node.clone()),
                    Some(Scalar::recorded(
                        Op::LoopResult(count + slot),
                        &[Scalar::Field(whole)],
                    )),
                )
            }
            _ => {
                let copy = if node == *original {
                    *id
                } else {
                    recorder::add(node.clone())
                };
                let is_level =
                    !through_noise && matches!(node.op, Op::Noise(_) | Op::Slope(_) | Op::Read(..));
                (
                    copy,
                    if is_level {
                        None
                    } else {
                        chain(copy, &node, known)
                    },
                )
            }
        };
        rates.extend(rate.map(|rate| (*id, rate)));
        if copy != *id {
            copies.insert(*id, copy);
            copied_rates.extend(rate.map(|rate| (copy, rate)));
        }
    }
    rates
}

fn chain(id: NodeId, node: &Node, rate_of: impl Fn(NodeId) -> Rate) -> Rate {
    let result = Scalar::Field(id);
    let arg = |index: usize| Scalar::Field(node.args()[index]);
    let rate = |index: usize| rate_of(node.args()[index]);
    match node.op {
        Op::Constant(_)
        | Op::Input(_)
        | Op::Carried(..)
        | Op::Loop(_)
        | Op::LoopResult(_)
        | Op::CellSize(_) => None,
        Op::Read(buffer, _) => (0..2)
            .map(|axis| Some(rate(axis)? * across_cells(node, buffer, axis)))
            .fold(None, sum),
        Op::Unary(op) => unary(op, arg(0), rate(0)?, result),
        Op::Binary(op) => binary(op, [arg(0), arg(1)], [rate(0), rate(1)], result),
        Op::Select => choose(|| arg(0), rate(1), rate(2)),
        Op::Noise(Lookup {
            kernel: Kernel::Random | Kernel::Cells(Feature::Id | Feature::Point(_), _),
            ..
        }) => None,
        Op::Noise(lookup) => (0..lookup.axes)
            .map(|axis| Some(rate(axis.into())? * slope(result, axis)))
            .fold(None, sum),
        Op::Slope(axis) => {
            let noise = recorder::with_graph(|graph| graph[node.args()[0]].clone());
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
        Unary::Floor | Unary::Not => return None,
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
        Binary::Less | Binary::LessOrEqual | Binary::Equal | Binary::And | Binary::Or => None,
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

/// A buffer's slope is taken from a cell on either side, as that of the blend itself would jump at each cell.
fn across_cells(read: &Node, buffer: BufferId, axis: usize) -> Scalar {
    let cell = Scalar::recorded(Op::CellSize(buffer), &[]);
    let value_at = |offset: Scalar| {
        let mut place = [0, 1].map(|axis| Scalar::Field(read.args()[axis]));
        place[axis] = place[axis] + offset;
        Scalar::recorded(read.op, &place)
    };
    (value_at(cell) - value_at(-cell)) / (cell + cell)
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
