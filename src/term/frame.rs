//! A frame is what the screen should show: text cells, and an image behind them.

use std::sync::Arc;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Color;

use crate::picture::{Image, Rgb};
use crate::text::Columns;

#[derive(Clone, Debug, Default)]
pub struct Frame {
    pub cells: Buffer,
    /// The image lies behind the cells, and shows through those that have no background.
    pub image: Option<PlacedImage>,
}

/// An image stretched over some cells, so that a coarse or out-of-date one still fills them.
#[derive(Clone, Debug)]
pub struct PlacedImage {
    pub image: Arc<Image>,
    pub area: Rect,
}

impl Frame {
    pub(super) fn shows_image(&self, position: Position) -> bool {
        let follows_wide_glyph = || {
            position.x > 0 && {
                let symbol = self.cells[(position.x - 1, position.y)].symbol();
                symbol.len() > 1 && symbol.columns() > 1
            }
        };
        self.image
            .as_ref()
            .is_some_and(|placed| !placed.image.pixels.is_empty() && placed.area.contains(position))
            && self.cells[position].bg == Color::Reset
            && !follows_wide_glyph()
    }

    /// Returns the image's colours in the upper and lower half of a cell, if it shows there.
    pub(super) fn halves_at(&self, position: Position) -> Option<[Rgb; 2]> {
        let PlacedImage { image, area } =
            self.image.as_ref().filter(|_| self.shows_image(position))?;
        let span = |index: u16, count: u16, side: usize| {
            let [from, to] =
                [index, index + 1].map(|edge| usize::from(edge) * side / usize::from(count));
            from..to.max(from + 1)
        };
        let columns = span(position.x - area.x, area.width, image.size.width);
        let top = 2 * (position.y - area.y);
        let rows = [top, top + 1].map(|half| span(half, 2 * area.height, image.size.height));
        Some(rows.map(|rows| image.mean(columns.clone(), rows)))
    }
}
