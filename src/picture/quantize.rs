//! Colour quantisation: fits a small palette to a picture, for GIF and sixel.

use color_quant::NeuQuant;

use super::Rgb;

/// A palette is fitted to about this many pixels, or adapted to the smaller number.
const SAMPLES: usize = 20_000;
const QUICK_SAMPLES: usize = 4_000;
const K_MEANS_ROUNDS: usize = 4;

/// A palette. Its colours are sorted by the sum of their channels, which lets a search stop early.
#[derive(Default)]
pub struct ColorTable(Vec<Rgb>);

pub fn squared_distance(a: Rgb, b: Rgb) -> u32 {
    (0..3)
        .map(|channel| u32::from(a[channel].abs_diff(b[channel])).pow(2))
        .sum()
}

/// Picks about `count` of the pixels. The stride is odd, so that it does not align with the rows.
pub fn sampled(pixels: &[Rgb], count: usize) -> Vec<Rgb> {
    let stride = (pixels.len() / count) | 1;
    pixels.iter().step_by(stride).copied().collect()
}

fn brightness(color: Rgb) -> u32 {
    color.into_iter().map(u32::from).sum()
}

impl ColorTable {
    /// Fits from 1 to `count` colours. If the pixels have no more than that, the match is exact.
    pub fn fitted(pixels: &[Rgb], count: usize) -> Self {
        let mut distinct = rustc_hash::FxHashSet::default();
        let has_room = |&pixel: &Rgb| !distinct.insert(pixel) || distinct.len() <= count;
        if pixels.iter().all(has_room) {
            distinct.extend(pixels.is_empty().then_some([0; 3]));
            return Self::of(distinct.into_iter().collect());
        }
        let samples = sampled(pixels, SAMPLES);
        let opaque: Vec<u8> = samples
            .iter()
            .flat_map(|&[red, green, blue]| [red, green, blue, 255])
            .collect();
        let colors = NeuQuant::new(1, count, &opaque).color_map_rgb();
        Self::of(colors.as_chunks().0.to_vec()).refined(&samples, count)
    }

    /// Moves this palette towards new pixels. That is far quicker than fitting a new one, and it
    /// keeps the colours of a moving picture steady.
    pub fn adapted(&self, pixels: &[Rgb], count: usize) -> Self {
        let samples = sampled(pixels, QUICK_SAMPLES);
        if (count / 2..=count).contains(&self.0.len()) {
            return Self(self.0.clone()).refined(&samples, count);
        }
        let stride = samples.len().div_ceil(count).max(1);
        Self::of(samples.iter().step_by(stride).copied().collect()).refined(&samples, count)
    }

    pub fn colors(&self) -> &[Rgb] {
        &self.0
    }

    pub fn nearest(&self, color: Rgb) -> usize {
        let start = self
            .0
            .partition_point(|&known| brightness(known) < brightness(color));
        let mut best = (u32::MAX, 0);
        let mut consider = |index: usize| {
            best = best.min((squared_distance(self.0[index], color), index));
            // A colour is at least as far away as it is along the grey axis.
            brightness(self.0[index]).abs_diff(brightness(color)).pow(2) / 3 < best.0
        };
        (start..self.0.len()).all(&mut consider);
        (0..start).rev().all(&mut consider);
        best.1
    }

    fn of(mut colors: Vec<Rgb>) -> Self {
        colors.sort_by_key(|&color| (brightness(color), color));
        colors.dedup();
        Self(colors)
    }

    fn refined(self, samples: &[Rgb], count: usize) -> Self {
        (0..K_MEANS_ROUNDS).fold(self, |table, _| table.k_means_round(samples, count))
    }

    /// Any unused entries go to the samples that are furthest from their colours.
    fn k_means_round(&self, samples: &[Rgb], count: usize) -> Self {
        let mut sums = vec![([0u32; 3], 0u32); self.0.len()];
        let mut worst = vec![(0, [0; 3]); self.0.len()];
        for &sample in samples {
            let index = self.nearest(sample);
            let (sum, members) = &mut sums[index];
            *sum = [0, 1, 2].map(|channel| sum[channel] + u32::from(sample[channel]));
            *members += 1;
            worst[index] = worst[index].max((squared_distance(sample, self.0[index]), sample));
        }
        let used = sums.iter().filter(|(_, members)| *members > 0);
        let mut colors: Vec<Rgb> = used
            .map(|(sum, members)| sum.map(|total| ((total + members / 2) / members) as u8))
            .collect();
        worst.sort_unstable_by(|a, b| b.cmp(a));
        worst.truncate(count - colors.len());
        colors.extend(worst.iter().map(|(_, sample)| sample));
        Self::of(colors)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_search_finds_what_trying_every_colour_finds() {
        let mut random = fastrand::Rng::with_seed(4);
        let pixels: Vec<Rgb> = (0..3000)
            .map(|_| [random.u8(..), random.u8(..99), random.u8(..)])
            .collect();
        let table = ColorTable::fitted(&pixels, 200);
        assert!((190..=200).contains(&table.colors().len()));
        for &pixel in &pixels {
            let least = table
                .colors()
                .iter()
                .map(|&color| squared_distance(color, pixel))
                .min();
            assert_eq!(
                Some(squared_distance(
                    table.colors()[table.nearest(pixel)],
                    pixel
                )),
                least
            );
        }
    }
}
