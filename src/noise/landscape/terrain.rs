//! Scales a field of any range and frequency to make plausible terrain.

use std::f64::consts::FRAC_PI_2;

use super::map::Map;
use crate::field::{Inputs, Reference, Scalar, Vector, program_of};
use crate::noise::band_limit::BandLimited;

/// The average steepness that the ground is given.
const STEEPNESS: f64 = 0.62;
/// A slope is measured between two points this far apart, in the field's units.
const SLOPE_STEP: f32 = 0.04;
/// An image's units say nothing of its detail, so its step is this, in the world's units.
const MAP_SLOPE_STEP: f64 = 0.08;
/// A field that has no image is measured over this square.
const MEASURED_AREA: Map = Map {
    centre: [0.0; 2],
    sides: [24.0; 2],
};
/// The speed of a flight over an image, in the world's units and at most in radians, each second.
const MAP_SPEED: f64 = 0.25;
const MAX_TURN_RATE: f64 = 0.06;

/// The camera flies round a circle, so that positions stay small and precise however long it lasts.
#[derive(Clone, Copy)]
pub struct Orbit {
    /// The centre lies to the left of this.
    pub start: [f64; 2],
    /// This is in the field's units.
    pub radius: f64,
    /// This is in radians a second.
    pub rate: f64,
}

const WIDE_ORBIT: Orbit = Orbit {
    start: [0.0; 2],
    radius: 40.0,
    rate: 0.11 / 40.0,
};

#[derive(Clone, Copy)]
pub struct Terrain {
    field: BandLimited,
    low: f64,
    span: f64,
    /// The number of the field's units in one unit of the world.
    pub scale: Scalar,
    pub orbit: Orbit,
}

impl Terrain {
    /// Rays ignore any terrain above this height.
    pub const TOP: f64 = 1.25;

    /// The scale is measured on `at_start`, which is the field before any buffer has stepped.
    /// A greater `height` makes the terrain steeper.
    pub fn new(field: Scalar, at_start: Scalar, height: Scalar) -> Self {
        let (Relief { low, span, scale }, orbit) = match Map::of(at_start) {
            Some(map) => fit_to_map(at_start, map),
            None => (
                measure(at_start, MEASURED_AREA, SLOPE_STEP, 112),
                WIDE_ORBIT,
            ),
        };
        Self {
            field: BandLimited::new(field),
            low,
            span,
            scale: scale * height.max(1e-3),
            orbit,
        }
    }

    /// Detail that is finer than `footprint` is left out.
    pub fn height(self, position: Vector, footprint: Scalar) -> Scalar {
        (self.field.at(position * self.scale, footprint * self.scale) - self.low)
            * (1.0 / self.span)
    }
}

/// A field's least value, the span from there to its greatest, and the scale that suits its slopes.
struct Relief {
    low: f64,
    span: f64,
    scale: f64,
}

fn fit_to_map(field: Scalar, map: Map) -> (Relief, Orbit) {
    let side = map.shorter_side();
    // The scale depends on the step, and the step on the scale.
    let rough = measure(field, map, (side / 100.0) as f32, 256)
        .scale
        .min(side);
    // Real peaks are rare, and one that was missed would be cut off.
    let mut relief = measure(field, map, (MAP_SLOPE_STEP * rough) as f32, 2048);
    relief.scale = relief.scale.min(side);
    let radius = 0.3 * side;
    let orbit = Orbit {
        start: [map.centre[0] + radius, map.centre[1]],
        radius,
        rate: (MAP_SPEED * relief.scale / radius).min(MAX_TURN_RATE),
    };
    (relief, orbit)
}

/// Measures the field at time 0, at up to `points` positions in `area`.
fn measure(field: Scalar, area: Map, slope_step: f32, points: usize) -> Relief {
    let program = program_of(&[field.node()]);
    // This runs at every edit, and cannot be interrupted.
    let count = if program.graph.has_loops() {
        12
    } else {
        (200_000 / program.graph.len()).clamp(12, points)
    };
    let mut reference = Reference::new(&program, Inputs::at(0.0));
    let (mut low, mut high, mut slopes) = (f64::INFINITY, f64::NEG_INFINITY, Vec::new());
    for index in 0..count {
        // Steps of the plastic number's powers cover a square evenly.
        let [x, y] = [(0, 0.754_877_7), (1, 0.569_840_3)].map(|(axis, step)| {
            let fraction = (index as f32 * step).fract() - 0.5;
            fraction * area.sides[axis] as f32 + area.centre[axis] as f32
        });
        let (sin, cos) = (index as f32).sin_cos();
        let [here, near] = [[x, y], [x + slope_step * cos, y + slope_step * sin]]
            .map(|position| f64::from(reference.at(position)[0]));
        if here.is_finite() && near.is_finite() {
            (low, high) = (low.min(here), high.max(here));
            slopes.push((near - here).abs() / f64::from(slope_step));
        }
    }
    if high <= low {
        // Flat ground lies between the sea and the snow.
        return Relief {
            low: if slopes.is_empty() { 0.0 } else { low } - 0.3,
            span: 1.0,
            scale: STEEPNESS,
        };
    }
    // A slope in a random direction averages 2/π of the steepest.
    let slope = FRAC_PI_2 * slopes.iter().sum::<f64>() / slopes.len() as f64;
    let span = high - low;
    let scale = (STEEPNESS * span / slope).clamp(1e-3, 4.0);
    Relief { low, span, scale }
}
