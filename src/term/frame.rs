//! What is to be on the screen.

use std::sync::Arc;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Color;

use crate::picture::{Image, Rgb};
use crate::text::Columns;

#[derive(Clone, Debug, Default)]
pub struct Frame {
    pub cells: Buffer,
    /// It lies behind the cells, and shows through those that have no background.
    pub image: Option<Placed>,
}

/// An image stretched over some cells, so that a coarse or out-of-date one still fills them.
#[derive(Clone, Debug)]
pub struct Placed {
    pub image: Arc<Image>,
    pub area: Rect,
}

impl Frame {
    pub(super) fn shows_image(&self, place: Position) -> bool {
        let follows_wide_glyph = || {
            place.x > 0 && {
                let symbol = self.cells[(place.x - 1, place.y)].symbol();
                symbol.len() > 1 && symbol.columns() > 1
            }
        };
        self.image
            .as_ref()
            .is_some_and(|placed| !placed.image.pixels.is_empty() && placed.area.contains(place))
            && self.cells[place].bg == Color::Reset
            && !follows_wide_glyph()
    }

    /// The image's colours in the upper and lower half of a cell, if it shows there.
    pub(super) fn halves_at(&self, place: Position) -> Option<[Rgb; 2]> {
        let Placed { image, area } = self.image.as_ref().filter(|_| self.shows_image(place))?;
        let span = |index: u16, count: u16, side: usize| {
            let [from, to] =
                [index, index + 1].map(|edge| usize::from(edge) * side / usize::from(count));
            from..to.max(from + 1)
        };
        let columns = span(place.x - area.x, area.width, image.size.width);
        Some([0, 1].map(|half| {
            image.mean(
                columns.clone(),
                span(
                    2 * (place.y - area.y) + half,
                    2 * area.height,
                    image.size.height,
                ),
            )
        }))
    }
}
