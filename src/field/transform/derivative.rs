//! Forward-mode automatic differentiation: the chain rule, applied to each node in order.

use std::f64::consts::LN_2;

use rustc_hash::FxHashMap;

use super::substitute::fresh_loops;
use crate::field::basis::{Feature, Kernel};
use crate::field::{
    Binary, Filter, Input, Lookup, LoopOperands, Node, NodeId, Op, Scalar, TextureId, Type, Unary,
    Vector, recorder,
};
use crate::picture::Mipmap;

/// Half the width of a central difference, in lattice cells.
const STEP: f64 = 1.0 / 128.0;

/// A node's derivative, which forward mode calls its tangent. `None` is a zero that is known from the shape alone, and adds no nodes.
type Tangent = Option<Scalar>;

/// The derivative of `field` by a coordinate of the position, or by a placeholder.
pub fn derivative(field: Scalar, by: Input) -> Scalar {
    let nodes = Scalar::varying_nodes(&[field]);
    if !matches!(by, Input::Placeholder(_)) {
        recorder::assume_uniform(&nodes);
    }
    tangent_of(&tangents(&nodes, by, true), field)
}

/// The derivatives of many fields at once, with the noise in them taken to be flat.
pub fn rough_derivatives(fields: &[Scalar], by: Input) -> Vec<Scalar> {
    let tangents = tangents(&Scalar::varying_nodes(fields), by, false);
    fields
        .iter()
        .map(|&field| tangent_of(&tangents, field))
        .collect()
}

/// How much `field` changes from one pixel to the next: across, and up.
pub fn screen_derivatives(field: Scalar) -> [Scalar; 2] {
    along_pixel_steps([Input::X, Input::Y].map(|axis| derivative(field, axis)))
}

/// The same for each part of a position. Inside a loop, what the loop carries is taken to be the
/// same for neighbouring pixels, which is near enough for the size of a footprint.
pub fn pixel_steps(position: Vector) -> [Vector; 2] {
    let nodes = Scalar::varying_nodes(&position);
    let tangents = [Input::X, Input::Y].map(|axis| tangents(&nodes, axis, true));
    [0, 1].map(|along| {
        position.map(|part| {
            along_pixel_steps(
                tangents
                    .each_ref()
                    .map(|tangents| tangent_of(tangents, part)),
            )[along]
        })
    })
}

fn along_pixel_steps([by_x, by_y]: [Scalar; 2]) -> [Scalar; 2] {
    [0, 1].map(|along| by_x * Input::PixelStep(0, along) + by_y * Input::PixelStep(1, along))
}

fn tangent_of(tangents: &FxHashMap<NodeId, Scalar>, field: Scalar) -> Scalar {
    field
        .as_field()
        .and_then(|id| tangents.get(&id).copied())
        .unwrap_or(Scalar::ZERO)
}

