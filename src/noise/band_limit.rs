//! Leaving out the noise that is too fine to be seen.

use rustc_hash::FxHashMap;

use crate::field::{
    Input, Node, Op, Scalar, Vector, is_in_loop, rebuild, rough_derivatives, stride_after,
    substitute,
};

/// Stands for the footprint until the field is sampled.
const FOOTPRINT: Input = Input::Probe(u8::MAX);

/// The lattice cells that one sample spans, where `place` is looked up.
pub fn footprint_of(place: Vector) -> Scalar {
    let [across, up] = stride_after(place).map(Vector::length);
    // Going by the longer side alone would blur ground that is seen edge on.
    0.5 * (across + up) / Input::Samples
}

/// What is left of something that is too fine to be seen whole.
#[derive(Clone, Copy)]
pub struct Fading {
    is_seen: Scalar,
    weight: Scalar,
}

impl Fading {
    /// One sample spans `cells` of its lattice.
    pub fn new(cells: Scalar) -> Self {
        // This follows what averaging over a sample leaves of gradient noise.
        Self {
            is_seen: cells.less(1.55),
            weight: 1.0 - cells.smoothstep(0.15.into(), 1.55.into()),
        }
    }

    /// Where nothing is left, `value` is not computed.
    pub fn towards(self, mean: impl Into<Scalar>, value: Scalar) -> Scalar {
        let mean = mean.into();
        self.is_seen.select(
            if mean == Scalar::ZERO {
                value * self.weight
            } else {
                (value - mean) * self.weight + mean
            },
            mean,
        )
    }
}

/// A field in which each lookup fades to its mean as it gets finer than a footprint.
#[derive(Clone, Copy)]
pub struct BandLimited(Scalar);

impl BandLimited {
    pub fn new(field: Scalar) -> Self {
        let mut weights: FxHashMap<Node, Option<(Fading, f64)>> = FxHashMap::default();
        let faded = rebuild(field.into(), |visit| {
            let Op::Noise(lookup) = visit.lookup.op else {
                return None;
            };
            let weigh = || {
                let place: Vec<Scalar> = lookup
                    .split(visit.lookup.args())
                    .0
                    .iter()
                    .copied()
                    .map(Scalar::Field)
                    .collect();
                // What a loop carries has no rate that could be read outside it.
                if is_in_loop(visit.lookup.args()) {
                    return None;
                }
                let rates = rough_derivatives(&place, Input::X);
                let cells = Vector::from_fn(rates.len(), |axis| rates[axis]).length() * FOOTPRINT;
                Some((Fading::new(cells), lookup.mean()?))
            };
            let (fading, mean) = (*weights.entry(visit.lookup.clone()).or_insert_with(weigh))?;
            Some(fading.towards(
                if visit.original == visit.lookup {
                    mean
                } else {
                    0.0
                },
                visit.copy,
            ))
        });
        Self(faded[0])
    }

    pub fn at(self, place: Vector, footprint: Scalar) -> Scalar {
        let strides = [(0, 0), (1, 1), (0, 1), (1, 0)].map(|(axis, along)| {
            (
                Input::Stride(axis, along),
                if axis == along {
                    footprint
                } else {
                    Scalar::ZERO
                },
            )
        });
        substitute(
            self.0.into(),
            &[
                &[
                    (Input::X, place[0]),
                    (Input::Y, place[1]),
                    (FOOTPRINT, footprint),
                ][..],
                &strides,
            ]
            .concat(),
        )[0]
    }
}
