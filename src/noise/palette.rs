//! Palettes, which map a scalar field to sRGB.

use std::f64::consts::TAU;

use crate::field::{Scalar, Vector};

enum Stops {
    /// Evenly spaced colours, as 0xRRGGBB.
    Colors(&'static [u32]),
    Published(colorous::Gradient),
}

#[rustfmt::skip]
const NAMED: [(&str, Stops); 16] = [
    ("ember", Stops::Colors(&[0x05030a, 0x4a0d1c, 0xb52a12, 0xf57d15, 0xffd25a, 0xfffbe6])),
    ("terrain", Stops::Colors(&[0x081d45, 0x14508c, 0x3d9bbf, 0xd9cb94, 0x5f9a48, 0x2c6135, 0x7a6a4c, 0x9c948c, 0xffffff])),
    ("ocean", Stops::Colors(&[0x020818, 0x082f5e, 0x0d6e99, 0x2db5bd, 0xa6ecd9, 0xf7fffc])),
    ("ice", Stops::Colors(&[0x0a0c24, 0x2b3a78, 0x5585c2, 0xa3d3ec, 0xffffff])),
    ("sky", Stops::Colors(&[0x1f55a8, 0x4f8ed6, 0xa9cbec, 0xffffff])),
    ("sunset", Stops::Colors(&[0x140b33, 0x55206e, 0xb93a6e, 0xf57c52, 0xffd98c])),
    ("forest", Stops::Colors(&[0x04110d, 0x12402a, 0x3f7d33, 0xa3bf4f, 0xf3f2c2])),
    ("desert", Stops::Colors(&[0x24121a, 0x73321f, 0xc2703a, 0xe8b574, 0xfcf0d4])),
    ("aurora", Stops::Colors(&[0x03051a, 0x2a1763, 0x11738c, 0x2fd69a, 0xe2ffc4])),
    ("marble", Stops::Colors(&[0x1b1d26, 0x5c6370, 0xb8b4ad, 0xe8e3d9, 0xfcfaf5])),
    ("copper", Stops::Colors(&[0x071a1c, 0x1f6b66, 0x4d3326, 0xbd6a3c, 0xffd9b0])),
    ("grey", Stops::Colors(&[0x000000, 0xffffff])),
    ("viridis", Stops::Published(colorous::VIRIDIS)),
    ("magma", Stops::Published(colorous::MAGMA)),
    ("inferno", Stops::Published(colorous::INFERNO)),
    ("plasma", Stops::Published(colorous::PLASMA)),
];

/// This many stops follow a published ramp to within a few levels.
const PUBLISHED_STOPS: usize = 16;

pub fn names() -> impl Iterator<Item = &'static str> {
    NAMED.iter().map(|(name, _)| *name)
}

pub fn named(name: &str) -> Option<Vec<Vector>> {
    let color = |rgb: [u8; 3]| Vector::from(rgb.map(|level| f64::from(level) / 255.0));
    Some(match &NAMED.iter().find(|(known, _)| *known == name)?.1 {
        Stops::Colors(stops) => stops
            .iter()
            .map(|hex| color([16, 8, 0].map(|shift| (hex >> shift) as u8)))
            .collect(),
        Stops::Published(ramp) => (0..PUBLISHED_STOPS)
            .map(|index| index as f64 / (PUBLISHED_STOPS - 1) as f64)
            .map(|position| color(ramp.eval_continuous(position).into_array()))
            .collect(),
    })
}

/// Evenly spaced stops from 0 to 1, mixed in Oklab so that the steps between them look even.
pub fn ramp(field: Scalar, first: Vector, rest: &[Vector]) -> Vector {
    let position = field * rest.len() as f64;
    let mut last = to_cone_roots(first);
    let mut mixed = last;
    for (index, &stop) in rest.iter().enumerate() {
        let next = to_cone_roots(stop);
        mixed = mixed + (next - last) * (position - index as f64).saturate();
        last = next;
    }
    // `saturate` drops a NaN, so this factor is 0 for NaN, to show it as black.
    to_srgb(mixed * field.less(1.0).max(Scalar::ZERO.less(field)))
}

pub fn cosine(field: Scalar, [a, b, c, d]: [Vector; 4]) -> Vector {
    a + b * ((c * field + d) * TAU).map(Scalar::cos)
}

/// Oklab's cube-rooted cone responses. Oklab is a linear map of these, so mixing them is mixing
/// in Oklab. Stops may be fields, so the conversion is part of the graph.
fn to_cone_roots(srgb: Vector) -> Vector {
    const TO_CONES: [[f64; 3]; 3] = [
        [0.4122214708, 0.5363325363, 0.0514459929],
        [0.2119034982, 0.6806995451, 0.1073969566],
        [0.0883024619, 0.2817188376, 0.6299787005],
    ];
    let linear = srgb.map(|c| {
        c.less(0.04045)
            .select(c.max(0.0) / 12.92, ((c + 0.055) / 1.055).pow(2.4))
    });
    TO_CONES
        .map(|row| linear.dot(row.into()).pow(1.0 / 3.0))
        .into()
}

fn to_srgb(roots: Vector) -> Vector {
    const TO_LINEAR: [[f64; 3]; 3] = [
        [4.0767416621, -3.3077115913, 0.2309699292],
        [-1.2684380046, 2.6097574011, -0.3413193965],
        [-0.0041960863, -0.7034186147, 1.7076147010],
    ];
    let cones = roots.map(|root| root * root * root);
    let linear = Vector::from(TO_LINEAR.map(|row| cones.dot(row.into()).max(0.0)));
    linear.map(|c| {
        c.less(0.0031308)
            .select(c * 12.92, (c.log() * (1.0 / 2.4)).exp() * 1.055 - 0.055)
    })
}

pub fn hsv(hue: Scalar, saturation: Scalar, value: Scalar) -> Vector {
    // A channel is full within a sixth of a turn of its own hue, and gone at a third.
    Vector::from([0.0, 1.0 / 3.0, 2.0 / 3.0]).map(|own| {
        let distance = ((hue - own + 0.5).fract() - 0.5).abs();
        value * (1.0 - saturation * (6.0 * distance - 1.0).saturate())
    })
}
