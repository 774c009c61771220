//! Scales a field of any range and frequency to make plausible terrain.

use std::f64::consts::FRAC_PI_2;

use crate::field::{Inputs, Reference, Scalar, Vector, program_of};
use crate::noise::band_limit::BandLimited;

/// The average steepness that the ground is given.
const STEEPNESS: f64 = 0.62;
/// A slope is measured between two points this far apart, in the field's units.
const SLOPE_STEP: f32 = 0.04;
/// The field is measured over a square with this side.
const MEASURED_SIDE: f32 = 24.0;

#[derive(Clone, Copy)]
pub struct Terrain {
    field: BandLimited,
    low: f64,
    span: f64,
    /// The number of the field's units in one unit of the world.
    pub scale: Scalar,
}

impl Terrain {
    /// Rays ignore any terrain above this height.
    pub const TOP: f64 = 1.25;

    /// The scale is measured on `at_start`, which is the field before any buffer has stepped.
    /// A greater `height` makes the terrain steeper.
    pub fn new(field: Scalar, at_start: Scalar, height: Scalar) -> Self {
        let (low, span, slope) = measure(at_start);
        let scale = (STEEPNESS * span / slope).clamp(1e-3, 4.0) * height.max(1e-3);
        Self {
            field: BandLimited::new(field),
            low,
            span,
            scale,
        }
    }

    /// Detail that is finer than `footprint` is left out.
    pub fn height(self, position: Vector, footprint: Scalar) -> Scalar {
        (self.field.at(position * self.scale, footprint * self.scale) - self.low)
            * (1.0 / self.span)
    }
}

/// The least value, the span from there to the greatest, and the mean slope, at time 0.
fn measure(field: Scalar) -> (f64, f64, f64) {
    let program = program_of(&[field.node()]);
    // This runs at every edit, and cannot be interrupted.
    let count = if program.graph.has_loops() {
        12
    } else {
        (200_000 / program.graph.len()).clamp(12, 112)
    };
    let mut reference = Reference::new(&program, Inputs::at(0.0));
    let (mut low, mut high, mut slopes) = (f64::INFINITY, f64::NEG_INFINITY, Vec::new());
    for index in 0..count {
        // Steps of the plastic number's powers cover a square evenly.
        let [x, y] = [0.754_877_7, 0.569_840_3]
            .map(|step| ((index as f32 * step).fract() - 0.5) * MEASURED_SIDE);
        let (sin, cos) = (index as f32).sin_cos();
        let [here, near] = [[x, y], [x + SLOPE_STEP * cos, y + SLOPE_STEP * sin]]
            .map(|position| f64::from(reference.at(position)[0]));
        if here.is_finite() && near.is_finite() {
            (low, high) = (low.min(here), high.max(here));
            slopes.push((near - here).abs() / f64::from(SLOPE_STEP));
        }
    }
    if high <= low {
        // Flat ground lies between the sea and the snow.
        return (if slopes.is_empty() { 0.0 } else { low } - 0.3, 1.0, 1.0);
    }
    // A slope in a random direction averages 2/π of the steepest.
    let slope = FRAC_PI_2 * slopes.iter().sum::<f64>() / slopes.len() as f64;
    (low, high - low, slope)
}
