//! All that a script can choose about a landscape.

use crate::field::{Scalar, Vector};

pub struct LandscapeOptions {
    /// The position over the field, as (x, y) or (x, height, y). Without one, the camera flies.
    pub camera: Option<Vector>,
    pub speed: Scalar,
    /// The angle anticlockwise from the field's y axis, or from the way that the camera flies.
    pub heading: Scalar,
    pub tilt: Scalar,
    pub height: Scalar,
    /// The direction of the sun as (right, up, ahead), when `heading` is 0.
    pub sun: Vector,
    pub sea: Scalar,
    pub snow: Scalar,
    pub fog: Scalar,
    /// The ground's colours from the shore up. These and the colours below are sRGB.
    pub colors: Vec<Vector>,
    pub rock: Vector,
    pub water: Vector,
    pub sky: Vector,
}

impl Default for LandscapeOptions {
    fn default() -> Self {
        let srgb = |rgb: [u8; 3]| Vector::from(rgb.map(|level| f64::from(level) / 255.0));
        Self {
            camera: None,
            speed: Scalar::ONE,
            heading: Scalar::ZERO,
            tilt: (-0.13).into(),
            height: Scalar::ONE,
            sun: Self::sun_at((-1.05).into()),
            sea: 0.17.into(),
            snow: 0.68.into(),
            fog: Scalar::ONE,
            colors: [[98, 124, 52], [56, 92, 44], [92, 100, 58], [128, 112, 88]]
                .map(srgb)
                .into(),
            rock: srgb([126, 110, 98]),
            water: srgb([14, 74, 96]),
            sky: srgb([74, 134, 216]),
        }
    }
}

impl LandscapeOptions {
    /// A low sun, `angle` to the left of straight ahead.
    pub fn sun_at(angle: Scalar) -> Vector {
        [-angle.sin(), 0.36.into(), angle.cos()].into()
    }
}
