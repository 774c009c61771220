//! Leaving out the noise that is too fine to be seen.

use rustc_hash::FxHashMap;

use crate::field::basis::Kernel;
use crate::field::{
    Input, Lookup, Node, Op, Scalar, Vector, rebuild, rough_derivatives, substitute,
};

/// Stands for the footprint until the field is sampled.
const FOOTPRINT: Input = Input::Probe(u8::MAX);

/// How much of a lookup is left, where one sample spans `cells` of its lattice.
pub fn visibility(cells: Scalar) -> Scalar {
    1.0 - cells.smoothstep(0.5.into(), 1.5.into())
}

/// The average of a lookup over all positions.
pub fn mean(lookup: Lookup) -> f64 {
    match lookup.kernel {
        Kernel::Value | Kernel::SmoothValue | Kernel::Random => 0.5,
        Kernel::Perlin | Kernel::TurnedPerlin | Kernel::Simplex => 0.0,
        Kernel::Cellular if lookup.axes == 2 => 0.43,
        Kernel::Cellular => 0.52,
    }
}

/// A field in which each lookup fades to its mean as it gets finer than a footprint.
#[derive(Clone, Copy)]
pub struct BandLimited(Scalar);

impl BandLimited {
    pub fn new(field: Scalar) -> Self {
        let mut weights: FxHashMap<Node, Option<(Scalar, Scalar)>> = FxHashMap::default();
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
                if lookup.kernel == Kernel::Random || crate::field::is_in_loop(&place) {
                    return None;
                }
                let rates = rough_derivatives(&place, Input::X);
                let cells = Vector::from_fn(rates.len(), |axis| rates[axis]).length() * FOOTPRINT;
                Some((cells.less(1.5), visibility(cells)))
            };
            let (is_seen, weight) = (*weights.entry(visit.lookup.clone()).or_insert_with(weigh))?;
            Some(match visit.original.op {
                Op::Noise(_) => is_seen.select(
                    (visit.copy - mean(lookup)) * weight + mean(lookup),
                    mean(lookup),
                ),
                _ => is_seen.select(visit.copy * weight, 0.0),
            })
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
