//! An image as a field.

use super::band_limit::footprint_of;
use super::pass::centre;
use crate::field::{Filter, Input, Sampling, Scalar, Unary, Vector, mip_level};
use crate::picture::Planes;

/// Where an image lies.
#[derive(Clone, Copy)]
pub enum Fit {
    /// It is 1 high, with square pixels and its lower left corner at the origin.
    Height,
    /// It is centred, with square pixels, and just covers the picture.
    Cover,
    /// Its corners are the picture's.
    Stretch,
}

pub fn image(sampling: Sampling, texels: &Planes, fit: Fit) -> Vector {
    let (own_size, aspect) = (
        Vector::from([texels.size.aspect(), 1.0]),
        Scalar::from(Input::Aspect),
    );
    let uv = match fit {
        Fit::Height => Vector::pos() / own_size,
        Fit::Cover => {
            (Vector::pos() - centre()) / (own_size * (aspect / own_size[0]).max(1.0)) + 0.5
        }
        Fit::Stretch => Vector::pos() / [aspect, Scalar::ONE],
    };
    let mut coordinates = uv.to_vec();
    if sampling.filter == Filter::Linear {
        let in_texels = uv * [texels.size.width as f64, texels.size.height as f64];
        let level = footprint_of(in_texels).unary(Unary::Log2);
        coordinates.push(mip_level(level));
    }
    sampling.read(texels.planes.len(), &coordinates)
}
