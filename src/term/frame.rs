//! What is to be on the screen.

use std::sync::Arc;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Color;

use crate::picture::{Image, Rgb};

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
    /// The image's colours in the upper and lower half of a cell, if it shows there.
    pub(super) fn halves_at(&self, place: Position) -> Option<[Rgb; 2]> {
        let Placed { image, area } = self.image.as_ref()?;
        if image.pixels.is_empty() || !area.contains(place) || self.cells[place].bg != Color::Reset
        {
            return None;
        }
        let column = usize::from(place.x - area.x) * image.size.width / usize::from(area.width);
        Some([0, 1].map(|half| {
            let row = (2 * usize::from(place.y - area.y) + half) * image.size.height
                / (2 * usize::from(area.height));
            image.pixels[row * image.size.width + column]
        }))
    }
}
