//! Chooses which picture cells to send as half blocks, and in which colours.
//!
//! A new colour costs some 18 bytes, and a glyph in the current colours 1 to 3. The choice is a
//! rate-distortion optimisation: each cell that is out of tolerance takes the candidate with the
//! least squared error plus *lambda* × bytes, and leaving it alone is a candidate too. Lambda rises
//! until the frame fits its budget. So the worst cells go first, and a big change arrives coarse
//! and everywhere, then refines.

use ratatui::layout::Rect;
use ratatui::style::Modifier;

use super::degrade::{Halves, ramp_glyph};
use crate::picture::Rgb;
use crate::picture::quantize::squared_distance;
use crate::term::ansi::{AnsiState, CellColor};
use crate::term::color::Palette;
use crate::term::detect::{Capabilities, ColorMode, Glyphs};

/// The search for lambda has this many steps, from `BASE_LAMBDA` up by `LAMBDA_RATIO` each.
const LAMBDA_STEPS: u32 = 52;
const BASE_LAMBDA: f32 = 0.02;
const LAMBDA_RATIO: f32 = 1.25;
/// A byte is never worth less squared error than this.
const MIN_LAMBDA: f32 = 0.01;
/// A change of more levels than this in one frame is a cut, not motion.
const CUT_LEVELS: f32 = 24.0;
/// These are the average bytes of a cursor move, a colour, and a cell in a colour of its own.
const MOVE_BYTES: f32 = 4.0;
const INDEXED_COLOR_BYTES: f32 = 10.0;
const TRUE_COLOR_BYTES: f32 = 17.0;
const OWN_COLOR_CELL_BYTES: f32 = 20.0;
/// This is 2¹⁶ over the golden ratio, so its multiples spread evenly.
const SCATTER: u16 = 40_503;

// The rest were tuned for the best picture per byte on clouds, with the `link` benchmark's measure.
/// A frame that fits its budget has this much lambda for each square level of tolerance.
const STRICT_LAMBDA: f32 = 0.04;
/// The lead is this share of the tolerance, or of lambda's root.
const LEAD: f32 = 0.4;
/// A colour is predicted at most this many frames ahead.
const MAX_PREDICTED_FRAMES: f32 = 6.0;
/// The latest frame has this weight in a cell's velocity.
const VELOCITY_WEIGHT: f32 = 0.25;
/// This many of the following cells may share a new colour.
const LOOK_AHEAD: usize = 12;

/// How far a channel of a moving picture may be off, in 8-bit levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tolerance(pub u8);

impl Tolerance {
    pub const EXACT: Self = Self(0);
}

/// How fast each channel of a cell's halves has been changing, in levels a frame.
#[derive(Clone, Copy, Default)]
pub struct Velocity([[f32; 3]; 2]);

impl Velocity {
    pub fn update(&mut self, before: Halves, now: Halves) {
        let levels = before.as_flattened().iter().zip(now.as_flattened());
        for (rate, (&before, &now)) in self.0.as_flattened_mut().iter_mut().zip(levels) {
            let change = f32::from(now) - f32::from(before);
            // A cut says nothing about where the colour goes next. The tiny term keeps a fading
            // rate out of the subnormal range, where arithmetic is slow.
            *rate = if change.abs() > CUT_LEVELS {
                0.0
            } else {
                *rate + VELOCITY_WEIGHT * (change - *rate) + 1e-20
            };
        }
    }

    /// Returns where `halves` are heading, at most `lead` levels on.
    fn predict(&self, halves: Halves, lead: f32) -> Halves {
        if lead == 0.0 {
            return halves;
        }
        std::array::from_fn(|half| {
            let rates = self.0[half];
            let fastest = rates.iter().fold(1e-3, |most, rate| rate.abs().max(most));
            let frames = MAX_PREDICTED_FRAMES.min(lead / fastest);
            std::array::from_fn(|channel| {
                (f32::from(halves[half][channel]) + rates[channel] * frames + 0.5) as u8
            })
        })
    }
}

/// Encodes the picture of one frame. The slices have an entry for each cell of `area`.
pub struct HalfBlockEncoder<'a> {
    pub area: Rect,
    pub shown: &'a [Option<Halves>],
    pub wanted: &'a [Option<Halves>],
    pub velocities: &'a [Velocity],
    pub capabilities: Capabilities,
    pub palette: Option<&'a Palette>,
    pub ansi: AnsiState,
    pub tolerance: Tolerance,
    /// A frame that is cut short uses this to leave out other rows each time.
    pub frame_number: usize,
}

#[derive(Default)]
pub struct Encoded {
    pub bytes: Vec<u8>,
    pub ansi: AnsiState,
    /// The cells sent, and what each now shows.
    pub cells: Vec<(usize, Halves)>,
    is_complete: bool,
}

