//! Maps pixels to the positions that they sample.

use std::ops::Range;

pub const MAX_SIDE: usize = 16_384;
/// The greatest magnitude of a position or a time that a user may ask for.
pub const MAX_COORDINATE: f64 = 1e12;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    pub width: usize,
    pub height: usize,
}

impl Size {
    pub const fn new(width: usize, height: usize) -> Self {
        Self { width, height }
    }

    pub fn area(self) -> usize {
        self.width * self.height
    }

    /// The same shape, with about `area` pixels at most.
    pub fn within(self, area: usize) -> Self {
        let scale = (area as f64 / self.area().max(1) as f64).sqrt().min(1.0);
        let scaled = |side: usize| (side as f64 * scale).ceil() as usize;
        Self::new(scaled(self.width), scaled(self.height))
    }

    pub fn aspect(self) -> f64 {
        self.width as f64 / self.height.max(1) as f64
    }
}

impl std::fmt::Display for Size {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}

/// Which part of the plane a picture shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    /// Magnification about the picture's centre.
    pub zoom: f64,
    /// How far that centre has moved, in the units of `pos`.
    pub pan: [f64; 2],
}

impl Default for View {
    fn default() -> Self {
        Self {
            zoom: 1.0,
            pan: [0.0; 2],
        }
    }
}

impl View {
    /// The least and greatest zoom.
    pub const ZOOMS: (f64, f64) = (1e-6, 1e9);

    /// The x that lies `fraction` of the way across the picture.
    pub fn x(&self, aspect: f64, fraction: f64) -> f64 {
        aspect * (0.5 + (fraction - 0.5) / self.zoom) + self.pan[0]
    }

    /// The y that lies `fraction` of the way up the picture.
    pub fn y(&self, fraction: f64) -> f64 {
        0.5 + (fraction - 0.5) / self.zoom + self.pan[1]
    }
}

/// A rectangle in the units of `pos`: from and to, on each axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Region {
    pub x: [f64; 2],
    pub y: [f64; 2],
}

impl Region {
    /// Returns `None` unless the lower left corner comes first and both are within the limit.
    pub fn new(corners @ [x0, y0, x1, y1]: [f64; 4]) -> Option<Self> {
        let fits = corners.iter().all(|end| end.abs() <= MAX_COORDINATE);
        let (x, y) = ([x0, x1], [y0, y1]);
        (fits && x0 < x1 && y0 < y1).then_some(Self { x, y })
    }

    /// The distance from one pixel to the next, across and up.
    pub fn pixel_size(self, size: Size) -> [f64; 2] {
        [(self.x, size.width), (self.y, size.height)]
            .map(|([from, to], pixels)| (to - from) / (pixels - 1) as f64)
    }
}

/// The positions to sample: every x on every y, top row first.
///
/// Engines take these as given, so they all sample the very same positions, and bands of one
/// picture meet without a seam.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Grid {
    pub xs: Vec<f32>,
    pub ys: Vec<f32>,
}

impl Grid {
    /// `samples`² positions for each pixel of some `rows`, counted from the top.
    pub fn new(size: Size, aspect: f64, view: &View, samples: usize, rows: Range<usize>) -> Self {
        let fraction =
            |index: usize, pixels: usize| (index as f64 + 0.5) / (pixels * samples) as f64;
        let from_bottom = |row: usize| size.height * samples - 1 - row;
        Self {
            xs: (0..size.width * samples)
                .map(|column| view.x(aspect, fraction(column, size.width)) as f32)
                .collect(),
            ys: (rows.start * samples..rows.end * samples)
                .map(|row| view.y(fraction(from_bottom(row), size.height)) as f32)
                .collect(),
        }
    }

    /// Like [`Self::new`], with the first and last pixels' centres on the edges of a region.
    pub fn over(size: Size, region: Region, samples: usize, rows: Range<usize>) -> Self {
        let position = |[from, to]: [f64; 2], pixels: usize, index: usize| {
            let fraction = (index / samples) as f64 / (pixels - 1) as f64;
            let within = ((index % samples) as f64 + 0.5) / samples as f64 - 0.5;
            // In this form the ends are exact, so neighbours agree on their common edge.
            (from * (1.0 - fraction) + to * fraction + within * (to - from) / (pixels - 1) as f64)
                as f32
        };
        Self {
            xs: (0..size.width * samples)
                .map(|column| position(region.x, size.width, column))
                .collect(),
            ys: (rows.start * samples..rows.end * samples)
                .map(|row| position(region.y, size.height, size.height * samples - 1 - row))
                .collect(),
        }
    }

    /// `count` evenly spaced positions along one horizontal line.
    pub fn line([from, to]: [f64; 2], count: usize, y: f64) -> Self {
        let xs = (0..count)
            .map(|index| (from + (to - from) * (index as f64 + 0.5) / count as f64) as f32);
        Self {
            xs: xs.collect(),
            ys: vec![y as f32],
        }
    }

    pub fn size(&self) -> Size {
        Size::new(self.xs.len(), self.ys.len())
    }
}
