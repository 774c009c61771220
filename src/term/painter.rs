//! Choosing which picture cells to send, and how.
//!
//! A new colour costs some 18 bytes and a glyph in the current colours 1 to 3. Each cell that is
//! off takes the stroke with the least squared error plus *price* × bytes, and leaving it alone is
//! a stroke too. The price rises until the frame fits its budget. So the worst cells go first, and
//! a big change arrives coarse and everywhere, then refines.

use ratatui::layout::Rect;
use ratatui::style::Modifier;

use super::adapt::{Pair, ramp_glyph};
use super::palette::Palette;
use super::pen::{Ink, Pen};
use super::{Capabilities, ColorMode, Glyphs};
use crate::picture::Rgb;

/// Each price on the ladder is this many times the last.
const PRICE_STEP: f32 = 1.25;
const PRICES: u32 = 52;
// The rest were tuned for the best picture per byte on clouds, with the `link` benchmark's measure.
/// The strict price, for each square level of tolerance.
const STRICT_PRICE: f32 = 0.04;
/// The lead, as a share of the tolerance or of the price's root.
const LEAD: f32 = 0.4;
/// Frames ahead that a colour may aim.
const HORIZON: f32 = 6.0;
/// The weight of the latest frame in a cell's drift.
const DRIFT_WEIGHT: f32 = 0.25;
/// Cells ahead that may share a new colour.
const LOOK_AHEAD: usize = 12;

/// The price at the foot of the ladder, and the least that a byte is ever worth.
const FIRST_PRICE: f32 = 0.02;
const LEAST_PRICE: f32 = 0.01;
/// A change of more levels than this in one frame is a cut, not motion.
const JUMP: f32 = 24.0;
/// What a cursor move, a colour, and a cell in a colour of its own take, on average.
const MOVE_BYTES: f32 = 4.0;
const INDEXED_COLOR_BYTES: f32 = 10.0;
const TRUE_COLOR_BYTES: f32 = 17.0;
const OWN_COLOR_CELL_BYTES: f32 = 20.0;
/// 2¹⁶ over the golden ratio: its multiples spread evenly.
const SCATTER: u16 = 40_503;

/// How far a channel of a moving picture may be off, in 8-bit levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tolerance(pub u8);

impl Tolerance {
    pub const EXACT: Self = Self(0);
}

/// How fast each channel of each cell has been changing, in levels a frame.
#[derive(Default)]
pub struct Drift(Vec<[[f32; 3]; 2]>);

impl Drift {
    pub fn new(cells: usize) -> Self {
        Self(vec![Default::default(); cells])
    }

    pub fn follow(&mut self, before: &[Option<Pair>], now: &[Option<Pair>]) {
        for ((drift, before), now) in self.0.iter_mut().zip(before).zip(now) {
            let (Some(before), Some(now)) = (before, now) else {
                continue;
            };
            for ((rate, &before), &now) in drift
                .as_flattened_mut()
                .iter_mut()
                .zip(before.as_flattened())
                .zip(now.as_flattened())
            {
                let change = f32::from(now) - f32::from(before);
                // A jump says nothing about where the colour goes next. The crumb keeps a fading
                // rate out of the subnormal range, where arithmetic is slow.
                *rate = if change.abs() > JUMP {
                    0.0
                } else {
                    *rate + DRIFT_WEIGHT * (change - *rate) + 1e-20
                };
            }
        }
    }
}

pub struct Canvas<'a> {
    pub area: Rect,
    pub shown: &'a [Option<Pair>],
    pub wanted: &'a [Option<Pair>],
    pub drift: &'a Drift,
}

pub struct Painter<'a> {
    pub canvas: Canvas<'a>,
    pub capabilities: Capabilities,
    pub palette: Option<&'a Palette>,
    pub pen: Pen,
    pub tolerance: Tolerance,
    /// Counts frames, so that a cut-short frame leaves out other rows each time.
    pub turn: usize,
}

pub struct Painting {
    pub bytes: Vec<u8>,
    pub pen: Pen,
    /// The cells sent, and what each now shows.
    pub painted: Vec<(usize, Pair)>,
    is_whole: bool,
}

/// What one attempt at a frame allows itself.
#[derive(Clone, Copy)]
struct Terms {
    /// Squared error that a byte is worth.
    price: f32,
    /// Whether every cell must end within the tolerance, whatever that costs.
    is_strict: bool,
    /// How far ahead of the truth a colour may be sent, so that its error runs through zero.
    lead: f32,
}

#[derive(Clone, Copy)]
struct Stroke {
    glyph: &'static str,
    fg: Ink,
    bg: Ink,
    shows: Pair,
}

fn gap(a: Pair, b: Pair) -> u8 {
    a.as_flattened()
        .iter()
        .zip(b.as_flattened())
        .fold(0, |worst, (a, b)| worst.max(a.abs_diff(*b)))
}

fn squared_error(a: Pair, b: Pair) -> f32 {
    a.as_flattened()
        .iter()
        .zip(b.as_flattened())
        .map(|(a, b)| u32::from(a.abs_diff(*b)).pow(2))
        .sum::<u32>() as f32
}

