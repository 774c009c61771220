//! One of a shader's samplers, and the texture that it is bound to.

use crate::field::{Edge, Filter, Sampling, Scalar, Vector};
use crate::glsl::problem::Problem;
use crate::glsl::types::Type;
use crate::images::VOLUME_SIDE;

pub struct Sampler {
    pub name: String,
    pub ty: Type,
    pub binding: Option<Binding>,
    /// Whether nothing was asked for. Shaders tell that by a resolution of 0.
    pub is_unset: bool,
    /// This is given where the sampler is first read.
    pub warning: Option<Problem>,
}

#[derive(Clone, Copy)]
pub struct Binding {
    pub sampling: Sampling,
    pub channels: usize,
    /// The width and the height in texels.
    pub size: Vector,
    pub has_mips: bool,
    pub is_upright: bool,
}

impl Sampler {
    /// The width, the height and the depth in texels. It is one texel if it has no image.
    pub fn size(&self) -> Vector {
        match self.binding {
            None => [1.0; 3].into(),
            Some(_) if self.ty == Type::Sampler("sampler3D") => [VOLUME_SIDE as f64; 3].into(),
            Some(Binding { size, .. }) => [size[0], size[1], Scalar::ONE].into(),
        }
    }
}

impl Binding {
    pub(super) fn read(self, position: Vector, level: Scalar) -> Vector {
        let mut coordinates = vec![position[0], position[1]];
        if level.as_constant().is_none_or(|level| level > 0.0) {
            coordinates.push(level);
        }
        let texel = self.sampling.read(self.channels, &coordinates);
        Vector::from_fn(4, |channel| match channel {
            3 if self.channels < 4 => Scalar::ONE,
            _ => texel.part(channel),
        })
    }

    /// `texel` counts from 0 to the volume's side on each axis. [`VOLUME_SIDE`] gives the layout.
    pub(super) fn read_volume(mut self, mut texel: Vector) -> Vector {
        let side = VOLUME_SIDE as f64;
        if self.sampling.filter != Filter::Linear {
            texel = texel.map(Scalar::floor) + 0.5;
        }
        if self.sampling.edge == Edge::Clamp {
            texel = texel.map(|it| it.clamp(0.5, side - 0.5));
        }
        (self.sampling.filter, self.sampling.edge) = (Filter::Linear, Edge::Wrap);
        let (row, depth) = (texel[1].modulo(side.into()) + 1.0, texel[2] - 0.5);
        let slice = |slice: Scalar| {
            let y = (slice * (side + 2.0) + row) / (side * (side + 2.0));
            self.read([texel[0] / side, y].into(), Scalar::ZERO)
        };
        let [near, far] = [0.0, 1.0].map(|next| slice((depth.floor() + next).modulo(side.into())));
        near.mix(far, depth.fract())
    }
}
