//! Sky, cloud and haze, in linear light.

use super::camera::{Camera, FAR, horizontal};
use crate::field::{Input, Scalar, Vector};
use crate::noise::band_limit::Fade;
use crate::noise::{Basis, Noise};

pub const SUNLIGHT: [f64; 3] = [3.6, 2.7, 1.85];
const HORIZON: [f64; 3] = [0.62, 0.70, 0.84];
const CLOUD_HEIGHT: f64 = 4.0;

pub fn to_linear(srgb: Vector) -> Vector {
    srgb.map(|level| level.max(0.0).pow(2.2))
}

/// Perlin fBM without the octaves that are finer than `footprint`.
pub fn detail_noise(mut position: Vector, footprint: Scalar, octaves: i32) -> Scalar {
    let mut sum = Scalar::ZERO;
    for octave in 0..octaves {
        let (cells, amplitude) = (footprint * 2.2f64.powi(octave), 0.52f64.powi(octave));
        let noise = Noise::new(Basis::Perlin, 101 + octave)
            .at(position)
            .unwrap_or(Scalar::ZERO);
        sum = sum + Fade::new(cells).towards(0.0, noise * amplitude);
        position = [
            position[0] * 1.76 - position[1] * 1.32,
            position[0] * 1.32 + position[1] * 1.76,
        ]
        .into();
    }
    sum
}

pub struct Atmosphere {
    pub sun: Vector,
    pub zenith: Vector,
}

impl Atmosphere {
    fn haze(&self, ray: Vector) -> Vector {
        let sunward = (0.5 + 0.5 * ray.dot(self.sun)).squared().squared();
        Vector::from(HORIZON).mix([1.5, 1.08, 0.68], sunward * 0.9)
    }

    pub fn clear_sky(&self, ray: Vector) -> Vector {
        let facing = ray.dot(self.sun) - 1.0;
        let glow = 0.16 * (24.0 * facing).exp() + 3.0 * (2500.0 * facing).exp();
        self.zenith
            .mix(self.haze(ray), (-6.5 * ray[1].max(0.0)).exp())
            + Vector::from(SUNLIGHT) * glow
    }

    pub fn sky(&self, camera: &Camera) -> Vector {
        let rise = camera.ray[1].max(0.01);
        let distance = CLOUD_HEIGHT / rise;
        let drift = (Scalar::from(Input::Time) * 0.001).sin() * 20.0;
        let position = (horizontal(camera.point(distance)) + drift) * 0.13;
        let thickness = detail_noise(position, 0.13 * distance * camera.pixel_angle / rise, 6);
        let cover = thickness.smoothstep(0.02.into(), 0.6.into())
            * rise.smoothstep(0.02.into(), 0.14.into());
        let lit = (self.haze(camera.ray) * 0.7 + [0.95, 0.8, 0.62])
            * (1.0 - 0.5 * thickness.smoothstep(0.4.into(), 1.1.into()));
        self.clear_sky(camera.ray).mix(lit, 0.9 * cover)
    }

    /// Gives `color` as it is seen from `distance` away. Blue scatters most, and haze lies thickest low down.
    pub fn apply_haze(
        &self,
        color: Vector,
        camera: &Camera,
        distance: Scalar,
        fog: Scalar,
    ) -> Vector {
        let depth = fog
            * distance
            * (0.55 + 0.02 * distance + 0.8 * (-3.0 * camera.point(distance)[1].max(0.0)).exp());
        let fade = 1.0 - distance.smoothstep((0.7 * FAR).into(), FAR.into());
        let transmittance =
            Vector::from([-0.017, -0.026, -0.044]).map(|rate| (rate * depth).exp() * fade);
        color * transmittance
            + self.clear_sky(camera.ray) * transmittance.map(|transmittance| 1.0 - transmittance)
    }
}
