//! Colouring and lighting what the rays meet.

use super::Look;
use super::atmosphere::{Air, SUNLIGHT, grain, linear};
use super::camera::{Camera, FAR, level};
use super::terrain::Ground;
use crate::field::{Input, LoopSite, Scalar, Vector};

const SNOW: [f64; 3] = [0.78, 0.8, 0.85];
const SAND: [f64; 3] = [0.42, 0.35, 0.22];

/// An sRGB picture. `site` is where its loops are said to be.
pub fn landscape(ground: Ground, look: &Look, site: LoopSite) -> Vector {
    let camera = Camera::new(look, ground);
    let air = Air {
        sun: camera.sun,
        zenith: linear(look.sky),
    };
    let to_sea = camera.ray[1]
        .less(0.0)
        .select((look.sea - camera.eye[1]) / camera.ray[1], 2.0 * FAR)
        .max(0.0);
    let to_land = camera.march(ground, to_sea, site);
    let distance = to_land.min(to_sea);
    let surface = Surface {
        look,
        ground,
        camera: &camera,
        air: &air,
        point: camera.point(distance),
        footprint: distance * camera.spread,
        sunlight: camera.sunlight(ground, distance, site),
    };
    let choose = |when: Scalar, a: Vector, b: Vector| a.zip(b, |a, b| when.select(a, b));
    let near = air.through(
        choose(to_land.less(to_sea), surface.land(), surface.water()),
        &camera,
        distance,
        look.fog,
    );
    // Highlights roll off as on film, and then the light is encoded.
    choose(distance.less(FAR), near, air.sky(&camera))
        .map(|light| (1.0 - (-1.45 * light.max(0.0)).exp()).pow(1.0 / 2.2))
}

struct Surface<'a> {
    look: &'a Look,
    ground: Ground,
    camera: &'a Camera,
    air: &'a Air,
    point: Vector,
    footprint: Scalar,
    sunlight: Scalar,
}

impl Surface<'_> {
    fn land(&self) -> Vector {
        let (look, place, step) = (self.look, level(self.point), self.footprint.max(0.001));
        // Ground that is seen edge on is squeezed, so a sample covers more of it.
        let footprint = 2.0 * self.footprint;
        let sample = |offset: Vector| {
            let roughness = grain((place + offset) * 7.0, footprint * 7.0, 6);
            (
                self.ground.height(place + offset, footprint) + 0.02 * roughness,
                roughness,
            )
        };
        let (height, roughness) = sample(0.0.into());
        let [east, north] =
            [[step, Scalar::ZERO], [Scalar::ZERO, step]].map(|offset| sample(offset.into()).0);
        let normal = Vector::from([height - east, step, height - north]).normalize();
        let between = |value: Scalar, from: f64, to: f64| value.smoothstep(from.into(), to.into());

        let ashore = height - look.sea;
        let patches = grain(place * 1.3, footprint * 1.3, 2);
        let plants = ramp(
            &look.colors,
            ashore / (look.snow - look.sea).max(0.05) + 0.22 * patches + 0.12 * roughness,
        );
        let strata = 1.0 + 0.3 * roughness + 0.15 * patches;
        let bare = (linear(look.rock) * strata)
            .mix(plants, between(normal[1] - 0.22 * ashore, 0.62, 0.78));
        let beach = Vector::from(SAND).mix(bare, between(ashore, 0.004, 0.022));
        let albedo = beach.mix(
            SNOW,
            between(
                height - look.snow + 0.06 * patches + 0.55 * (normal[1] - 0.8),
                -0.02,
                0.03,
            ),
        );

        let facing = normal.dot(self.camera.sun);
        let skylight = (self.air.zenith * 0.62 + [0.13, 0.12, 0.12])
            * ((0.5 + 0.5 * normal[1]) * (0.65 + 0.5 * height.saturate()));
        let bounce = Vector::from([0.2, 0.15, 0.1]) * (0.25 - 0.75 * facing).saturate();
        albedo * (Vector::from(SUNLIGHT) * (facing.max(0.0) * self.sunlight) + skylight + bounce)
    }

    fn water(&self) -> Vector {
        let (place, ray) = (level(self.point), self.camera.ray);
        let depth = self.look.sea - self.ground.height(place, 2.5 * self.footprint);
        let swell = (Scalar::from(Input::Time) * 0.02).sin() * 20.0;
        let footprint = 30.0 * self.footprint / (0.1 - ray[1]);
        let [east, north] =
            [swell, 7.0 - swell].map(|drift| 0.035 * grain(place * 30.0 + drift, footprint, 2));
        let normal = Vector::from([east, Scalar::ONE, north]).normalize();
        let deep = linear(self.look.water);
        let body = (deep * 1.6 + Vector::from(SAND) * 0.35)
            .mix(deep, 1.0 - (-28.0 * depth.max(0.0)).exp())
            * (0.55 + 0.75 * self.sunlight);
        let grazing = (1.0 + ray.dot(normal)).saturate();
        body.mix(
            self.air.clear_sky(ray.reflect(normal)) * (0.6 + 0.4 * self.sunlight),
            0.03 + 0.75 * grazing.squared().squared() * grazing,
        )
    }
}

/// Evenly spaced sRGB colours, as linear light.
fn ramp(colors: &[Vector], share: Scalar) -> Vector {
    let place = share * colors.len().saturating_sub(1) as f64;
    let stops = colors.iter().map(|&color| linear(color)).enumerate();
    stops
        .reduce(|(_, below), (index, color)| {
            (
                index,
                below.mix(color, (place - (index as f64 - 1.0)).saturate()),
            )
        })
        .map_or(0.0.into(), |(_, color)| color)
}
