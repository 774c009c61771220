//! The camera, and the marching of its rays and of shadow rays.

use super::LandscapeOptions;
use super::terrain::Terrain;
use crate::field::{Input, LoopSite, Scalar, Vector, repeat};

/// Beyond this, haze hides everything.
pub const FAR: f64 = 34.0;
const FOCAL_LENGTH: f64 = 1.15;
/// Rays march on ground this many times coarser than a pixel. Shading brings back the rest.
const MARCH_COARSENESS: f64 = 7.0;

pub fn horizontal(point: Vector) -> Vector {
    [point[0], point[2]].into()
}

/// Rotates a direction anticlockwise, as seen from above.
fn rotate_about_y(direction: Vector, angle: Scalar) -> Vector {
    let flat = horizontal(direction).rotate(angle);
    [flat[0], direction[1], flat[1]].into()
}

pub struct Camera {
    pub eye: Vector,
    pub ray: Vector,
    pub sun: Vector,
    /// The width of a sample, one unit away.
    pub pixel_angle: Scalar,
}

impl Camera {
    pub fn new(options: &LandscapeOptions, terrain: Terrain) -> Self {
        let (position, course) = match options.camera {
            Some(camera) => ([camera[0], camera[camera.len() - 1]].into(), Scalar::ZERO),
            None => {
                let orbit = terrain.orbit;
                let course = options.speed * Input::Time * orbit.rate;
                let around = Vector::from([course.cos() - 1.0, course.sin()]);
                (around * orbit.radius + orbit.start, course)
            }
        };
        let position = position / terrain.scale;
        let altitude = options
            .camera
            .filter(|camera| camera.len() == 3)
            .map_or_else(
                || cruising_height(options, terrain, position, course),
                |camera| camera[1],
            );
        let screen = Vector::pos() - [Scalar::from(Input::Aspect) / 2.0, 0.5.into()];
        let ahead_and_up = Vector::from([FOCAL_LENGTH.into(), screen[1]]).rotate(options.tilt);
        let pixel = Vector::pixel_step_up().length() / Input::Samples;
        Self {
            eye: [position[0], altitude, position[1]].into(),
            ray: rotate_about_y(
                Vector::from([screen[0], ahead_and_up[1], ahead_and_up[0]]).normalize(),
                course + options.heading,
            ),
            sun: rotate_about_y(options.sun.normalize(), course),
            pixel_angle: (pixel / FOCAL_LENGTH).max(1e-4),
        }
    }

    pub fn point(&self, distance: Scalar) -> Vector {
        self.eye + self.ray * distance
    }

    /// How far the ray goes to the ground, or at least `limit` if it meets none before that.
    pub fn march(&self, terrain: Terrain, limit: Scalar, site: LoopSite) -> Scalar {
        let rise = self.ray[1];
        let to_top = (Terrain::TOP - self.eye[1]) / rise;
        let start = rise.less(0.0).select(to_top, 0.0).max(0.1);
        let end = Scalar::ZERO.less(rise).select(to_top, FAR).min(limit);
        // Coarser ground is gentler, and allows longer steps.
        let steepest = (1.4 - 70.0 * self.pixel_angle).max(0.65);
        let (least_step, reach) = (
            (5.5 * self.pixel_angle).clamp(0.006, 0.07),
            1.0 / (steepest - rise).max(0.4),
        );
        let [_, distance, clearance, before, cleared] = repeat(
            site,
            [start, start, Scalar::ONE, start, Scalar::ONE],
            |[distance, before, cleared, ..]| {
                let point = self.point(distance);
                let clearance = point[1]
                    - terrain.height(
                        horizontal(point),
                        distance * (self.pixel_angle * MARCH_COARSENESS),
                    );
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

    /// The fraction of the sunlight that reaches a point at `distance`.
    pub fn sun_visibility(&self, terrain: Terrain, distance: Scalar, site: LoopSite) -> Scalar {
        let (from, footprint) = (
            self.point(distance),
            distance * (self.pixel_angle * MARCH_COARSENESS),
        );
        let growth = (1.2 + 80.0 * self.pixel_angle).min(2.0);
        let [_, light] = repeat(site, [0.05 + footprint, Scalar::ONE], |[reach, light]| {
            let point = from + self.sun * reach;
            let clearance =
                point[1] + 0.012 - terrain.height(horizontal(point), footprint.max(0.2 * reach));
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

/// A height that clears the terrain below and ahead, and changes gently.
fn cruising_height(
    options: &LandscapeOptions,
    terrain: Terrain,
    position: Vector,
    course: Scalar,
) -> Scalar {
    const SHARPNESS: f64 = 6.0;
    let forward = Vector::from([0.0, 1.0]).rotate(course);
    let heights =
        [-0.1, 0.6, 1.3].map(|ahead| terrain.height(position + forward * ahead, 0.5.into()));
    let mut sum = (options.sea * SHARPNESS).exp();
    for height in heights {
        sum = sum + (height * SHARPNESS).exp();
    }
    let soft_max = sum.log() / SHARPNESS;
    (soft_max + 0.18).max(terrain.height(position, Scalar::ZERO) + 0.1)
}