impl Painter<'_> {
    pub fn paint(&self, budget: usize) -> Painting {
        let strict = self.attempt(self.terms(None), budget, false);
        if strict.is_whole {
            return strict;
        }
        let (mut too_cheap, mut dear_enough) = (0, PRICES);
        let mut fitting = None;
        while dear_enough - too_cheap > 1 {
            let middle = too_cheap.midpoint(dear_enough);
            let painting = self.attempt(self.terms(Some(middle)), budget, false);
            if painting.is_whole {
                (dear_enough, fitting) = (middle, Some(painting))
            } else {
                too_cheap = middle
            }
        }
        // Where all cells are equally off, one step of price goes from none of them to too many.
        fitting
            .filter(|painting| painting.bytes.len() > budget * 3 / 4)
            .unwrap_or_else(|| {
                self.attempt(
                    self.terms((too_cheap > 0).then_some(too_cheap)),
                    budget,
                    true,
                )
            })
    }

    /// The terms at a rung of the price ladder, or the strict ones below it.
    fn terms(&self, rung: Option<u32>) -> Terms {
        let tolerance = f32::from(self.tolerance.0);
        let can_lead =
            self.tolerance != Tolerance::EXACT && self.capabilities.color == ColorMode::True;
        let price = rung.map_or(STRICT_PRICE * tolerance * tolerance + LEAST_PRICE, |rung| {
            FIRST_PRICE * PRICE_STEP.powi(rung as i32)
        });
        let lead = LEAD
            * if rung.is_some() {
                price.sqrt()
            } else {
                tolerance
            };
        Terms {
            price,
            is_strict: rung.is_none(),
            lead: if can_lead { lead } else { 0.0 },
        }
    }

    /// Stops once past `budget`. `scattered` spreads the rows that it then leaves out.
    fn attempt(&self, terms: Terms, budget: usize, scattered: bool) -> Painting {
        let Rect { width, height, .. } = self.canvas.area;
        let mut rows: Vec<u16> = (0..height).collect();
        if scattered {
            rows.sort_by_key(|row| {
                (row.reverse_bits()).wrapping_add((self.turn as u16).wrapping_mul(SCATTER))
            });
        }
        let mut painting = Painting {
            bytes: Vec::new(),
            pen: self.pen,
            painted: Vec::new(),
            is_whole: false,
        };
        for (x, y) in rows
            .into_iter()
            .flat_map(|y| (0..width).map(move |x| (x, y)))
        {
            let index = usize::from(y) * usize::from(width) + usize::from(x);
            let Some(wanted) = self.canvas.wanted[index] else {
                continue;
            };
            if !self.is_off(index, wanted) {
                continue;
            }
            if painting.bytes.len() >= budget {
                return painting;
            }
            let Painting {
                bytes,
                pen,
                painted,
                ..
            } = &mut painting;
            let move_bytes = if pen.cursor == Some((x, y)) {
                0.0
            } else {
                MOVE_BYTES
            };
            if let Some(stroke) = self.best_stroke(
                index,
                usize::from(width - x),
                wanted,
                pen,
                move_bytes,
                terms,
            ) {
                pen.move_to(bytes, x, y);
                pen.set(bytes, stroke.fg, stroke.bg, Modifier::empty(), self.palette);
                let ramp = [ramp_glyph(wanted[0])];
                pen.put(
                    bytes,
                    if self.capabilities.is_ramp() {
                        &ramp
                    } else {
                        stroke.glyph.as_bytes()
                    },
                    width,
                );
                painted.push((index, stroke.shows));
            }
        }
        Painting {
            is_whole: true,
            ..painting
        }
    }

    fn is_off(&self, index: usize, wanted: Pair) -> bool {
        self.canvas.shown[index].is_none_or(|shown| gap(shown, wanted) > self.tolerance.0)
    }

    /// Where the cell's colours are heading.
    fn aim(&self, index: usize, wanted: Pair, terms: Terms) -> Pair {
        if terms.lead == 0.0 {
            return wanted;
        }
        std::array::from_fn(|half| {
            let rates = self.canvas.drift.0[index][half];
            let frames = HORIZON.min(
                terms.lead
                    / rates
                        .iter()
                        .fold(1e-3, |fastest: f32, rate| fastest.max(rate.abs())),
            );
            std::array::from_fn(|channel| {
                (f32::from(wanted[half][channel]) + rates[channel] * frames + 0.5) as u8
            })
        })
    }

    /// `None` leaves the cell as it is. `room` is the cells from this one to the row's end.
    fn best_stroke(
        &self,
        index: usize,
        room: usize,
        wanted: Pair,
        pen: &Pen,
        move_bytes: f32,
        terms: Terms,
    ) -> Option<Stroke> {
        let aim @ [upper, lower] = self.aim(index, wanted, terms);
        let shown = self.canvas.shown[index].filter(|_| !terms.is_strict);
        let mut least = shown.map_or(f32::INFINITY, |shown| squared_error(shown, aim));
        if least <= terms.price * (move_bytes + 1.0) {
            return None;
        }
        // A cell that is only a little better would soon have to be sent again.
        let worst = least / 2.0;
        let color_bytes = if self.palette.is_some() {
            INDEXED_COLOR_BYTES
        } else {
            TRUE_COLOR_BYTES
        };
        let mut best = None;
        let mut consider = |stroke: Stroke, credit: f32| {
            let new_colors =
                f32::from(u8::from(stroke.fg != pen.fg) + u8::from(stroke.bg != pen.bg));
            let cost = squared_error(stroke.shows, aim) - credit
                + terms.price * (move_bytes + stroke.glyph.len() as f32 + color_bytes * new_colors);
            if cost < least
                && squared_error(stroke.shows, aim) <= worst
                && (!terms.is_strict || gap(stroke.shows, wanted) <= self.tolerance.0)
            {
                (least, best) = (cost, Some(stroke));
            }
        };
        if self.capabilities.is_ramp() {
            let (fg, bg) = if self.capabilities.color == ColorMode::Mono {
                (None, None)
            } else {
                (Some(vivid(wanted[0])), Some([0; 3]))
            };
            consider(
                Stroke {
                    glyph: "#",
                    fg,
                    bg,
                    shows: wanted,
                },
                0.0,
            );
            return best;
        }
        let blank = |color: Rgb| Stroke {
            glyph: " ",
            fg: pen.fg,
            bg: Some(color),
            shows: [color; 2],
        };
        if let Some(color) = pen.bg {
            consider(blank(color), 0.0);
        }
        if let Some(blend) = self.palette.and_then(|palette| palette.blend_for(upper)) {
            consider(
                Stroke {
                    glyph: blend.glyph,
                    fg: Some(blend.ink),
                    bg: Some(blend.paper),
                    shows: wanted,
                },
                0.0,
            );
            return best;
        }
        consider(blank(upper), 0.0);
        if self.palette.is_none() && (self.tolerance != Tolerance::EXACT || !terms.is_strict) {
            let (color, credit) = self.shared_color(index, room, aim, pen, terms);
            consider(blank(color), credit);
        }
        if self.capabilities.glyphs == Glyphs::Half {
            let (fg, bg) = (pen.fg, pen.bg);
            for (ink, paper) in [
                (fg, bg),
                (Some(upper), bg),
                (fg, Some(lower)),
                (Some(upper), Some(lower)),
            ] {
                if let (Some(above), Some(below)) = (ink, paper) {
                    consider(
                        Stroke {
                            glyph: "▀",
                            fg: ink,
                            bg: paper,
                            shows: [above, below],
                        },
                        0.0,
                    );
                }
            }
            for (ink, paper) in [(fg, bg), (Some(lower), bg), (fg, Some(upper))] {
                if let (Some(below), Some(above)) = (ink, paper) {
                    consider(
                        Stroke {
                            glyph: "▄",
                            fg: ink,
                            bg: paper,
                            shows: [above, below],
                        },
                        0.0,
                    );
                }
            }
        }
        best
    }

    /// One colour for this cell and the like ones after it, and what it would save on those.
    fn shared_color(
        &self,
        index: usize,
        room: usize,
        aim: Pair,
        pen: &Pen,
        terms: Terms,
    ) -> (Rgb, f32) {
        let mean = |sum: [u32; 3], count: u32| sum.map(|total| ((total + count / 2) / count) as u8);
        let add = |sum: [u32; 3], [upper, lower]: Pair| {
            std::array::from_fn(|channel| {
                sum[channel] + u32::from(upper[channel]) + u32::from(lower[channel])
            })
        };
        let (mut sum, mut count, mut credit) = (add([0; 3], aim), 2, 0.0);
        let first = [mean(sum, count); 2];
        for next in (index + 1..index + room).take(LOOK_AHEAD) {
            let Some(wanted) = self.canvas.wanted[next].filter(|&wanted| self.is_off(next, wanted))
            else {
                break;
            };
            let aim = self.aim(next, wanted, terms);
            let error = squared_error(first, aim);
            // It would otherwise stay as it is, or pay for a colour of its own.
            let otherwise = self.canvas.shown[next]
                .map_or(f32::INFINITY, |shown| squared_error(shown, aim))
                .min(terms.price * OWN_COLOR_CELL_BYTES);
            if error + terms.price >= otherwise {
                break;
            }
            let in_old_color = pen.bg.map_or(f32::INFINITY, |old| {
                squared_error([old; 2], aim) + terms.price
            });
            (sum, count) = (add(sum, aim), count + 2);
            credit += otherwise.min(in_old_color) - error - terms.price;
        }
        (mean(sum, count), credit.max(0.0))
    }
}

/// A ramp's glyph carries the brightness, so its ink is lifted to carry the hue.
fn vivid(color: Rgb) -> Rgb {
    let brightest = u32::from(color.into_iter().max().unwrap_or(0)).max(1);
    color.map(|level| (u32::from(level) * (brightest + 255) / (2 * brightest)) as u8)
}
