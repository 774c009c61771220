//! Mixes two colours in one cell with a shade glyph, whose grain is far finer than a dither of cells.
//!
//! The numbers here were chosen by eye, from pictures of clouds side by side in xterm.

use super::lab::{Lab, squared_distance, to_lab};
use crate::picture::Rgb;

/// Each glyph, and the share of its cell that the foreground covers. A darker shade is the lighter one
/// with its colours swapped, which keeps gaps between rows from showing.
const SHADES: [(&str, f32); 2] = [("░", 0.25), ("▒", 0.5)];
/// Grain costs this share of its variance on each axis. A blend that costs over `MAX_GRAIN` is unused.
const GRAIN_COST: Lab = [0.04, 0.02, 0.02];
const MAX_GRAIN: f32 = 0.0006;
/// Grey among faint colours looks like a hole, so colours are taken to be this much stronger.
const CHROMA_BOOST: f32 = 1.25;

#[derive(Clone, Copy, Debug)]
pub struct Blend {
    pub glyph: &'static str,
    pub fg: Rgb,
    pub bg: Rgb,
    /// The cell looks like this from afar.
    pub color: Rgb,
    lab: Lab,
    grain: f32,
}

impl Blend {
    pub fn cost(&self, target: Lab) -> f32 {
        squared_distance(self.lab, target) + self.grain
    }
}

pub fn to_boosted_lab(color: Rgb) -> Lab {
    let [lightness, a, b] = to_lab(color);
    [lightness, a * CHROMA_BOOST, b * CHROMA_BOOST]
}

/// The usable blends of a palette. They are sorted by lightness, which lets a search stop early.
pub struct Blends(Vec<Blend>);

impl Blends {
    pub fn new(colors: &[Rgb], labs: &[Lab]) -> Self {
        let mut all = Vec::new();
        for (&fg, fg_lab) in colors.iter().zip(labs) {
            for (&bg, bg_lab) in colors.iter().zip(labs) {
                let contrast: f32 = (0..3)
                    .map(|axis| GRAIN_COST[axis] * (fg_lab[axis] - bg_lab[axis]).powi(2))
                    .sum();
                for (glyph, share) in SHADES {
                    let grain = share * (1.0 - share) * contrast;
                    if grain <= MAX_GRAIN && (share < 0.5 || fg > bg) {
                        let color = [0, 1, 2].map(|channel| {
                            (f32::from(bg[channel]) * (1.0 - share)
                                + f32::from(fg[channel]) * share
                                + 0.5) as u8
                        });
                        all.push(Blend {
                            glyph,
                            fg,
                            bg,
                            color,
                            lab: to_lab(color),
                            grain,
                        });
                    }
                }
            }
        }
        all.sort_unstable_by_key(|blend| blend.lab[0].to_bits());
        Self(all)
    }

    pub fn best(&self, target: Lab) -> Option<Blend> {
        let (darker, lighter) = self
            .0
            .split_at(self.0.partition_point(|blend| blend.lab[0] < target[0]));
        let (mut least, mut best) = (f32::INFINITY, None);
        let mut consider = |blend: &Blend| {
            if blend.cost(target) < least {
                (least, best) = (blend.cost(target), Some(*blend));
            }
            (blend.lab[0] - target[0]).powi(2) < least
        };
        lighter.iter().all(&mut consider);
        darker.iter().rev().all(&mut consider);
        best
    }
}
