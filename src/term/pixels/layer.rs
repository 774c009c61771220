//! What the terminal holds of the picture, cell by cell, and which patches to send next.

use std::sync::Arc;

use ratatui::buffer::Cell;
use ratatui::layout::{Position, Rect};

use super::kitty::{self, Kitty};
use super::patch::{Drafts, move_to, pixels_in, rectangles};
use super::placeholder::placeholder;
use super::sixel::Sixel;
use super::{Pixels, Protocol};
use crate::term::{Frame, Placed};

/// The most pixels in a frame, however quick the link: keys wait while they are encoded. At 4
/// bytes each they also stay under the megabyte that tmux passes on at once.
const MOST_PNG_PIXELS: usize = 240_000;
const MOST_SIXEL_PIXELS: usize = 100_000;
const FEWEST_PIXELS: usize = 200;
/// Bytes a pixel, until some have been sent.
const FIRST_DENSITY: f64 = 2.5;
/// Patches that come out this many times too large are made again.
const TOO_LARGE: f64 = 1.4;
/// The resolution follows the link only past this ratio, or it would shimmer.
const SLACK: f64 = 1.2;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Detail {
    /// Nothing, or an earlier picture.
    #[default]
    Stale,
    Coarse,
    Sharp,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    is_visible: bool,
    detail: Detail,
    /// The image that the terminal has here, and its top left cell. Sixels have no id.
    held: Option<(u32, Position)>,
    is_fresh: bool,
}

pub struct Layer {
    pixels: Pixels,
    kitty: Kitty,
    sixel: Sixel,
    screen: Rect,
    slots: Vec<Slot>,
    picture: Option<Placed>,
    /// The bytes that a pixel last took: in a coarse picture, and in a sharp patch.
    densities: [f64; 2],
    affordable: usize,
}

impl Layer {
    pub fn new(pixels: Pixels) -> Self {
        Self {
            pixels,
            kitty: Kitty::new(pixels.is_in_tmux),
            sixel: Sixel::new(pixels),
            screen: Rect::ZERO,
            slots: Vec::new(),
            picture: None,
            densities: [FIRST_DENSITY; 2],
            affordable: 20_000,
        }
    }

    /// The pixels that a moving picture can have on this link.
    pub fn affordable(&self) -> usize {
        self.affordable
    }

    /// Sixels are painted over text, which erases them in turn. kitty's images are kept apart from it.
    pub fn is_sixel(&self) -> bool {
        self.pixels.protocol == Protocol::Sixel
    }

    pub fn is_settled(&self) -> bool {
        let is_owed = |detail: Detail| {
            detail == Detail::Stale || detail == Detail::Coarse && self.has_every_pixel()
        };
        !self
            .slots
            .iter()
            .any(|slot| slot.is_visible && is_owed(slot.detail))
    }

    /// Whether the cell at this index is the layer's to draw.
    pub fn has(&self, index: usize) -> bool {
        self.slots[index].is_visible
    }

    /// Takes in a new frame. Returns the cells that still hold sixels, and should not.
    pub fn follow(&mut self, frame: &Frame) -> Vec<usize> {
        let picture = frame
            .image
            .clone()
            .filter(|placed| !placed.image.pixels.is_empty() && !placed.area.is_empty());
        if std::mem::replace(&mut self.screen, frame.cells.area) != self.screen
            || picture.is_none() && !self.is_sixel()
        {
            self.forget();
        }
        let is_same = self
            .picture
            .as_ref()
            .zip(picture.as_ref())
            .is_some_and(|(old, new)| {
                old.area == new.area
                    && (Arc::ptr_eq(&old.image, &new.image) || old.image == new.image)
            });
        self.picture = picture;
        let (is_sixel, mut left_behind) = (self.is_sixel(), Vec::new());
        for (index, (place, slot)) in self.screen.positions().zip(&mut self.slots).enumerate() {
            // A sixel in the last row would scroll the screen, so half blocks draw that.
            slot.is_visible =
                frame.shows_image(place) && !(is_sixel && place.y + 1 == self.screen.bottom());
            slot.is_fresh = false;
            let is_erased = is_sixel && !slot.is_visible;
            if is_erased && slot.held.take().is_some() {
                left_behind.push(index);
            }
            if is_erased || !is_same {
                slot.detail = Detail::Stale;
            }
        }
        left_behind
    }

    pub fn visible_cells(&self) -> impl Iterator<Item = usize> {
        (0..self.slots.len()).filter(|&index| self.has(index))
    }

    /// For when the layer has had its day.
    pub fn free_images(&mut self) -> Vec<u8> {
        self.kitty.forget_all();
        self.tidy()
    }

    fn forget(&mut self) {
        self.kitty.forget_all();
        self.slots = vec![Slot::default(); self.screen.area() as usize];
    }

    /// Moves kitty's images to where they are visible, and frees those that are no longer shown.
    pub fn tidy(&mut self) -> Vec<u8> {
        let is_visible = |place: Position| {
            self.screen.contains(place) && self.slots[index_of(place, self.screen)].is_visible
        };
        [self.kitty.place(is_visible), self.kitty.tidy()].concat()
    }

