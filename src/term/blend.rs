//! Two colours in one cell, by a shade glyph. Its grain is far finer than a dither of cells.

use super::lab::{Lab, gap};
use crate::picture::Rgb;

/// Each glyph, and the share of its cell that the ink covers. A darker shade is the lighter one
/// with its colours swapped, which keeps gaps between rows from showing.
const SHADES: [(&str, f32); 2] = [("░", 0.25), ("▒", 0.5)];
/// What the grain costs, as a share of its variance.
const GRAIN: f32 = 0.04;

#[derive(Clone, Copy, Debug)]
pub struct Blend {
    pub glyph: &'static str,
    pub ink: Rgb,
    pub paper: Rgb,
    /// How it looks from afar.
    pub color: Rgb,
    pub lab: Lab,
    pub grain: f32,
}

/// The blend of two of these colours that comes nearest to `wanted`.
pub fn best_blend(colors: &[(Rgb, Lab)], wanted: Lab) -> Option<Blend> {
    let mut best: Option<(f32, Blend)> = None;
    for &(ink, ink_lab) in colors {
        for &(paper, paper_lab) in colors.iter().filter(|(paper, _)| *paper != ink) {
            for (glyph, share) in SHADES {
                let grain = GRAIN * share * (1.0 - share) * gap(ink_lab, paper_lab);
                let lab = [0, 1, 2]
                    .map(|axis| paper_lab[axis] + share * (ink_lab[axis] - paper_lab[axis]));
                let cost = gap(lab, wanted) + grain;
                if best.is_none_or(|(least, _)| cost < least) {
                    let color = [0, 1, 2].map(|channel| {
                        (f32::from(paper[channel]) * (1.0 - share)
                            + f32::from(ink[channel]) * share)
                            .round() as u8
                    });
                    best = Some((
                        cost,
                        Blend {
                            glyph,
                            ink,
                            paper,
                            color,
                            lab,
                            grain,
                        },
                    ));
                }
            }
        }
    }
    best.map(|(_, blend)| blend)
}