/// The derivative of each node. A loop is copied to one that carries each value's derivative beside it.
fn tangents(nodes: &[(NodeId, Node)], by: Input, through_noise: bool) -> FxHashMap<NodeId, Scalar> {
    let mut tangents: FxHashMap<NodeId, Scalar> = FxHashMap::default();
    if nodes.iter().all(|(_, node)| node.op != Op::Input(by)) {
        return tangents;
    }
    let loops = fresh_loops(nodes);
    // The copy of each node that depends on a loop, and the tangents again by their copies.
    let mut copies: FxHashMap<NodeId, NodeId> = FxHashMap::default();
    let mut copied_tangents: FxHashMap<NodeId, Scalar> = FxHashMap::default();
    for (id, original) in nodes {
        let node = original.map_args(|arg| copies.get(&arg).copied().unwrap_or(arg));
        let known = |arg: NodeId| tangents.get(&arg).or(copied_tangents.get(&arg)).copied();
        let (copy, tangent) = match node.op {
            Op::Input(input) => (*id, (input == by).then_some(Scalar::ONE)),
            Op::Carried(old, slot, of) => match loops.get(&old) {
                Some(&(new, count)) => {
                    let carried = |slot, of| Scalar::recorded(Op::Carried(new, slot, of), &[]);
                    (
                        carried(slot, of).node(),
                        Some(carried(count + slot, Type::Float)),
                    )
                }
                None => (*id, None),
            },
            Op::Loop(old) => {
                let LoopOperands {
                    condition,
                    initial,
                    next,
                } = node.loop_operands();
                let mut args = vec![condition];
                for values in [initial, next] {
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
                let loop_node = node.args()[0];
                let count = recorder::with_graph(|graph| graph[loop_node].args().len() as u32 / 4);
                (
                    recorder::add(node.clone()),
                    Some(Scalar::recorded(
                        Op::LoopResult(count + slot),
                        &[Scalar::Field(loop_node)],
                    )),
                )
            }
            _ => {
                let copy = if node == *original {
                    *id
                } else {
                    recorder::add(node.clone())
                };
                let is_flat = !through_noise
                    && matches!(node.op, Op::Noise(_) | Op::Gradient(_) | Op::Sample(..));
                (
                    copy,
                    if is_flat {
                        None
                    } else {
                        chain_rule(copy, &node, known)
                    },
                )
            }
        };
        tangents.extend(tangent.map(|tangent| (*id, tangent)));
        if copy != *id {
            copies.insert(*id, copy);
            copied_tangents.extend(tangent.map(|tangent| (copy, tangent)));
        }
    }
    tangents
}

pub(super) fn chain_rule(id: NodeId, node: &Node, known: impl Fn(NodeId) -> Tangent) -> Tangent {
    let result = Scalar::Field(id);
    let arg = |index: usize| Scalar::Field(node.args()[index]);
    let tangent = |index: usize| known(node.args()[index]);
    match node.op {
        Op::Constant(_)
        | Op::Input(_)
        | Op::Integer(_)
        | Op::Convert(_)
        | Op::Carried(..)
        | Op::Loop(_)
        | Op::LoopResult(_)
        | Op::Table
        | Op::TexelSize(..) => None,
        Op::Sample(sampling, _) if sampling.filter == Filter::Exact => None,
        Op::Sample(sampling, _) => (0..2)
            .map(|axis| Some(tangent(axis)? * texture_derivative(node, sampling.texture, axis)))
            .fold(None, sum),
        Op::Unary(op) => unary(op, arg(0), tangent(0)?, result),
        Op::Binary(op) => binary(op, [arg(0), arg(1)], [tangent(0), tangent(1)], result),
        Op::Select => select(|| arg(0), tangent(1), tangent(2)),
        Op::Noise(Lookup {
            kernel: Kernel::Random | Kernel::Cells(Feature::Id | Feature::Point(_), _),
            ..
        }) => None,
        Op::Noise(lookup) => (0..lookup.axes)
            .map(|axis| Some(tangent(axis.into())? * noise_derivative(result, axis)))
            .fold(None, sum),
        Op::Gradient(axis) => {
            let noise = recorder::with_graph(|graph| graph[node.args()[0]].clone());
            let Op::Noise(lookup) = noise.op else {
                return None;
            };
            (0..usize::from(lookup.axes))
                .map(|along| {
                    Some(known(noise.args()[along])? * second_derivative(&noise, axis, along))
                })
                .fold(None, sum)
        }
    }
}

fn unary(op: Unary, a: Scalar, da: Scalar, result: Scalar) -> Tangent {
    Some(match op {
        Unary::Floor | Unary::RoundEven | Unary::Not => return None,
        Unary::Neg => -da,
        Unary::Abs => a.sign() * da,
        // Without the guard, the gradient of `length(pos)` would be NaN at the origin.
        Unary::Sqrt => result.equal(0.0).select(0.0, 0.5 * da / result),
        Unary::Sin | Unary::FineSin => a.cos() * da,
        Unary::Cos | Unary::FineCos => -a.sin() * da,
        Unary::Exp => result * da,
        Unary::Log => da / a,
        Unary::Exp2 => result * LN_2 * da,
        Unary::Log2 => da / (a * LN_2),
        Unary::ToSingle => da,
    })
}

fn binary(op: Binary, [a, b]: [Scalar; 2], [da, db]: [Tangent; 2], result: Scalar) -> Tangent {
    match op {
        Binary::Add => sum(da, db),
        Binary::Sub => sum(da, db.map(|db| -db)),
        Binary::Mul => sum(da.map(|da| da * b), db.map(|db| db * a)),
        Binary::Div => sum(da, db.map(|db| -db * result)).map(|top| top / b),
        Binary::Min | Binary::Max => select(|| result.equal(a), da, db),
        // The guards keep a base clamped to zero from giving 0 × ∞.
        Binary::Pow => sum(
            da.map(|da| da.equal(0.0).select(0.0, da * b * a.pow(b - 1.0))),
            db.map(|db| result.equal(0.0).select(0.0, db * result * a.log())),
        ),
        Binary::Atan2 => {
            sum(da.map(|da| da * b), db.map(|db| -db * a)).map(|top| top / (a * a + b * b))
        }
        Binary::Less | Binary::LessOrEqual | Binary::Equal | Binary::And | Binary::Or => None,
        Binary::Snap => da,
    }
}

fn sum(a: Tangent, b: Tangent) -> Tangent {
    a.into_iter().chain(b).reduce(|a, b| a + b)
}

fn select(condition: impl FnOnce() -> Scalar, a: Tangent, b: Tangent) -> Tangent {
    a.or(b)?;
    Some(condition().select(a.unwrap_or(Scalar::ZERO), b.unwrap_or(Scalar::ZERO)))
}

fn noise_derivative(noise: Scalar, axis: u8) -> Scalar {
    Scalar::recorded(Op::Gradient(axis), &[noise])
}

/// This is a central difference over two texels, as the bilinear blend's own derivative jumps at each.
fn texture_derivative(sample: &Node, texture: TextureId, axis: usize) -> Scalar {
    let coordinates: Vec<Scalar> = sample.args().iter().copied().map(Scalar::Field).collect();
    let mut texel = Scalar::recorded(Op::TexelSize(texture, axis as u8), &[]);
    if let Some(level) = coordinates.get(2) {
        texel = texel
            * level
                .clamp(0.0, Mipmap::MAX_LEVEL as f64)
                .unary(Unary::Exp2);
    }
    let value_at = |offset: Scalar| {
        let mut moved = coordinates.clone();
        moved[axis] = moved[axis] + offset;
        Scalar::recorded(sample.op, &moved)
    };
    (value_at(texel) - value_at(-texel)) / (texel + texel)
}

/// Kernels have no second derivative, so this is a central difference of the first.
fn second_derivative(noise: &Node, axis: u8, along: usize) -> Scalar {
    let position = Scalar::Field(noise.args()[along]);
    // Far from the origin the step widens, or it would be lost in rounding.
    let step = (position.abs() * f64::from(2.0 * f32::EPSILON)).max(STEP);
    let (before, after) = (position - step, position + step);
    let derivative_at = |position: Scalar| {
        let mut args: Vec<Scalar> = noise.args().iter().copied().map(Scalar::Field).collect();
        args[along] = position;
        noise_derivative(Scalar::recorded(noise.op, &args), axis)
    };
    (derivative_at(after) - derivative_at(before)) / (after - before)
}
