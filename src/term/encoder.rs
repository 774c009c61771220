//! The output encoder. It knows what the terminal shows, and sends only what is worth its bytes.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use ratatui::style::Color;

use super::adapt::{Pair, adapt};
use super::painter::{Canvas, Drift, Painter};
use super::palette::Palette;
use super::pen::{Ink, Pen};
use super::pixels::{Layer, PLACEHOLDER};
use super::{Capabilities, Frame, Shading, Tolerance};
use crate::picture::Rgb;
use crate::text::Columns;

const BEGIN: &[u8] = b"\x1b[?2026h";
const END: &[u8] = b"\x1b[?2026l";
/// After this many frames of the same picture, it is still, whatever its scene says.
const STILL_AFTER: u32 = 15;
/// Bytes for the picture even when text has taken the whole budget, so that it always progresses.
const LEAST_BUDGET: usize = 256;

/// What a frame may spend on its picture.
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    /// For the whole frame, text included.
    pub bytes: usize,
    pub tolerance: Tolerance,
    pub is_still: bool,
}

pub struct Encoder {
    capabilities: Capabilities,
    palette: Option<Palette>,
    layer: Option<Layer>,
    /// What undoes an earlier palette or layer. It goes with the next frame, so that nothing flickers.
    leftovers: Vec<u8>,
    /// What the text took in the last frame.
    text_bytes: usize,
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
            layer: capabilities.pixels.map(Layer::new),
            leftovers: Vec::new(),
            text_bytes: 0,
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
        self.shown == self.wanted && self.layer.as_ref().is_none_or(Layer::is_settled)
    }

    pub fn affordable_pixels(&self) -> Option<usize> {
        self.layer.as_ref().map(Layer::affordable)
    }

    /// Forgets what the screen shows, so that the next frame clears it and draws all of it.
    pub fn start_over(&mut self) {
        let leftovers = self.parting();
        *self = Self {
            leftovers,
            ..Self::new(self.capabilities)
        };
    }

    /// Where only the pixels change, the panels stay as they are.
    pub fn switch_to(&mut self, capabilities: Capabilities) {
        let old = std::mem::replace(&mut self.capabilities, capabilities);
        if old
            == (Capabilities {
                pixels: old.pixels,
                ..capabilities
            })
        {
            self.free_images();
            if let Some(layer) =
                std::mem::replace(&mut self.layer, capabilities.pixels.map(Layer::new))
            {
                layer
                    .visible_cells()
                    .for_each(|index| self.shown_text[index] = None);
            }
        } else {
            self.start_over();
        }
    }

    /// Takes back the images and colours that the terminal holds for us.
    pub fn parting(&mut self) -> Vec<u8> {
        self.free_images();
        self.leftovers
            .extend(self.palette.iter_mut().flat_map(Palette::restore));
        std::mem::take(&mut self.leftovers)
    }

    fn free_images(&mut self) {
        self.leftovers
            .extend(self.layer.iter_mut().flat_map(Layer::free_images));
    }

    /// One synchronized frame, or nothing if there is nothing to say. Text goes first and whole;
    /// the picture gets what is left of the `allowance`, and waits if there is none.
    pub fn encode(&mut self, frame: &mut Frame, allowance: Option<Allowance>) -> Vec<u8> {
        let (mut out, area) = (BEGIN.to_vec(), frame.cells.area);
        out.append(&mut self.leftovers);
        if self.area.replace(area) != Some(area) {
            self.clear(frame.cells.content.len(), &mut out);
        }
        for index in self.layer.iter_mut().flat_map(|layer| layer.follow(frame)) {
            self.shown_text[index] = None;
        }
        if self.capabilities.shading == Shading::Redefine {
            self.redefine_palette(frame, &mut out);
        }
        let is_half_block =
            |index: usize| self.layer.as_ref().is_none_or(|layer| !layer.has(index));
        let wanted = adapt(frame, self.capabilities, &mut self.palette, is_half_block);
        if allowance.is_some() {
            self.unchanged_frames = if wanted == self.wanted {
                self.unchanged_frames.saturating_add(1)
            } else {
                0
            };
            self.drift.follow(&self.wanted, &wanted);
        }
        self.wanted = wanted;
        let before_pixels = out.len();
        self.write_text_and_pixels(&frame.cells, allowance, &mut out);
        if let Some(Allowance {
            bytes, tolerance, ..
        }) = allowance
        {
            let tolerance = if self.unchanged_frames > STILL_AFTER {
                Tolerance::EXACT
            } else {
                tolerance
            };
            self.write_picture(
                area,
                tolerance,
                bytes
                    .saturating_sub(before_pixels + self.text_bytes)
                    .max(LEAST_BUDGET),
                &mut out,
            );
        }
        if out.len() == BEGIN.len() {
            return Vec::new();
        }
        out.extend(END);
        out
    }

    fn clear(&mut self, cells: usize, out: &mut Vec<u8>) {
        out.extend(b"\x1b[m\x1b[2J");
        self.pen = Pen::default();
        self.shown_text = vec![Some(Cell::EMPTY); cells];
        (self.shown, self.wanted) = (vec![None; cells], vec![None; cells]);
        self.drift = Drift::new(cells);
    }

    fn redefine_palette(&mut self, frame: &Frame, out: &mut Vec<u8>) {
        let inks = |cell: &Cell| [ink(cell.fg), ink(cell.bg)];
        let in_text = self
            .shown_text
            .iter()
            .flatten()
            .flat_map(inks)
            .chain([self.pen.fg, self.pen.bg])
            .flatten();
        let on_screen = in_text.chain(self.shown.iter().flatten().flatten().copied());
        let text: Vec<Rgb> = frame
            .cells
            .content
            .iter()
            .flat_map(inks)
            .flatten()
            .collect();
        let picture = frame
            .image
            .as_ref()
            .filter(|_| self.layer.is_none())
            .map_or(&[][..], |placed| &placed.image.pixels);
        if let Some(palette) = &mut self.palette {
            out.extend(palette.redefine(&text, picture, on_screen));
        }
    }

    /// An image goes before the text that shows it, and a sixel after the text that would erase it.
    fn write_text_and_pixels(
        &mut self,
        cells: &Buffer,
        allowance: Option<Allowance>,
        out: &mut Vec<u8>,
    ) {
        let mut patches = match (&mut self.layer, allowance) {
            (
                Some(layer),
                Some(Allowance {
                    bytes, is_still, ..
                }),
            ) => layer.paint(bytes - self.text_bytes.min(bytes / 2), is_still),
            _ => Vec::new(),
        };
        if self.layer.as_ref().is_some_and(|layer| !layer.is_sixel()) {
            out.append(&mut patches);
        }
        let before = out.len();
        self.write_text(cells, out);
        self.text_bytes = out.len() - before;
        patches.extend(self.layer.iter_mut().flat_map(Layer::tidy));
        if !patches.is_empty() {
            out.extend(patches);
            self.pen.cursor = None;
        }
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
            let behind_pixels = self
                .layer
                .as_ref()
                .filter(|layer| layer.has(index))
                .map(|layer| layer.text_at(index));
            let cell = match &behind_pixels {
                Some(Some(own)) => own,
                Some(None) => {
                    self.shown[index] = None;
                    continue;
                }
                None => cell,
            };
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
    !glyph.starts_with(PLACEHOLDER)
        && (!chars.next().is_some_and(is_sure) || chars.next().is_some())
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
