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

/// What some planes hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// Colours to look at. A fourth plane is their alpha.
    Picture,
    /// Numbers such as heights or normals. A fourth plane is like the others.
    Data,
}

impl Content {
    /// How many of the first planes hold values, and not alpha.
    pub fn value_planes(self) -> usize {
        match self {
            Self::Picture => ALPHA,
            Self::Data => usize::MAX,
        }
    }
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
        for plane in &mut self.planes {
            plane.resize(size.area(), 0.0);
        }
    }

    pub fn bytes(&self) -> usize {
        self.size.area() * self.planes.len() * size_of::<f32>()
    }

    /// Adds the rows of `band` at the bottom.
    pub fn append(&mut self, band: &Self) {
        self.size = Size::new(band.size.width, self.size.height + band.size.height);
        self.planes.resize_with(band.planes.len(), Vec::new);
        for (plane, more) in self.planes.iter_mut().zip(&band.planes) {
            plane.extend(more);
        }
    }

    /// A pixel's colour and alpha, from 0 to 1, with NaN as 0.
    pub fn rgba(&self, index: usize) -> [f32; 4] {
        match &self.planes[..] {
            [grey] => [
                saturate(grey[index]),
                saturate(grey[index]),
                saturate(grey[index]),
                1.0,
            ],
            planes => std::array::from_fn(|channel| {
                planes
                    .get(channel)
                    .map_or(f32::from(channel == ALPHA), |plane| saturate(plane[index]))
            }),
        }
    }

    pub fn over_black(&self, index: usize) -> [f32; 3] {
        let [red, green, blue, alpha] = self.rgba(index);
        [red * alpha, green * alpha, blue * alpha]
    }

    /// The first `channels` channels of each pixel in turn, in 8 bits. A missing channel is 0.
    pub fn to_bytes(&self, channels: usize) -> Vec<u8> {
        let mut bytes = vec![0; channels * self.size.area()];
        for (channel, plane) in self.planes.iter().take(channels).enumerate() {
            for (pixel, &value) in bytes.chunks_exact_mut(channels).zip(plane) {
                pixel[channel] = (saturate(value) * 255.0 + 0.5) as u8;
            }
        }
        bytes
    }

    pub fn to_rgb(&self) -> Vec<Rgb> {
        // Converting a plane at a time is several times faster than a pixel at a time.
        if self.planes.len() == 3 {
            return self.to_bytes(3).as_chunks().0.into();
        }
        (0..self.size.area())
            .map(|index| {
                self.over_black(index)
                    .map(|level| (level * 255.0 + 0.5) as u8)
            })
            .collect()
    }

    /// Multiplies the colours by their alpha, which is clamped as a screen would clamp it.
    pub fn premultiply(&mut self) {
        let Some((colors, [alpha])) = self.planes.split_at_mut_checked(ALPHA) else {
            return;
        };
        for (index, alpha) in alpha.iter_mut().enumerate() {
            *alpha = saturate(*alpha);
            for level in colors.iter_mut().map(|plane| &mut plane[index]) {
                // A product would let an invisible NaN or infinity show.
                *level = if *alpha > 0.0 { *level * *alpha } else { 0.0 };
            }
        }
    }

    /// Drops a fourth plane of data, which would be taken for alpha where only three can be shown.
    pub fn fit_in_rgb(&mut self, content: Content) {
        if content == Content::Data {
            self.planes.truncate(ALPHA);
        }
    }

    /// The range of all the planes, however many there are.
    pub fn range(&self) -> Range {
        self.range_as(Content::Data)
    }

    pub fn range_as(&self, content: Content) -> Range {
        let planes = self.planes.iter().take(content.value_planes());
        Range::of(planes.flatten().copied())
    }

    /// Maps `range` onto 0 to 1. A flat picture becomes mid grey, and alpha stays as it is.
    pub fn stretch(&mut self, range: Range, content: Content) {
        let planes = self.planes.iter_mut().take(content.value_planes());
        for value in planes.flatten() {
            *value = range.fraction(f64::from(*value)) as f32;
        }
    }
}

/// Clamps to 0 to 1. Unlike `f32::clamp`, this turns NaN into 0.
pub(super) fn saturate(value: f32) -> f32 {
    let positive = if value > 0.0 { value } else { 0.0 };
    if positive < 1.0 { positive } else { 1.0 }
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
        let mut range = Self::EMPTY;
        for value in values.into_iter().filter(|value| value.is_finite()) {
            range.low = range.low.min(value.into());
            range.high = range.high.max(value.into());
        }
        range
    }

    pub fn join(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
        }
    }

    /// Maps `low` to 0 and `high` to 1. If they are equal, it maps them to 0.5.
    pub fn fraction(self, value: f64) -> f64 {
        if self.high > self.low {
            (value - self.low) / (self.high - self.low)
        } else {
            value - self.low + 0.5
        }
    }
}
