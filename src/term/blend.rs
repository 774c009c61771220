//! Two colours in one cell, by a shade glyph. Its grain is far finer than a dither of cells.
//!
//! The numbers here were chosen by eye, from pictures of clouds side by side in xterm.

use super::lab::{Lab, gap, to_lab};
use crate::picture::Rgb;

/// Each glyph, and the share of its cell that the ink covers. A darker shade is the lighter one
/// with its colours swapped, which keeps gaps between rows from showing.
const SHADES: [(&str, f32); 2] = [("░", 0.25), ("▒", 0.5)];
/// What grain costs on each axis, as a share of its variance; and the most that is of any use.
const GRAIN: Lab = [0.04, 0.02, 0.02];
const MOST_GRAIN: f32 = 0.0006;
/// Grey among faint colours looks like a hole, so colours are taken to be this much stronger.
const VIVIDNESS: f32 = 1.25;

#[derive(Clone, Copy, Debug)]
pub struct Blend {
    pub glyph: &'static str,
    pub ink: Rgb,
    pub paper: Rgb,
    /// How it looks from afar.
    pub color: Rgb,
    lab: Lab,
    grain: f32,
}

impl Blend {
    pub fn cost(&self, wanted: Lab) -> f32 {
        gap(self.lab, wanted) + self.grain
    }
}

pub fn vivid(color: Rgb) -> Lab {
    let [lightness, a, b] = to_lab(color);
    [lightness, a * VIVIDNESS, b * VIVIDNESS]
}

/// Sorted by lightness, which lets a search stop early.
pub struct Blends(Vec<Blend>);

impl Blends {
    pub fn of(colors: &[Rgb], labs: &[Lab]) -> Self {
        let mut all = Vec::new();
        for (&ink, ink_lab) in colors.iter().zip(labs) {
            for (&paper, paper_lab) in colors.iter().zip(labs) {
                let apart: f32 = (0..3)
                    .map(|axis| GRAIN[axis] * (ink_lab[axis] - paper_lab[axis]).powi(2))
                    .sum();
                for (glyph, share) in SHADES {
                    let grain = share * (1.0 - share) * apart;
                    if grain <= MOST_GRAIN && (share < 0.5 || ink > paper) {
                        let color = [0, 1, 2].map(|channel| {
                            (f32::from(paper[channel]) * (1.0 - share)
                                + f32::from(ink[channel]) * share
                                + 0.5) as u8
                        });
                        all.push(Blend {
                            glyph,
                            ink,
                            paper,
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

    pub fn best(&self, wanted: Lab) -> Option<Blend> {
        let (darker, lighter) = self
            .0
            .split_at(self.0.partition_point(|blend| blend.lab[0] < wanted[0]));
        let (mut least, mut best) = (f32::INFINITY, None);
        let mut consider = |blend: &Blend| {
            if blend.cost(wanted) < least {
                (least, best) = (blend.cost(wanted), Some(*blend));
            }
            (blend.lab[0] - wanted[0]).powi(2) < least
        };
        lighter.iter().all(&mut consider);
        darker.iter().rev().all(&mut consider);
        best
    }
}
