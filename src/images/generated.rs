//! Our own textures, of the same build as those that Shadertoy offers.

use super::bitmap::{Bitmap, from_u8};
use crate::field::basis::{Kernel, Lattice, sample_point};
use crate::picture::{Planes, Size};

/// A volume is stored as an image of its slices, the first at the bottom. Each slice has one more
/// row below and above it, from its other side, so that a blend never reaches another slice.
pub const VOLUME_SIDE: usize = 32;
const BLUE_NOISE_TILE: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Generated {
    /// White noise with this side and this many channels.
    Noise(usize, usize),
    /// White noise with this many channels.
    Volume(usize),
    Bayer,
    BlueNoise,
    /// This takes the place of a photograph.
    StandIn,
}

/// Shadertoy's files, by how their names start.
const NAMES: [(&str, Generated); 8] = [
    ("f735bee5b64e", Generated::Noise(256, 4)),
    ("0c7bf5fe9462", Generated::Noise(256, 1)),
    ("3083c722c0c7", Generated::Noise(64, 4)),
    ("0a40562379b6", Generated::Noise(64, 1)),
    ("85a6d68622b3", Generated::Bayer),
    ("cb49c003b454", Generated::BlueNoise),
    ("27012b4eadd0", Generated::Volume(1)),
    ("aea6b99da1d5", Generated::Volume(4)),
];

impl Generated {
    pub fn for_file(name: &str) -> Option<Self> {
        let found = NAMES.iter().find(|(start, _)| name.starts_with(start));
        found.map(|&(_, kind)| kind)
    }

    pub(super) fn make(self) -> Bitmap {
        let square = |side: usize| Size::new(side, side);
        let planes = match self {
            // With this shift, one sample gives two neighbouring slices of 3D noise.
            Self::Noise(256, 4) => fill(square(256), 4, |channel, row, column| match channel % 2 {
                0 => random([channel, row, column]),
                _ => random([
                    channel - 1,
                    (row + 256 - 17) % 256,
                    (column + 256 - 37) % 256,
                ]),
            }),
            Self::Noise(side, channels) => fill(square(side), channels, |channel, row, column| {
                random([side + 8 * channels + channel, row, column])
            }),
            Self::Volume(channels) => {
                let (side, rows) = (VOLUME_SIDE, VOLUME_SIDE + 2);
                fill(
                    Size::new(side, side * rows),
                    channels,
                    |channel, row, column| {
                        random([1000 + 4 * (row / rows) + channel, row % rows % side, column])
                    },
                )
            }
            Self::Bayer => fill(square(8), 1, |_, row, column| bayer(row, column)),
            Self::BlueNoise => {
                let (tile, side) = (blue_noise(), BLUE_NOISE_TILE);
                // Blue noise is unrelated to a copy of itself that is moved a few texels.
                fill(square(1024), 4, |channel, row, column| {
                    tile[(row + 23 * channel) % side * side + (column + 41 * channel) % side]
                })
            }
            Self::StandIn => stand_in(square(512)),
        };
        Bitmap::new(planes, None)
    }
}

/// `value` takes the channel, the row from the top, and the column.
fn fill(size: Size, channels: usize, value: impl Fn(usize, usize, usize) -> f32) -> Planes {
    let plane = |channel: usize| {
        let at = |index: usize| value(channel, index / size.width, index % size.width);
        (0..size.area()).map(at).collect()
    };
    Planes {
        size,
        planes: (0..channels).map(plane).collect(),
    }
}

/// Shadertoy's noise has 8 bits, and some shaders multiply it by 255 to get an index.
fn random([seed, row, column]: [usize; 3]) -> f32 {
    let lattice = Lattice::new(seed as f32, None);
    let [value, ..] = sample_point(Kernel::Random, &lattice, &[column as f64, row as f64]);
    from_u8((value * 256.0) as u8)
}

fn bayer(row: usize, column: usize) -> f32 {
    let digit = |bit: usize| 2 * ((row ^ column) >> bit & 1) + (row >> bit & 1);
    from_u8(4 * (16 * digit(0) + 4 * digit(1) + digit(2)) as u8)
}

/// Ranks the texels of a tile by filling its largest void again and again, as in Ulichney's method.
fn blue_noise() -> Vec<f32> {
    const REACH: usize = 6;
    const VARIANCE: f32 = 2.25;
    let (side, area) = (BLUE_NOISE_TILE, BLUE_NOISE_TILE.pow(2));
    // A little noise settles the first choices, which would otherwise form a grid.
    let seeded = |index: usize| 1e-3 * random([2000, index / side, index % side]);
    let mut crowding: Vec<f32> = (0..area).map(seeded).collect();
    let mut ranks = vec![0.0; area];
    for rank in 0..area {
        let least = crowding.iter().copied().fold(f32::INFINITY, f32::min);
        let void = crowding.iter().position(|&it| it == least).unwrap_or(0);
        (ranks[void], crowding[void]) = (from_u8((256 * rank / area) as u8), f32::INFINITY);
        for down in 0..=2 * REACH {
            for across in 0..=2 * REACH {
                let row = (void / side + side + down - REACH) % side;
                let column = (void % side + side + across - REACH) % side;
                let squared = down.abs_diff(REACH).pow(2) + across.abs_diff(REACH).pow(2);
                crowding[row * side + column] += (squared as f32 / (-2.0 * VARIANCE)).exp();
            }
        }
    }
    ranks
}

/// Most of the photographs are of stone, wood, rust and moss, so this is a tiling fBM in such colours.
fn stand_in(size: Size) -> Planes {
    let fbm = |seed: u8, octaves: u8| {
        let sum = |_, row: usize, column: usize| {
            let octave = |octave: u8| {
                let cells = f32::from(4u16 << octave);
                let lattice = Lattice::new((seed + octave).into(), Some([cells; 4]));
                let at = [column, row]
                    .map(|it| (it as f64 + 0.5) * f64::from(cells) / size.width as f64);
                sample_point(Kernel::Perlin, &lattice, &at)[0] * 0.7f32.powi(octave.into())
            };
            (0..octaves).map(octave).sum()
        };
        fill(size, 1, sum).planes.concat()
    };
    let (light, hue) = (fbm(1, 6), fbm(20, 2));
    fill(size, 3, |channel, row, column| {
        let (mean, tint) = ([0.5, 0.44, 0.36][channel], [0.1, 0.0, -0.03][channel]);
        let index = row * size.width + column;
        ((mean + tint * hue[index]) * (1.0 + 0.8 * light[index])).clamp(0.0, 1.0)
    })
}
