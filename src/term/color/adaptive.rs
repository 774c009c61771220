//! Chooses new colours for a palette that can be set (OSC 4).
//!
//! Setting a colour changes every cell that has it. So only those that are nowhere on the screen
//! are set, each to the wanted colour that is worst with_distance, and nothing ever flickers.

use rustc_hash::FxHashSet;

use crate::picture::Rgb;
use crate::picture::quantize::{sampled, squared_distance};

/// Themes such as base16 set the palette's first few, which a reset would lose.
const THEMED_SLOTS: usize = 16;
/// The picture leaves this many slots free for the colours of a dialog or an error.
const TEXT_SLOTS: usize = 12;
const SAMPLES: usize = 1000;
/// A squared distance up to this is not worth a new colour.
const NEAR_ENOUGH: u32 = 20;

/// Returns the slots to set, with their new colours.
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
    let groups = [(text, 0), (sampled(picture, SAMPLES), TEXT_SLOTS)].map(|(colors, spare)| {
        let with_distance = |color: Rgb| {
            let (distance, nearest) = palette
                .iter()
                .map(|&known| (squared_distance(known, color), known))
                .min()
                .unwrap_or_default();
            in_use.extend((distance <= NEAR_ENOUGH).then_some(nearest));
            (distance, color)
        };
        (Vec::from_iter(colors.into_iter().map(with_distance)), spare)
    });
    let mut free: Vec<usize> = (THEMED_SLOTS..palette.len())
        .filter(|&slot| !in_use.contains(&palette[slot]))
        .collect();
    let mut changes = Vec::new();
    for (mut wanted, spare) in groups {
        while free.len() > spare
            && let Some(&(distance, worst)) = wanted.iter().max()
            && distance > NEAR_ENOUGH
        {
            // The last slots hold the greys, which are the most useful, so they are taken last.
            changes.push((free.remove(0), worst));
            wanted.iter_mut().for_each(|(distance, color)| {
                *distance = squared_distance(*color, worst).min(*distance)
            });
        }
    }
    changes
}
