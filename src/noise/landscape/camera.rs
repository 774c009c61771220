//! The camera, and what its rays and the sun's run into.

use super::Look;
use super::terrain::Ground;
use crate::field::{Input, LoopSite, Scalar, Vector, repeat};

/// Beyond this, haze hides everything.
pub const FAR: f64 = 34.0;
const FOCAL_LENGTH: f64 = 1.15;
/// The flight is round a circle this wide, in the field's units, so that positions stay small and
/// precise however long it lasts.
const ORBIT: f64 = 40.0;
const FLIGHT_SPEED: f64 = 0.11;
/// Rays march on ground this many times coarser than a pixel. Shading brings back the rest.
const COARSER: f64 = 7.0;

pub fn level(point: Vector) -> Vector {
    [point[0], point[2]].into()
}

/// Turns a direction anticlockwise, as seen from above.
fn turned(direction: Vector, angle: Scalar) -> Vector {
    let flat = level(direction).rotate(angle);
    [flat[0], direction[1], flat[1]].into()
}

pub struct Camera {
    pub eye: Vector,
    pub ray: Vector,
    pub sun: Vector,
    /// The width of a sample, one unit away.
    pub spread: Scalar,
}

impl Camera {
    pub fn new(look: &Look, ground: Ground) -> Self {
        let (place, course) = match look.camera {
            Some(camera) => ([camera[0], camera[camera.len() - 1]].into(), Scalar::ZERO),
            None => {
                let course = look.speed * Input::Time * (FLIGHT_SPEED / ORBIT);
                (
                    Vector::from([course.cos() - 1.0, course.sin()]) * ORBIT,
                    course,
                )
            }
        };
        let place = place / ground.unit;
        let altitude = look.camera.filter(|camera| camera.len() == 3).map_or_else(
            || cruising_height(look, ground, place, course),
            |camera| camera[1],
        );
        let screen = Vector::pos() - [Scalar::from(Input::Aspect) / 2.0, 0.5.into()];
        let ahead_and_up = Vector::from([FOCAL_LENGTH.into(), screen[1]]).rotate(look.tilt);
        let pixel = Vector::stride_up().length() / Input::Samples;
        Self {
            eye: [place[0], altitude, place[1]].into(),
            ray: turned(
                Vector::from([screen[0], ahead_and_up[1], ahead_and_up[0]]).normalize(),
                course + look.heading,
            ),
            sun: turned(look.sun.normalize(), course),
            spread: (pixel / FOCAL_LENGTH).max(1e-4),
        }
    }

    pub fn point(&self, distance: Scalar) -> Vector {
        self.eye + self.ray * distance
    }

    /// How far the ray goes to the ground, or at least `limit` if it meets none before that.
    pub fn march(&self, ground: Ground, limit: Scalar, site: LoopSite) -> Scalar {
        let rise = self.ray[1];
        let to_top = (Ground::TOP - self.eye[1]) / rise;
        let start = rise.less(0.0).select(to_top, 0.0).max(0.1);
        let end = Scalar::ZERO.less(rise).select(to_top, FAR).min(limit);
        // Coarser ground is gentler, and allows longer steps.
        let steepest = (1.4 - 70.0 * self.spread).max(0.65);
        let (least_step, reach) = (
            (5.5 * self.spread).clamp(0.006, 0.07),
            1.0 / (steepest - rise).max(0.4),
        );
        let [_, distance, clearance, before, cleared] = repeat(
            site,
            [start, start, Scalar::ONE, start, Scalar::ONE],
            |[distance, before, cleared, ..]| {
                let point = self.point(distance);
                let clearance =
                    point[1] - ground.height(level(point), distance * (self.spread * COARSER));
                let next = distance + (clearance * reach).max(distance * least_step);
                (
                    [next.min(end), distance, clearance, before, cleared],
                    Scalar::ZERO.less(clearance).and(distance.less(end)),
                )
            },
        );
        // The ground is taken as straight between the last two steps, which leaves no terraces.
        let crossing = before.mix(distance, cleared / (cleared - clearance));
        clearance.less_or_equal(0.0).select(crossing, 2.0 * FAR)
    }

    /// The share of the sun that reaches a point at `distance`.
    pub fn sunlight(&self, ground: Ground, distance: Scalar, site: LoopSite) -> Scalar {
        let (from, footprint) = (self.point(distance), distance * (self.spread * COARSER));
        let growth = (1.2 + 80.0 * self.spread).min(2.0);
        let [_, light] = repeat(site, [0.05 + footprint, Scalar::ONE], |[reach, light]| {
            let point = from + self.sun * reach;
            let clearance =
                point[1] + 0.012 - ground.height(level(point), footprint.max(0.2 * reach));
            let light = light.min(0.5 + 7.0 * clearance / reach);
            (
                [reach * growth, light],
                Scalar::ZERO
                    .less(light)
                    .and(point[1].less(0.9))
                    .and(reach.less(4.0)),
            )
        });
        light.smoothstep(Scalar::ZERO, Scalar::ONE)
    }
}

/// Clear of the ground below and ahead, and changing gently.
fn cruising_height(look: &Look, ground: Ground, place: Vector, course: Scalar) -> Scalar {
    const SHARPNESS: f64 = 6.0;
    let forward = Vector::from([0.0, 1.0]).rotate(course);
    let heights = [-0.1, 0.6, 1.3].map(|ahead| ground.height(place + forward * ahead, 0.5.into()));
    let soft_greatest = heights
        .iter()
        .fold((look.sea * SHARPNESS).exp(), |sum, &height| {
            sum + (height * SHARPNESS).exp()
        })
        .log()
        / SHARPNESS;
    (soft_greatest + 0.18).max(ground.height(place, Scalar::ZERO) + 0.1)
}
