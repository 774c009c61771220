//! Antialiasing: noise that is finer than a sample fades to its mean.
//!
//! A *footprint* is the width that one sample covers.

use rustc_hash::FxHashMap;

use crate::field::{
    Input, Node, Op, Scalar, Vector, depends_on_loop, pixel_steps, rebuild, rough_derivatives,
    substitute,
};

/// This stands for the footprint until the field is sampled.
const FOOTPRINT: Input = Input::Placeholder(u8::MAX);

/// The footprint of a sample in the units of `position`.
pub fn footprint_of(position: Vector) -> Scalar {
    let [across, up] = pixel_steps(position).map(Vector::length);
    // Going by the longer side alone would blur ground that is seen edge on.
    0.5 * (across + up) / Input::Samples
}

/// How much of a noise survives at some footprint.
#[derive(Clone, Copy)]
pub struct Fade {
    is_visible: Scalar,
    weight: Scalar,
}

impl Fade {
    /// `cells` is the footprint, in cells of the noise's lattice.
    pub fn new(cells: Scalar) -> Self {
        // The curve approximates what is left of gradient noise after averaging over a sample.
        Self {
            is_visible: cells.less(1.55),
            weight: 1.0 - cells.smoothstep(0.15.into(), 1.55.into()),
        }
    }

    /// Fades `value` towards `mean`. Where it has faded out, `value` is not computed.
    pub fn towards(self, mean: impl Into<Scalar>, value: Scalar) -> Scalar {
        let mean = mean.into();
        let faded = if mean == Scalar::ZERO {
            value * self.weight
        } else {
            (value - mean) * self.weight + mean
        };
        self.is_visible.select(faded, mean)
    }
}

/// A field in which each lookup fades to its mean as it gets finer than a footprint.
#[derive(Clone, Copy)]
pub struct BandLimited(Scalar);

impl BandLimited {
    pub fn new(field: Scalar) -> Self {
        let mut fades: FxHashMap<Node, Option<(Fade, f64)>> = FxHashMap::default();
        let faded = rebuild(field.into(), |visit| {
            let Op::Noise(lookup) = visit.lookup.op else {
                return None;
            };
            let fade_of_lookup = || {
                let coordinates = lookup.split(visit.lookup.args()).0.iter();
                let position: Vec<Scalar> = coordinates.copied().map(Scalar::Field).collect();
                // A value that a loop carries has no derivative outside the loop.
                if depends_on_loop(&position) {
                    return None;
                }
                let slopes = rough_derivatives(&position, Input::X);
                let cells = Vector::from_fn(slopes.len(), |axis| slopes[axis]).length() * FOOTPRINT;
                Some((Fade::new(cells), lookup.mean()?))
            };
            let (fade, mean) = (*fades
                .entry(visit.lookup.clone())
                .or_insert_with(fade_of_lookup))?;
            // A node that is not the lookup itself is one of its slopes, whose mean is zero.
            let is_value = visit.original == visit.lookup;
            Some(fade.towards(if is_value { mean } else { 0.0 }, visit.copy))
        });
        Self(faded[0])
    }

    pub fn at(self, position: Vector, footprint: Scalar) -> Scalar {
        let replacements = [
            (Input::X, position[0]),
            (Input::Y, position[1]),
            (FOOTPRINT, footprint),
            (Input::PixelStep(0, 0), footprint),
            (Input::PixelStep(1, 1), footprint),
            (Input::PixelStep(0, 1), Scalar::ZERO),
            (Input::PixelStep(1, 0), Scalar::ZERO),
        ];
        substitute(self.0.into(), &replacements)[0]
    }
}
