//! The 256 and 16 colours: the nearest in Oklab, and a dither that depends only on place.

use std::collections::HashMap;

use super::ColorMode;
use crate::picture::Rgb;

/// As xterm has them. Users theme these, so the 256-colour palette leaves them out.
const SIXTEEN: [u32; 16] = [
    0x000000, 0xcd0000, 0x00cd00, 0xcdcd00, 0x0000ee, 0xcd00cd, 0x00cdcd, 0xe5e5e5, 0x7f7f7f, 0xff0000,
    0x00ff00, 0xffff00, 0x5c5cff, 0xff00ff, 0x00ffff, 0xffffff,
];
const BAYER: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];
/// Colours in a mixture.
const MIX: usize = 16;
/// Mixtures are remembered for this many colours at most.
const MAX_REMEMBERED: usize = 1 << 16;

type Lab = [f32; 3];

pub struct Palette {
    first_index: usize,
    colors: Vec<Rgb>,
    labs: Vec<Lab>,
    /// The share of the error so far that the next colour of a mixture makes up for. Less than
    /// all of it trades some accuracy for calm.
    zeal: f32,
    mixtures: HashMap<Rgb, [u8; MIX]>,
    nearest: HashMap<Rgb, Rgb>,
}

fn to_lab(color: Rgb) -> Lab {
    let lab = oklab::srgb_to_oklab(color.into());
    // Oklab's lightness is steep near black, where the eye on a screen is not; and a wrong hue
    // is worse than a little grain.
    [lab.l * lab.l.sqrt(), 1.3 * lab.a, 1.3 * lab.b]
}

impl Palette {
    pub fn for_mode(mode: ColorMode) -> Option<Self> {
        let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
        let cube = (0..216).map(|index: u8| [index / 36, index / 6 % 6, index % 6].map(level));
        let (first_index, colors, zeal): (usize, Vec<Rgb>, f32) = match mode {
            ColorMode::Palette256 => (16, cube.chain((0..24).map(|step| [8 + 10 * step; 3])).collect(), 0.5),
            ColorMode::Palette16 => {
                (0, SIXTEEN.map(|hex| [16, 8, 0].map(|shift| (hex >> shift) as u8)).into(), 0.7)
            }
            ColorMode::True | ColorMode::Mono => return None,
        };
        let labs = colors.iter().copied().map(to_lab).collect();
        Some(Self { first_index, colors, labs, zeal, mixtures: HashMap::new(), nearest: HashMap::new() })
    }

    /// The terminal's number for one of the palette's own colours.
    pub fn index_of(&self, color: Rgb) -> u8 {
        let slot = self
            .colors
            .iter()
            .position(|&known| known == color)
            .unwrap_or_else(|| closest(&self.labs, to_lab(color)));
        (self.first_index + slot) as u8
    }

    pub fn nearest(&mut self, color: Rgb) -> Rgb {
        *self.nearest.entry(color).or_insert_with(|| self.colors[closest(&self.labs, to_lab(color))])
    }

    /// One colour from a mixture that averages to about `color`, picked by the pixel's place.
    pub fn dithered(&mut self, color: Rgb, x: usize, y: usize) -> Rgb {
        if self.mixtures.len() > MAX_REMEMBERED {
            self.mixtures.clear();
        }
        let coarse = color.map(|level| level & !3 | level >> 6);
        let mixture = self.mixtures.entry(coarse).or_insert_with(|| {
            let (wanted, mut error) = (to_lab(coarse), [0.0; 3]);
            let mut mixture: [u8; MIX] = std::array::from_fn(|_| {
                let slot =
                    closest(&self.labs, std::array::from_fn(|axis| wanted[axis] + self.zeal * error[axis]));
                error = std::array::from_fn(|axis| error[axis] + wanted[axis] - self.labs[slot][axis]);
                slot as u8
            });
            mixture.sort_by(|&a, &b| self.labs[usize::from(a)][0].total_cmp(&self.labs[usize::from(b)][0]));
            mixture
        });
        self.colors[usize::from(mixture[usize::from(BAYER[y % 4][x % 4])])]
    }
}

fn closest(labs: &[Lab], [l, a, b]: Lab) -> usize {
    // A distance's bits sort as it does, so with the slot in the lowest of them a plain minimum,
    // which vectorises, finds the slot.
    let keyed = |(slot, lab): (u32, &Lab)| {
        ((lab[0] - l).powi(2) + (lab[1] - a).powi(2) + (lab[2] - b).powi(2)).to_bits() & !0xff | slot
    };
    ((0..).zip(labs).map(keyed).min().unwrap_or(0) & 0xff) as usize
}
