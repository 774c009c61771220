//! Textures, and the one definition of how they are sampled.
//!
//! A texture is any grid of values that a program samples: an image, which its graph holds, or a
//! buffer, which an engine supplies for each frame. `sample.rs` records such samples.

use std::sync::Arc;

use crate::picture::Mipmap;

/// One of a scene's buffers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BufferId(pub u8);

impl BufferId {
    /// The picture itself. A scene's own buffers follow, up to the last.
    pub const PREVIOUS: Self = Self(0);
    pub const LAST: Self = Self(8);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TextureId {
    Buffer(BufferId),
    /// This is an index into the graph's images.
    Image(u8),
}

impl TextureId {
    pub const MAX_IMAGES: usize = 32;
}

/// How the texels near a position are blended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Filter {
    Linear,
    Nearest,
    /// The coordinates are a texel's column and row in its level. Beyond the edges it gives zero.
    Exact,
}

/// What a texture gives beyond its edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Edge {
    Clamp,
    Wrap,
    Mirror,
}

/// A texture, and a way to sample it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sampling {
    pub texture: TextureId,
    pub filter: Filter,
    pub edge: Edge,
}

/// A grid of values, and where it lies. Sampling knows only this, and not where the values come from.
#[derive(Clone, Debug)]
pub struct Texture {
    pub id: TextureId,
    /// The top row comes first, though rows are counted from the bottom.
    pub texels: Arc<Mipmap>,
    /// The number of texels in one unit of each coordinate.
    pub scale: [usize; 2],
    /// How many texels lie to the left of the coordinates (0, 0), and how many below them.
    pub origin: [usize; 2],
    /// The coarsest level that may be sampled.
    pub last_level: usize,
}

impl Texture {
    /// A sample this near a texel's centre, relative to the size of its position in texels, is of
    /// that texel alone. Otherwise rounding would blur a buffer a little at every step.
    pub const SNAP: f32 = 1.0 / 2_097_152.0;

    /// Its coordinates run from 0 to 1, and it has all its levels.
    pub fn new(id: TextureId, texels: Arc<Mipmap>) -> Self {
        Self {
            id,
            scale: [texels.size.width, texels.size.height],
            origin: [0; 2],
            last_level: texels.last_level(),
            texels,
        }
    }

    /// Only a texture whose coordinates run from 0 to 1 has levels past the first.
    pub fn scale_at(&self, level: usize) -> [usize; 2] {
        self.scale.map(|texels| (texels >> level).max(1))
    }

    /// The reference for `Op::Sample`. A level that is not whole blends the two beside it.
    pub fn sample(&self, sampling: Sampling, channel: u8, coordinates: &[f64]) -> f64 {
        let wanted = coordinates.get(2).copied().filter(|level| *level > 0.0);
        let level = wanted.unwrap_or(0.0).min(self.last_level as f64);
        let at = |level: f64| self.sample_level(sampling, channel, coordinates, level as usize);
        lerp(at(level.floor()), at(level.ceil()), level.fract())
    }

    fn sample_level(&self, sampling: Sampling, channel: u8, at: &[f64], level: usize) -> f64 {
        let texels = self.texels.level(level);
        let (width, height) = (texels.size.width, texels.size.height);
        let texel = |column: f64, row: f64| {
            let column = sampling.edge.apply(column, width);
            let row = height - 1 - sampling.edge.apply(row, height);
            f64::from(texels.planes[usize::from(channel)][row * width + column])
        };
        let scale = self.scale_at(level);
        let [x, y] = [0, 1].map(|axis| at[axis] * scale[axis] as f64 + self.origin[axis] as f64);
        let is_inside =
            (0.0..width as f64).contains(&at[0]) && (0.0..height as f64).contains(&at[1]);
        match sampling.filter {
            Filter::Exact if is_inside => texel(at[0].floor(), at[1].floor()),
            Filter::Exact => 0.0,
            Filter::Nearest => texel(x.floor(), y.floor()),
            Filter::Linear => {
                let (left, bottom) = ((x - 0.5).floor(), (y - 0.5).floor());
                let along = |row| lerp(texel(left, row), texel(left + 1.0, row), x - 0.5 - left);
                lerp(along(bottom), along(bottom + 1.0), y - 0.5 - bottom)
            }
        }
    }
}

impl Edge {
    /// Brings a row or a column into the range from 0 to `count`.
    fn apply(self, index: f64, count: usize) -> usize {
        let count = count as f64;
        let inside = match self {
            Self::Clamp => index.clamp(0.0, count - 1.0),
            Self::Wrap => index.rem_euclid(count),
            Self::Mirror => count - 0.5 - (index.rem_euclid(2.0 * count) + 0.5 - count).abs(),
        };
        inside as usize
    }
}

/// A neighbour that has no weight does not count, even if it is NaN.
fn lerp(a: f64, b: f64, weight: f64) -> f64 {
    if weight == 0.0 {
        a
    } else {
        a + (b - a) * weight
    }
}
