//! Choosing new colours for a palette that can be set.
//!
//! Setting a colour changes every cell that has it. So only those that are nowhere on the screen
//! are set, each to the wanted colour that is worst served, and nothing ever flickers.

use rustc_hash::FxHashSet;

use crate::picture::Rgb;
use crate::picture::quantize::{sampled, squared_gap};

/// Themes such as base16 set the palette's first few, which a reset would lose.
const THEMED: usize = 16;
/// Left free by the picture, for the colours of a dialog or an error.
const KEPT_FOR_TEXT: usize = 12;
const SAMPLES: usize = 1000;
/// A squared gap that is not worth a new colour.
const NEAR_ENOUGH: u32 = 20;

/// The slots to set, with their new colours.
pub fn changes(
    palette: &[Rgb],
    text: &[Rgb],
    picture: &[Rgb],
    on_screen: impl Iterator<Item = Rgb>,
) -> Vec<(usize, Rgb)> {
    let mut in_use: FxHashSet<Rgb> = on_screen.collect();
    let mut text = text.to_vec();
    text.sort_unstable();
    text.dedup();
    let groups = [(text, 0), (sampled(picture, SAMPLES), KEPT_FOR_TEXT)].map(|(colors, spare)| {
        let served = |color: Rgb| {
            let (gap, nearest) = palette
                .iter()
                .map(|&known| (squared_gap(known, color), known))
                .min()
                .unwrap_or_default();
            in_use.extend((gap <= NEAR_ENOUGH).then_some(nearest));
            (gap, color)
        };
        (
            colors.into_iter().map(served).collect::<Vec<(u32, Rgb)>>(),
            spare,
        )
    });
    let mut free: Vec<usize> = (THEMED..palette.len())
        .filter(|&slot| !in_use.contains(&palette[slot]))
        .collect();
    let mut changes = Vec::new();
    for (mut wanted, spare) in groups {
        while free.len() > spare
            && let Some(&(gap, worst)) = wanted.iter().max()
            && gap > NEAR_ENOUGH
        {
            // The last are the greys, which serve best meanwhile.
            changes.push((free.remove(0), worst));
            wanted
                .iter_mut()
                .for_each(|(gap, color)| *gap = squared_gap(*color, worst).min(*gap));
        }
    }
    changes
}
