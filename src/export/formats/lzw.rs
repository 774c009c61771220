//! Lossy LZW: swaps a pixel's colour for a near one where that lets a GIF compress a longer repeat.
//!
//! The `gif` crate does the compression itself.

use crate::picture::Rgb;
use crate::picture::quantize::squared_distance;

/// A GIF's dictionary starts again once it holds this many strings.
const CAPACITY: usize = 4096;

/// The colours that the pixels of a frame should have, and those that they can have.
pub struct FrameColors<'a> {
    pub wanted: &'a [Rgb],
    pub colors: &'a [Rgb],
    /// The transparent index, and the previous frame that shows through it.
    pub keep: Option<(u8, &'a [Rgb])>,
}

impl FrameColors<'_> {
    pub fn shown(&self, pixel: usize, index: u8) -> Rgb {
        match self.keep {
            Some((keep, before)) if keep == index => before[pixel],
            _ => self.colors[usize::from(index)],
        }
    }

    pub fn error(&self, pixel: usize, index: u8) -> u32 {
        squared_distance(self.shown(pixel, index), self.wanted[pixel])
    }

    /// Follows the encoder's dictionary, and changes an index where that lets a known string go on
    /// for at most `slack` more squared error. A pixel for which `is_fixed` holds is not changed.
    pub fn lengthen_repeats(
        &self,
        indices: &mut [u8],
        slack: u32,
        is_fixed: impl Fn(usize) -> bool,
    ) {
        let roots = self.colors.len().next_power_of_two().max(4);
        // For each string: the indices that have followed it, and the strings that they made.
        let mut strings: Vec<Vec<(u8, usize)>> = vec![Vec::new(); roots + 2];
        let mut string = indices.first().map_or(0, |&first| usize::from(first));
        for (pixel, index) in indices.iter_mut().enumerate().skip(1) {
            let allowed = self.error(pixel, *index) + slack;
            let options = strings[string]
                .iter()
                .filter(|(next, _)| next == index || !is_fixed(pixel));
            match options
                .map(|&(next, longer)| (self.error(pixel, next), next, longer))
                .min()
            {
                Some((error, next, longer)) if error <= allowed => {
                    (*index, string) = (next, longer)
                }
                _ => {
                    let new = strings.len();
                    strings[string].push((*index, new));
                    strings.push(Vec::new());
                    if strings.len() > CAPACITY {
                        strings = vec![Vec::new(); roots + 2];
                    }
                    string = usize::from(*index);
                }
            }
        }
    }
}
