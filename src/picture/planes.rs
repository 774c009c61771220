//! A buffer of float pixels, one plane for each channel.

use super::Size;

pub type Rgb = [u8; 3];

/// The index of the alpha plane, in a picture that has one.
pub(super) const ALPHA: usize = 3;

/// A picture as a screen shows it, top row first.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Image {
    pub size: Size,
    pub pixels: Vec<Rgb>,
}

/// Rows run from the top. As a picture, one plane is grey, two are red and green, three are sRGB,
/// and a fourth is straight alpha.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Planes {
    pub size: Size,
    pub planes: Vec<Vec<f32>>,
}

impl Planes {
    /// Changes the shape and keeps the memory. The contents are left for the caller to fill.
    pub fn reshape(&mut self, size: Size, channels: usize) {
        self.size = size;
        self.planes.resize_with(channels, Vec::new);
        self.planes
            .iter_mut()
            .for_each(|plane| plane.resize(size.area(), 0.0));
    }

    /// Adds the rows of `band` at the bottom.
    pub fn append(&mut self, band: &Self) {
        self.size = Size {
            width: band.size.width,
            height: self.size.height + band.size.height,
        };
        self.planes.resize_with(band.planes.len(), Vec::new);
        self.planes
            .iter_mut()
            .zip(&band.planes)
            .for_each(|(plane, more)| plane.extend(more));
    }

    /// A pixel's colour and alpha, from 0 to 1, with NaN as 0.
    pub fn rgba(&self, index: usize) -> [f32; 4] {
        match &self.planes[..] {
            [grey] => [unit(grey[index]), unit(grey[index]), unit(grey[index]), 1.0],
            planes => std::array::from_fn(|channel| {
                planes
                    .get(channel)
                    .map_or(f32::from(channel == ALPHA), |plane| unit(plane[index]))
            }),
        }
    }

    /// A pixel as it is shown, over black.
    pub fn shown(&self, index: usize) -> [f32; 3] {
        let [red, green, blue, alpha] = self.rgba(index);
        [red * alpha, green * alpha, blue * alpha]
    }

    pub fn to_rgb(&self) -> Vec<Rgb> {
        (0..self.size.area())
            .map(|index| self.shown(index).map(|level| (level * 255.0 + 0.5) as u8))
            .collect()
    }

    pub fn range(&self) -> Range {
        Range::of(self.planes.iter().take(ALPHA).flatten().copied())
    }

    /// Maps `range` onto 0 to 1. A flat picture becomes mid grey, and alpha stays as it is.
    pub fn stretch(&mut self, range: Range) {
        for value in self.planes.iter_mut().take(ALPHA).flatten() {
            *value = range.share(f64::from(*value)) as f32;
        }
    }
}

pub(super) fn unit(value: f32) -> f32 {
    if value > 0.0 { value.min(1.0) } else { 0.0 }
}

/// The least and greatest of some finite values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub low: f64,
    pub high: f64,
}

impl Range {
    pub const EMPTY: Self = Self {
        low: f64::INFINITY,
        high: f64::NEG_INFINITY,
    };

    pub fn of(values: impl IntoIterator<Item = f32>) -> Self {
        let finite = values
            .into_iter()
            .filter(|value| value.is_finite())
            .map(f64::from);
        finite.fold(Self::EMPTY, |range, value| {
            range.join(Self {
                low: value,
                high: value,
            })
        })
    }

    pub fn join(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
        }
    }

    /// How far `value` lies from `low` to `high`.
    pub fn share(self, value: f64) -> f64 {
        if self.high > self.low {
            (value - self.low) / (self.high - self.low)
        } else {
            value - self.low + 0.5
        }
    }
}
