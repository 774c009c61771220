//! The functions that read a sampler.

use super::arithmetic::{convert, max, vector};
use super::call::{Call, returns};
use super::sampler::{Binding, Sampler};
use crate::field::{Filter, IntegerOp, Scalar, Unary, Vector, mip_level};
use crate::glsl::types::{Basic, Type, Value};
use crate::images::VOLUME_SIDE;

/// OpenGL gives this for a sampler that has no image.
const BLACK: [f64; 4] = [0.0, 0.0, 0.0, 1.0];
/// Shaders give a bias such as −100 to get the finest level. From this one on, they always do.
const FINEST_BIAS: f64 = -16.0;

/// What follows the sampler and the position in a call. The types tell the arguments apart.
#[derive(Default)]
struct Extras {
    /// A level or a bias.
    number: Option<Scalar>,
    gradients: Vec<Vector>,
    offset: Option<Vector>,
}

fn extras(call: &Call) -> Extras {
    let mut extras = Extras::default();
    for (index, argument) in call.arguments.iter().enumerate().skip(2) {
        let floats = vector(argument).map(|it| convert(it, call.basic(index), Basic::Float));
        match (argument.len(), call.basic(index)) {
            (1, _) => extras.number = Some(floats[0]),
            (_, Basic::Float) => extras.gradients.push(floats),
            _ => extras.offset = Some(floats),
        }
    }
    extras
}

/// Reads at a level that is worked out from the gradients, which are estimated unless they are given.
pub fn sample(call: &Call) -> Value {
    sample_at(call, |binding, position, extras| {
        let bias = extras.number.unwrap_or(Scalar::ZERO);
        if bias.as_constant().is_some_and(|bias| bias <= FINEST_BIAS) {
            return Scalar::ZERO;
        }
        let steps = match extras.gradients[..] {
            [across, up] => [across, up],
            _ => call.context.pixel_steps(position),
        };
        let [across, up] = steps.map(|step| (step * binding.size).dot(step * binding.size));
        mip_level(0.5 * across.max(up).unary(Unary::Log2) + bias)
    })
}

pub fn sample_level(call: &Call) -> Value {
    sample_at(call, |_, _, extras| extras.number.unwrap_or(Scalar::ZERO))
}

fn sample_at(call: &Call, level_of: impl Fn(Binding, Vector, &Extras) -> Scalar) -> Value {
    let Some(binding) = call.read_sampler() else {
        return returns(BLACK);
    };
    let (given, extras) = (vector(&call.arguments[1]), extras(call));
    if is_volume(call) {
        return returns(binding.read_volume(given * VOLUME_SIDE as f64));
    }
    let mut position = Vector::from([given[0], given[1]]);
    // Only the projective functions take more than two coordinates for an image.
    if let [_, _, .., divisor] = given[..] {
        position = position / divisor;
    }
    let mut level = Scalar::ZERO;
    if binding.has_mips {
        level = level_of(binding, position, &extras);
    }
    if let Some(offset) = extras.offset {
        position = position + offset * level.max(0.0).floor().unary(Unary::Exp2) / binding.size;
    }
    if !binding.is_upright {
        position[1] = 1.0 - position[1];
    }
    returns(binding.read(position, level))
}

pub fn fetch(call: &Call) -> Value {
    let Some(mut binding) = call.read_sampler() else {
        return returns(BLACK);
    };
    let extras = extras(call);
    let given = vector(&call.arguments[1]).map(|it| convert(it, Basic::Int, Basic::Float));
    let mut texel = extras.offset.map_or(given, |offset| given + offset);
    binding.sampling.filter = Filter::Exact;
    if is_volume(call) {
        return returns(binding.read_volume(texel));
    }
    if !binding.is_upright {
        let height = side_at(binding.size[1], call.arguments[2][0]);
        texel[1] = convert(height, Basic::Int, Basic::Float) - 1.0 - texel[1];
    }
    returns(binding.read(texel, extras.number.unwrap_or(Scalar::ZERO)))
}

pub fn size(call: &Call) -> Value {
    let sampler = call.context.sampler_at(call.arguments[0][0]);
    let size = sampler.map_or([1.0; 3].into(), Sampler::size);
    let sides = &size[..call.signature.result.len()];
    sides
        .iter()
        .map(|&side| side_at(side, call.arguments[1][0]))
        .collect()
}

/// The level and the result are integers.
fn side_at(side: Scalar, level: Scalar) -> Scalar {
    let halved =
        convert(side, Basic::Float, Basic::Int).integer(IntegerOp::SignedShiftRight, level);
    max(Basic::Int, halved, Scalar::Integer(1))
}

fn is_volume(call: &Call) -> bool {
    call.signature.parameters[0].1 == Type::Sampler("sampler3D")
}
