//! The output encoder. It knows what the terminal shows, and sends only what is worth its bytes.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use ratatui::style::Color;

use super::adapt::{Pair, adapt};
use super::painter::{Canvas, Drift, Painter};
use super::palette::Palette;
use super::pen::{Ink, Pen};
use super::{Capabilities, Frame, Tolerance};
use crate::words::Columns;

const BEGIN: &[u8] = b"\x1b[?2026h";
const END: &[u8] = b"\x1b[?2026l";
/// After this many frames of the same picture, it is still, whatever its scene says.
const STILL_AFTER: u32 = 15;
/// Bytes for the picture even when text has taken the whole budget, so that it always progresses.
const LEAST_BUDGET: usize = 256;

pub struct Encoder {
    capabilities: Capabilities,
    palette: Option<Palette>,
    /// `None` until the first frame, which clears the screen.
    area: Option<Rect>,
    pen: Pen,
    /// For each cell, at most one of these is known.
    shown_text: Vec<Option<Cell>>,
    shown: Vec<Option<Pair>>,
    wanted: Vec<Option<Pair>>,
    drift: Drift,
    unchanged_frames: u32,
    frames: usize,
}

impl Encoder {
    pub fn new(capabilities: Capabilities) -> Self {
        Self {
            capabilities,
            palette: Palette::for_mode(capabilities.color, capabilities.is_console),
            area: None,
            pen: Pen::default(),
            shown_text: Vec::new(),
            shown: Vec::new(),
            wanted: Vec::new(),
            drift: Drift::default(),
            unchanged_frames: 0,
            frames: 0,
        }
    }

    pub fn capabilities(&self) -> Capabilities {
        self.capabilities
    }

    pub fn is_settled(&self) -> bool {
        self.shown == self.wanted
    }

    /// One synchronized frame, or nothing if there is nothing to say. Text goes first and whole;
    /// the picture gets what is left of `budget`, and waits if there is none.
    pub fn encode(
        &mut self,
        frame: &mut Frame,
        tolerance: Tolerance,
        budget: Option<usize>,
    ) -> Vec<u8> {
        let mut out = BEGIN.to_vec();
        let wanted = adapt(frame, self.capabilities, &mut self.palette);
        let buffer = &frame.cells;
        if self.area.replace(buffer.area) != Some(buffer.area) {
            out.extend(b"\x1b[m\x1b[2J");
            self.pen = Pen::default();
            self.shown_text = vec![Some(Cell::EMPTY); wanted.len()];
            self.shown = vec![None; wanted.len()];
            self.wanted = wanted.clone();
            self.drift = Drift::new(wanted.len());
        }
        if budget.is_some() {
            self.unchanged_frames = if wanted == self.wanted {
                self.unchanged_frames.saturating_add(1)
            } else {
                0
            };
            self.drift.follow(&self.wanted, &wanted);
        }
        self.wanted = wanted;
        self.write_text(buffer, &mut out);
        if let Some(budget) = budget {
            let tolerance = if self.unchanged_frames > STILL_AFTER {
                Tolerance::EXACT
            } else {
                tolerance
            };
            self.write_picture(
                buffer.area,
                tolerance,
                budget.saturating_sub(out.len()).max(LEAST_BUDGET),
                &mut out,
            );
        }
        if out.len() == BEGIN.len() {
            return Vec::new();
        }
        out.extend(END);
        out
    }

    fn write_text(&mut self, buffer: &Buffer, out: &mut Vec<u8>) {
        let mut covered = 0;
        for (index, (place, cell)) in buffer.area.positions().zip(&buffer.content).enumerate() {
            if covered > 0 {
                covered -= 1;
                (
                    self.shown_text[index],
                    self.shown[index],
                    self.wanted[index],
                ) = (None, None, None);
                continue;
            }
            if self.wanted[index].is_some() {
                continue;
            }
            let width = if cell.symbol().len() == 1 {
                1
            } else {
                cell.symbol().columns()
            };
            let fits = (1..=usize::from(buffer.area.width - place.x)).contains(&width);
            covered = if fits { width - 1 } else { 0 };
            if self.shown_text[index].as_ref() == Some(cell) {
                continue;
            }
            let is_blank = cell.symbol() == " " && cell.modifier.is_empty();
            self.pen.move_to(out, place.x, place.y);
            self.pen.set(
                out,
                if is_blank { self.pen.fg } else { ink(cell.fg) },
                ink(cell.bg),
                cell.modifier,
                self.palette.as_ref(),
            );
            let glyph = if fits { cell.symbol() } else { " " };
            if has_doubtful_width(glyph) {
                // Blanks first, in case the terminal draws it narrower.
                out.extend(std::iter::repeat_n(b' ', width));
                self.pen.cursor = None;
                self.pen.move_to(out, place.x, place.y);
                out.extend(glyph.as_bytes());
                self.pen.cursor = None;
            } else {
                self.pen.put(out, glyph.as_bytes(), buffer.area.width);
            }
            // If it draws this or the last one wider, the cells after it have been written over.
            let replaced = self.shown_text[index].replace(cell.clone());
            let reach =
                furthest_reach(glyph).max(replaced.map_or(1, |old| furthest_reach(old.symbol())));
            let end = index + reach.min(usize::from(buffer.area.width - place.x));
            self.shown_text[index + 1..end].fill(None);
            self.shown[index..end].fill(None);
        }
    }

    fn write_picture(
        &mut self,
        area: Rect,
        tolerance: Tolerance,
        budget: usize,
        out: &mut Vec<u8>,
    ) {
        self.frames += 1;
        let canvas = Canvas {
            area,
            shown: &self.shown,
            wanted: &self.wanted,
            drift: &self.drift,
        };
        let painter = Painter {
            canvas,
            capabilities: self.capabilities,
            palette: self.palette.as_ref(),
            pen: self.pen,
            tolerance,
            turn: self.frames,
        };
        let painting = painter.paint(budget);
        out.extend(painting.bytes);
        self.pen = painting.pen;
        for (index, pair) in painting.painted {
            (self.shown_text[index], self.shown[index]) = (None, Some(pair));
        }
    }
}

/// Terminals disagree about emoji, combining marks and most signs, but not about lines, blocks
/// and braille.
fn has_doubtful_width(glyph: &str) -> bool {
    let mut chars = glyph.chars();
    let is_sure =
        |c: char| matches!(c, ' '..='~' | '\u{2500}'..='\u{259f}' | '\u{2800}'..='\u{28ff}');
    !chars.next().is_some_and(is_sure) || chars.next().is_some()
}

/// The most cells that any terminal gives a glyph.
fn furthest_reach(glyph: &str) -> usize {
    if has_doubtful_width(glyph) {
        2 * glyph.chars().count().max(1)
    } else {
        1
    }
}

fn ink(color: Color) -> Ink {
    match color {
        Color::Rgb(red, green, blue) => Some([red, green, blue]),
        _ => None,
    }
}
