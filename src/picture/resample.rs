//! Crops and resizes an image.

use std::ops::Range;

use super::{Image, Rgb, Size};

/// A rectangle in an image: from and to, across and down, as fractions of its sides.
pub type Crop = [[f64; 2]; 2];

/// The source pixels that one new pixel is made of.
struct Taps {
    first: usize,
    weights: Vec<f32>,
}

/// The filter is a tent as wide as the coarser of the two grids. It averages when it shrinks,
/// interpolates when it enlarges, and copies when the grids are the same.
fn taps([from, to]: [f64; 2], source: usize, count: usize) -> Vec<Taps> {
    let step = (to - from) * source as f64 / count as f64;
    let (radius, last) = (step.max(1.0), (source - 1) as f64);
    let taps_of = |index: usize| {
        let centre = (from * source as f64 + (index as f64 + 0.5) * step - 0.5).clamp(0.0, last);
        let first = (centre - radius + 1e-6).ceil().max(0.0) as usize;
        let end = (centre + radius - 1e-6).floor().min(last) as usize;
        let tent = (first..=end).map(|at| 1.0 - (at as f64 - centre).abs() / radius);
        let total: f64 = tent.clone().sum();
        Taps {
            first,
            weights: tent.map(|weight| (weight / total) as f32).collect(),
        }
    };
    (0..count).map(taps_of).collect()
}

impl Image {
    /// The average of a block of pixels.
    pub fn mean(&self, columns: Range<usize>, rows: Range<usize>) -> Rgb {
        let count = (columns.len() * rows.len()) as u32;
        let mut sum = [count / 2; 3];
        for pixel in rows.flat_map(|row| &self.pixels[row * self.size.width..][columns.clone()]) {
            sum = [0, 1, 2].map(|channel| sum[channel] + u32::from(pixel[channel]));
        }
        sum.map(|total| (total / count) as u8)
    }

    /// Neither size may be empty.
    pub fn resampled(&self, [across, down]: Crop, size: Size) -> Self {
        let columns = taps(across, self.size.width, size.width);
        let rows = taps(down, self.size.height, size.height);
        let (left, last) = (columns[0].first, &columns[size.width - 1]);
        let mut line = vec![[0.0f32; 3]; last.first + last.weights.len() - left];
        let mut pixels = Vec::with_capacity(size.area());
        for row in &rows {
            line.fill([0.0; 3]);
            for (y, weight) in (row.first..).zip(&row.weights) {
                let source = self.pixels[y * self.size.width + left..].as_flattened();
                for (sum, &level) in line.as_flattened_mut().iter_mut().zip(source) {
                    *sum += weight * f32::from(level);
                }
            }
            for column in &columns {
                let mut sum = [0.5; 3];
                for (color, weight) in line[column.first - left..].iter().zip(&column.weights) {
                    sum = [0, 1, 2].map(|channel| sum[channel] + weight * color[channel]);
                }
                pixels.push(sum.map(|level| level as u8));
            }
        }
        Self { size, pixels }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn resampled(levels: &[u8], across: [f64; 2], width: usize) -> Vec<u8> {
        let image = Image {
            size: Size::new(levels.len(), 1),
            pixels: levels.iter().map(|&level| [level; 3]).collect(),
        };
        let pixels = image
            .resampled([across, [0.0, 1.0]], Size { width, height: 1 })
            .pixels;
        pixels.iter().map(|pixel| pixel[0]).collect()
    }

    #[test]
    fn it_copies_at_the_same_scale_blends_going_up_and_averages_going_down() {
        assert_eq!(
            resampled(&[9, 0, 255, 7, 80, 3], [1.0 / 3.0, 5.0 / 6.0], 3),
            [255, 7, 80]
        );
        assert_eq!(resampled(&[0, 100], [0.0, 1.0], 4), [0, 25, 75, 100]);
        assert_eq!(resampled(&[0, 200, 0, 200, 0, 200], [0.0, 1.0], 3)[1], 100);
    }
}
