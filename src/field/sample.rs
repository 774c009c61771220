//! Reading a texture as a field.

use std::sync::Arc;

use super::{
    BufferId, Input, Op, Sampling, Scalar, TextureId, Vector, rebuild, recorder, substitute,
};
use crate::picture::Mipmap;

const MAX_IMAGE_BYTES: usize = 2 << 30;

#[derive(Debug, thiserror::Error)]
#[error("the scene passed the limit of 32 images, or of 2 GiB for all of them")]
pub struct TooManyImages;

impl TextureId {
    /// Gives an image to the graph that is being recorded, or finds it there.
    pub fn of_image(image: &Arc<Mipmap>) -> Result<Self, TooManyImages> {
        recorder::with_graph(|graph| {
            let known = graph.images.iter().position(|it| Arc::ptr_eq(it, image));
            let index = known.unwrap_or(graph.images.len());
            if known.is_none() {
                let bytes: usize = graph.images.iter().map(|it| it.bytes()).sum();
                if index == Self::MAX_IMAGES || bytes + image.bytes() > MAX_IMAGE_BYTES {
                    return Err(TooManyImages);
                }
                graph.images.push(image.clone());
            }
            Ok(Self::Image(index as u8))
        })
    }
}

impl Sampling {
    /// `coordinates` are an x, a y and, unless it is 0, a mip level.
    pub fn read(self, channels: usize, coordinates: &[Scalar]) -> Vector {
        // The channels share their constants, so that an engine finds their texels only once.
        let nodes = coordinates.iter().map(|it| Scalar::Field(it.node()));
        let coordinates: Vec<Scalar> = nodes.collect();
        Vector::from_fn(channels, |channel| {
            Scalar::recorded(Op::Sample(self, channel as u8), &coordinates)
        })
    }
}

/// Takes a level that was worked out from a footprint. An image that is drawn at its own size must
/// give its own values, though rounding has that level a little above 0.
pub fn mip_level(estimate: Scalar) -> Scalar {
    estimate.less(1e-3).select(0.0, estimate)
}

/// Replaces each read of a buffer's channel with the field that `replacement` gives for it, taken
/// at the position of the read.
pub fn without_reads(field: Vector, replacement: impl Fn(BufferId, usize) -> Scalar) -> Vector {
    rebuild(field, |visit| {
        let Op::Sample(Sampling { texture, .. }, channel) = visit.original.op else {
            return None;
        };
        let TextureId::Buffer(buffer) = texture else {
            return None;
        };
        let position = visit.copy.arguments();
        let moved = [(Input::X, position[0]), (Input::Y, position[1])];
        Some(substitute(replacement(buffer, channel.into()).into(), &moved)[0])
    })
}
