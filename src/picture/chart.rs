//! Curves against x: their axes and colours, and a drawing of them for image files.

use super::{Planes, Range, Rgb, Size};

pub const BACKGROUND: Rgb = [0x12, 0x14, 0x1c];
const GRID: Rgb = [0x26, 0x2a, 0x38];
const AXIS: Rgb = [0x55, 0x5c, 0x74];
const COLORS: [Rgb; 7] = [
    [0x5c, 0xc8, 0xff],
    [0xc6, 0xdc, 0x62],
    [0xff, 0x70, 0x88],
    [0xff, 0xb4, 0x54],
    [0xb4, 0x96, 0xff],
    [0x4f, 0xd6, 0xa8],
    [0xe8, 0x9c, 0xe0],
];

/// Curves sampled at even steps of x. The first is drawn on top.
#[derive(Clone, Debug, PartialEq)]
pub struct Chart {
    pub x: Range,
    pub y: Range,
    pub names: Vec<String>,
    pub curves: Vec<Vec<f32>>,
}

/// The greatest of 1, 2 or 5 times a power of ten that is at most `size`.
pub fn round_step(size: f64) -> f64 {
    let power = 10f64.powf((size * 1.000_001).log10().floor());
    [5.0, 2.0]
        .into_iter()
        .find(|digit| digit * power <= size * 1.000_001)
        .unwrap_or(1.0)
        * power
}

/// Round limits that hold `range`.
pub fn round_out(range: Range) -> Range {
    if range.low > range.high {
        return Range {
            low: 0.0,
            high: 1.0,
        };
    }
    let span = range.high - range.low;
    if span <= 1e-6 * range.high.abs().max(1e-20) {
        let low = if range.low == 1.0 {
            0.0
        } else {
            range.low.floor()
        };
        return Range {
            low,
            high: low + (low.abs() * 1e-3).max(1.0),
        };
    }
    let step = round_step(span / 2.5);
    Range {
        low: (range.low / step).floor() * step,
        high: (range.high / step).ceil() * step,
    }
}

impl Chart {
    /// A curve that is named for one of the first three colours gets it.
    pub fn color(&self, curve: usize) -> Rgb {
        COLORS[["blue", "green", "red"]
            .iter()
            .position(|name| *name == self.names[curve])
            .unwrap_or(curve % COLORS.len())]
    }

    /// Some rows of an image as wide as the curves have samples.
    pub fn draw(&self, size: Size, rows: std::ops::Range<usize>) -> Planes {
        let half_width = (size.height as f64 / 500.0).max(0.8);
        let to_row = |value: f32| (1.0 - self.y.share(value.into())) * size.height as f64;
        let mut band = Planes::default();
        band.reshape(
            Size {
                width: size.width,
                height: rows.len(),
            },
            3,
        );
        let rules: Vec<Option<Rgb>> = (0..size.width)
            .map(|column| rule(self.x, column, size.width))
            .collect();
        for (band_row, row) in rows.enumerate() {
            let across = rule(self.y, size.height - 1 - row, size.height);
            for (column, &down) in rules.iter().enumerate() {
                let mut pixel = across.max(down).unwrap_or(BACKGROUND).map(f32::from);
                for (index, curve) in self.curves.iter().enumerate().rev() {
                    let [before, here, after] = [
                        column.saturating_sub(1),
                        column,
                        (column + 1).min(size.width - 1),
                    ]
                    .map(|at| to_row(curve[at]));
                    let (y, slope) = (row as f64 + 0.5, (after - before) / 2.0);
                    // The tangent gives a smooth edge; the neighbours stop it overshooting a jump.
                    let beyond =
                        (before.min(here).min(after) - y).max(y - before.max(here).max(after));
                    let distance = ((y - here).abs() / (1.0 + slope * slope).sqrt())
                        .max(beyond - half_width * slope.abs().min(2.0));
                    let cover = if here.is_finite() {
                        (half_width + 0.5 - distance).clamp(0.0, 1.0) as f32
                    } else {
                        0.0
                    };
                    if cover > 0.0 {
                        pixel
                            .iter_mut()
                            .zip(self.color(index))
                            .for_each(|(level, ink)| *level += (f32::from(ink) - *level) * cover);
                    }
                }
                for (plane, level) in band.planes.iter_mut().zip(pixel) {
                    plane[band_row * size.width + column] = level / 255.0;
                }
            }
        }
        band
    }
}

/// The colour of the grid line or axis that falls in one of `count` pixels, if one does.
fn rule(range: Range, pixel: usize, count: usize) -> Option<Rgb> {
    let span = range.high - range.low;
    let line_before = |edge: usize| {
        ((range.low + span * edge as f64 / count as f64) / round_step(span / 5.0)).ceil()
    };
    let line = line_before(pixel);
    (line != line_before(pixel + 1)).then_some(if line == 0.0 { AXIS } else { GRID })
}
