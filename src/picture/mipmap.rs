//! Planes with ever smaller copies of themselves, for sampling them from afar.

use std::fmt;
use std::ops::Deref;
use std::sync::OnceLock;

use super::{MAX_SIDE, Planes, Size};

/// How a level is made from the one before. The two agree where that one's sides are even.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Reduction {
    /// Each texel is the mean of all that it covers.
    Area,
    /// Each texel is a bilinear sample at its centre, as OpenGL drivers make it.
    #[default]
    Bilinear,
}

/// Level 0 is the planes themselves. Each further level has half the sides, down to one texel.
#[derive(Default)]
pub struct Mipmap {
    base: Planes,
    reduction: Reduction,
    /// Most buffers are never sampled from afar, so these are made on first use.
    coarser: OnceLock<Vec<Planes>>,
}

impl Mipmap {
    pub const MAX_LEVEL: usize = MAX_SIDE.ilog2() as usize;

    pub fn new(base: Planes, reduction: Reduction) -> Self {
        Self {
            base,
            reduction,
            coarser: OnceLock::new(),
        }
    }

    pub fn into_base(self) -> Planes {
        self.base
    }

    pub fn last_level(&self) -> usize {
        let side = self.size.width.max(self.size.height).max(1);
        Self::MAX_LEVEL.min(side.ilog2() as usize)
    }

    pub fn level(&self, level: usize) -> &Planes {
        match level {
            0 => &self.base,
            _ => &self.coarser.get_or_init(|| self.reduce())[level - 1],
        }
    }

    fn reduce(&self) -> Vec<Planes> {
        let mut levels: Vec<Planes> = Vec::new();
        for _ in 0..self.last_level() {
            levels.push(halve(levels.last().unwrap_or(&self.base), self.reduction));
        }
        levels
    }
}

impl From<Planes> for Mipmap {
    fn from(base: Planes) -> Self {
        Self::new(base, Reduction::default())
    }
}

impl Deref for Mipmap {
    type Target = Planes;

    fn deref(&self) -> &Planes {
        &self.base
    }
}

impl PartialEq for Mipmap {
    fn eq(&self, other: &Self) -> bool {
        self.base == other.base
    }
}

/// An image has millions of values, so they are left out.
impl fmt::Debug for Mipmap {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Mipmap({} × {})", self.size, self.planes.len())
    }
}

fn halve(source: &Planes, reduction: Reduction) -> Planes {
    let Size { width, height } = source.size;
    let (across, down) = (taps(width, reduction), taps(height, reduction));
    let size = Size::new(across.len(), down.len());
    let halve_plane = |plane: &Vec<f32>| {
        let (mut halved, mut row) = (Vec::with_capacity(size.area()), vec![0.0; width]);
        for rows in &down {
            row.fill(0.0);
            for &(index, weight) in rows {
                for (sum, value) in row.iter_mut().zip(&plane[index * width..]) {
                    *sum += weight * value;
                }
            }
            let weighted = |&(index, weight): &(usize, f32)| weight * row[index];
            let blend = |columns: &Taps| -> f32 { columns.iter().map(weighted).sum() };
            halved.extend(across.iter().map(blend));
        }
        halved
    };
    Planes {
        size,
        planes: source.planes.iter().map(halve_plane).collect(),
    }
}

/// The rows or the columns that one of the next level is blended from, each with its weight.
type Taps = Vec<(usize, f32)>;

fn taps(len: usize, reduction: Reduction) -> Vec<Taps> {
    let count = (len / 2).max(1);
    let step = len as f64 / count as f64;
    // A bilinear sample is the mean over a window that is one texel wide.
    let window = match reduction {
        Reduction::Area => step,
        Reduction::Bilinear => 1.0,
    };
    let taps_of = |index: usize| {
        let start = (index as f64 + 0.5) * step - window / 2.0;
        let covered = |at: usize| (start + window).min(at as f64 + 1.0) - start.max(at as f64);
        (start as usize..len)
            .map(|at| (at, (covered(at) / window) as f32))
            .take_while(|&(_, weight)| weight > 1e-9)
            .collect()
    };
    (0..count).map(taps_of).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn levels(width: usize, values: &[f32], reduction: Reduction) -> Vec<Vec<f32>> {
        let size = Size::new(width, values.len() / width);
        let planes = vec![values.into()];
        let mipmap = Mipmap::new(Planes { size, planes }, reduction);
        (1..=mipmap.last_level())
            .map(|level| mipmap.level(level).planes.concat())
            .collect()
    }

    #[test]
    fn even_sides_are_averaged_in_blocks_of_four() {
        let values = [0.0, 1.0, 4.0, 4.0, 2.0, 5.0, 8.0, 8.0];
        for reduction in [Reduction::Area, Reduction::Bilinear] {
            assert_eq!(levels(4, &values, reduction), [vec![2.0, 6.0], vec![4.0]]);
        }
    }

    #[test]
    fn only_the_area_reduction_keeps_the_mean_of_an_odd_side() {
        let values = [0.0, 0.0, 10.0, 0.0, 5.0];
        for width in [1, 5] {
            let area = levels(width, &values, Reduction::Area);
            assert_eq!(area, [vec![2.0, 4.0], vec![3.0]]);
            let bilinear = levels(width, &values, Reduction::Bilinear);
            assert_eq!(bilinear, [vec![0.0, 1.25], vec![0.625]]);
        }
    }
}