    /// The text that a cell needs for its pixels to show; `None` leaves it as it is.
    pub fn text_at(&self, index: usize) -> Option<Cell> {
        let slot = self.slots[index];
        let (id, corner) = slot.held.filter(|_| slot.is_fresh || !self.is_sixel())?;
        if self.is_sixel() || !self.pixels.is_in_tmux {
            return Some(Cell::EMPTY);
        }
        let width = usize::from(self.screen.width);
        let place = Position::new(
            (index % width) as u16 - corner.x,
            (index / width) as u16 - corner.y,
        );
        let follows_on = place.x > 0
            && self.slots[index - 1].is_visible
            && self.slots[index - 1].held == slot.held;
        Some(placeholder(id, (!follows_on).then_some(place)))
    }

    /// About `bytes` of patches: the coarse picture where it is missing, or else some sharpening.
    pub fn paint(&mut self, bytes: usize, sharpens: bool) -> Vec<u8> {
        let Some(picture) = self.picture.clone() else {
            return Vec::new();
        };
        let with = |detail: Detail| {
            rectangles(picture.area, |place| {
                let slot = self.slots[index_of(place, self.screen)];
                slot.is_visible && slot.detail == detail
            })
        };
        match (&with(Detail::Stale)[..], &with(Detail::Coarse)[..]) {
            ([], &[first, ..]) if sharpens && self.has_every_pixel() => {
                self.sharpen(&picture, first, bytes)
            }
            ([], _) => Vec::new(),
            (stale, _) if self.is_sixel() => self.sketch(&picture, stale, bytes),
            _ => self.sketch(&picture, &[picture.area], bytes),
        }
    }

    fn sketch(&mut self, picture: &Placed, areas: &[Rect], bytes: usize) -> Vec<u8> {
        let full: usize = areas
            .iter()
            .map(|&area| pixels_in(area, self.pixels.cell).area())
            .sum();
        let drafts = self.fitted(Detail::Coarse, bytes, |layer, count| {
            layer.draft(picture, areas, count as f64 / full as f64, bytes)
        });
        let is_whole = drafts.pixels == full && self.has_every_pixel();
        let count = self.pixels_for(Detail::Coarse, bytes);
        if !(1.0 / SLACK..SLACK).contains(&(count as f64 / self.affordable as f64)) {
            self.affordable = count;
        }
        if !self.is_sixel() {
            self.slots.iter_mut().for_each(|slot| slot.held = None);
        }
        self.send(
            drafts,
            if is_whole {
                Detail::Sharp
            } else {
                Detail::Coarse
            },
            true,
        )
    }

    /// Sends the first rows of `area`, or the first cells of its first row.
    fn sharpen(&mut self, picture: &Placed, area: Rect, bytes: usize) -> Vec<u8> {
        let drafts = self.fitted(Detail::Sharp, bytes, |layer, count| {
            let cells = (count / layer.pixels.cell.area()).max(1);
            let rows = (cells / usize::from(area.width)).clamp(1, area.height.into());
            let part = Rect {
                width: cells.min(area.width.into()) as u16,
                height: rows as u16,
                ..area
            };
            layer.draft(picture, &[part], 1.0, bytes)
        });
        self.send(drafts, Detail::Sharp, false)
    }

    /// Calls `attempt` with the pixels that `bytes` should hold, and again if that was far too many.
    fn fitted(
        &mut self,
        detail: Detail,
        bytes: usize,
        attempt: impl Fn(&mut Self, usize) -> Drafts,
    ) -> Drafts {
        let mut tries_left = 3;
        loop {
            let drafts = attempt(self, self.pixels_for(detail, bytes));
            self.densities[usize::from(detail == Detail::Sharp)] =
                drafts.bytes as f64 / drafts.pixels as f64;
            tries_left -= 1;
            if drafts.bytes as f64 <= TOO_LARGE * bytes as f64 || tries_left == 0 {
                return drafts;
            }
        }
    }

    fn pixels_for(&self, detail: Detail, bytes: usize) -> usize {
        let most = if self.is_sixel() {
            MOST_SIXEL_PIXELS
        } else {
            MOST_PNG_PIXELS
        };
        ((bytes as f64 / self.densities[usize::from(detail == Detail::Sharp)]) as usize)
            .clamp(FEWEST_PIXELS, most)
    }

    /// Each area, with this `share` of its pixels.
    fn draft(&mut self, picture: &Placed, areas: &[Rect], share: f64, bytes: usize) -> Drafts {
        match self.pixels.protocol {
            Protocol::Kitty => kitty::draft(picture, areas[0], self.pixels.cell, share),
            Protocol::Sixel => self.sixel.draft(picture, areas, share, bytes),
        }
    }

    /// Gives their bytes, and notes that the terminal has them.
    fn send(&mut self, drafts: Drafts, detail: Detail, is_sketch: bool) -> Vec<u8> {
        let mut out = Vec::new();
        for patch in drafts.patches {
            let (id, bytes) = match self.pixels.protocol {
                Protocol::Kitty => self.kitty.send(&patch, is_sketch),
                Protocol::Sixel => {
                    move_to(&mut out, patch.area);
                    (0, patch.bytes)
                }
            };
            out.extend(bytes);
            for place in patch.area.positions() {
                let slot = &mut self.slots[index_of(place, self.screen)];
                (slot.detail, slot.held, slot.is_fresh) =
                    (detail, Some((id, patch.area.as_position())), true);
            }
        }
        out
    }

    fn has_every_pixel(&self) -> bool {
        self.picture
            .as_ref()
            .is_some_and(|picture| picture.image.size == pixels_in(picture.area, self.pixels.cell))
    }
}

fn index_of(place: Position, screen: Rect) -> usize {
    usize::from(place.y) * usize::from(screen.width) + usize::from(place.x)
}