/// How one attempt at a frame trades error for bytes.
#[derive(Clone, Copy)]
struct Quality {
    /// The squared error that a byte is worth.
    lambda: f32,
    /// Whether every cell must end within the tolerance, whatever that costs.
    is_strict: bool,
    /// How far ahead of the truth a colour may be sent, so that its error runs through zero.
    lead: f32,
}

/// One way to draw a cell.
#[derive(Clone, Copy)]
struct Candidate {
    glyph: &'static str,
    fg: CellColor,
    bg: CellColor,
    shows: Halves,
}

fn max_error(a: Halves, b: Halves) -> u8 {
    let levels = a.as_flattened().iter().zip(b.as_flattened());
    levels.fold(0, |worst, (a, b)| worst.max(a.abs_diff(*b)))
}

fn squared_error(a: Halves, b: Halves) -> f32 {
    (squared_distance(a[0], b[0]) + squared_distance(a[1], b[1])) as f32
}

impl HalfBlockEncoder<'_> {
    pub fn encode(&self, budget: usize) -> Encoded {
        let strict = self.attempt(0, budget, false);
        if strict.is_complete {
            return strict;
        }
        let (mut too_low, mut high_enough, mut fitting) = (0, LAMBDA_STEPS, None);
        while high_enough - too_low > 1 {
            let middle = too_low.midpoint(high_enough);
            let encoded = self.attempt(middle, budget, false);
            if encoded.is_complete {
                (high_enough, fitting) = (middle, Some(encoded))
            } else {
                too_low = middle
            }
        }
        // Where all cells are equally off, one step of lambda goes from none of them to too many.
        fitting
            .filter(|encoded| encoded.bytes.len() > budget * 3 / 4)
            .unwrap_or_else(|| self.attempt(too_low, budget, true))
    }

    /// Returns the quality at a step of the search. Step 0 keeps to the tolerance.
    fn quality(&self, step: u32) -> Quality {
        let (tolerance, is_strict) = (f32::from(self.tolerance.0), step == 0);
        let (lambda, error) = if is_strict {
            (
                STRICT_LAMBDA * tolerance * tolerance + MIN_LAMBDA,
                tolerance,
            )
        } else {
            let lambda = BASE_LAMBDA * LAMBDA_RATIO.powi(step as i32);
            (lambda, lambda.sqrt())
        };
        let can_lead =
            self.tolerance != Tolerance::EXACT && self.capabilities.color == ColorMode::True;
        let lead = if can_lead { LEAD * error } else { 0.0 };
        Quality {
            lambda,
            is_strict,
            lead,
        }
    }

    /// Encodes cells until they pass `budget`. `is_scattered` spreads the rows that are then left out.
    fn attempt(&self, step: u32, budget: usize, is_scattered: bool) -> Encoded {
        let (quality, width) = (self.quality(step), self.area.width);
        let mut rows: Vec<u16> = (0..self.area.height).collect();
        if is_scattered {
            let offset = (self.frame_number as u16).wrapping_mul(SCATTER);
            rows.sort_by_key(|row| row.reverse_bits().wrapping_add(offset));
        }
        let mut out = Encoded {
            ansi: self.ansi,
            ..Encoded::default()
        };
        for y in rows {
            for x in 0..width {
                let index = usize::from(y) * usize::from(width) + usize::from(x);
                let Some(wanted) = self.to_send(index) else {
                    continue;
                };
                if out.bytes.len() >= budget {
                    return out;
                }
                let Some(best) = self.best_candidate(index, (x, y), wanted, &out.ansi, quality)
                else {
                    continue;
                };
                let ramp = [ramp_glyph(wanted[0])];
                let glyph = if self.capabilities.is_ramp() {
                    &ramp
                } else {
                    best.glyph.as_bytes()
                };
                let Encoded { bytes, ansi, .. } = &mut out;
                ansi.move_to(bytes, x, y);
                ansi.set_style(bytes, best.fg, best.bg, Modifier::empty(), self.palette);
                ansi.print(bytes, glyph, width);
                out.cells.push((index, best.shows));
            }
        }
        out.is_complete = true;
        out
    }

    /// Returns what a cell should show, unless it already does so within the tolerance.
    fn to_send(&self, index: usize) -> Option<Halves> {
        self.wanted[index].filter(|&wanted| {
            self.shown[index].is_none_or(|shown| max_error(shown, wanted) > self.tolerance.0)
        })
    }

    /// Returns the cheapest way to draw a cell, or `None` if that is to leave it as it is.
    fn best_candidate(
        &self,
        index: usize,
        (x, y): (u16, u16),
        wanted: Halves,
        ansi: &AnsiState,
        quality: Quality,
    ) -> Option<Candidate> {
        let target @ [upper, lower] = self.velocities[index].predict(wanted, quality.lead);
        let move_bytes = if ansi.cursor == Some((x, y)) {
            0.0
        } else {
            MOVE_BYTES
        };
        let shown = self.shown[index].filter(|_| !quality.is_strict);
        let mut least = shown.map_or(f32::INFINITY, |shown| squared_error(shown, target));
        // On a slow link most cells are not worth even one byte, so this saves much of the time.
        if least <= quality.lambda * (move_bytes + 1.0) {
            return None;
        }
        let color_bytes = self
            .palette
            .map_or(TRUE_COLOR_BYTES, |_| INDEXED_COLOR_BYTES);
        let mut best = None;
        let mut consider = |glyph: &'static str, fg, bg, shows, saving: f32| {
            let new_colors = f32::from(u8::from(fg != ansi.fg) + u8::from(bg != ansi.bg));
            let bytes = move_bytes + glyph.len() as f32 + color_bytes * new_colors;
            let cost = squared_error(shows, target) - saving + quality.lambda * bytes;
            if cost < least && (!quality.is_strict || max_error(shows, wanted) <= self.tolerance.0)
            {
                (least, best) = (
                    cost,
                    Some(Candidate {
                        glyph,
                        fg,
                        bg,
                        shows,
                    }),
                );
            }
        };
        if self.capabilities.is_ramp() {
            let has_color = self.capabilities.color != ColorMode::Mono;
            let fg = has_color.then(|| brightened(wanted[0]));
            consider("#", fg, has_color.then_some([0; 3]), wanted, 0.0);
            return best;
        }
        if let Some(color) = ansi.bg {
            consider(" ", ansi.fg, ansi.bg, [color; 2], 0.0);
        }
        if let Some(blend) = self.palette.and_then(|palette| palette.blend_for(upper)) {
            consider(blend.glyph, Some(blend.fg), Some(blend.bg), wanted, 0.0);
            return best;
        }
        consider(" ", ansi.fg, Some(upper), [upper; 2], 0.0);
        if self.palette.is_none() && (self.tolerance != Tolerance::EXACT || !quality.is_strict) {
            let row_end = index + usize::from(self.area.width - x);
            let (color, saving) = self.shared_color(index + 1..row_end, target, ansi.bg, quality);
            consider(" ", ansi.fg, Some(color), [color; 2], saving);
        }
        if self.capabilities.glyphs == Glyphs::Half {
            let (fg, bg, upper, lower) = (ansi.fg, ansi.bg, Some(upper), Some(lower));
            for (fg, bg) in [(fg, bg), (upper, bg), (fg, lower), (upper, lower)] {
                if let (Some(above), Some(below)) = (fg, bg) {
                    consider("▀", fg, bg, [above, below], 0.0);
                }
            }
            for (fg, bg) in [(fg, bg), (lower, bg), (fg, upper)] {
                if let (Some(below), Some(above)) = (fg, bg) {
                    consider("▄", fg, bg, [above, below], 0.0);
                }
            }
        }
        best
    }

    /// Returns one background for a cell that should show `target` and for the like ones among
    /// those `following` it, and the cost that it would save on those.
    fn shared_color(
        &self,
        following: std::ops::Range<usize>,
        target: Halves,
        current_bg: CellColor,
        Quality { lambda, lead, .. }: Quality,
    ) -> (Rgb, f32) {
        let mean = |sum: [u32; 3], count: u32| sum.map(|total| ((total + count / 2) / count) as u8);
        let add = |sum: [u32; 3], [upper, lower]: Halves| {
            std::array::from_fn(|channel| {
                sum[channel] + u32::from(upper[channel]) + u32::from(lower[channel])
            })
        };
        let (mut sum, mut count, mut saving) = (add([0; 3], target), 2, 0.0);
        let first = [mean(sum, count); 2];
        for next in following.take(LOOK_AHEAD) {
            let Some(wanted) = self.to_send(next) else {
                break;
            };
            let target = self.velocities[next].predict(wanted, lead);
            let error = squared_error(first, target);
            // The cell would otherwise stay as it is, or pay for a colour of its own.
            let otherwise = self.shown[next]
                .map_or(f32::INFINITY, |shown| squared_error(shown, target))
                .min(lambda * OWN_COLOR_CELL_BYTES);
            if error + lambda >= otherwise {
                break;
            }
            let in_current_bg =
                current_bg.map_or(f32::INFINITY, |bg| squared_error([bg; 2], target) + lambda);
            (sum, count) = (add(sum, target), count + 2);
            saving += otherwise.min(in_current_bg) - error - lambda;
        }
        (mean(sum, count), saving.max(0.0))
    }
}

/// A ramp's glyph carries the brightness, so its colour is brightened to carry the hue.
fn brightened(color: Rgb) -> Rgb {
    let brightest = u32::from(color.into_iter().max().unwrap_or(0)).max(1);
    color.map(|level| (u32::from(level) * (brightest + 255) / (2 * brightest)) as u8)
}
