//! The picture: two pixels to a cell.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::Widget;

use super::theme;
use crate::picture::{Rgb, Size};

#[derive(Clone, Debug, Default)]
pub struct Image {
    pub size: Size,
    pub pixels: Vec<Rgb>,
}

pub fn pixels_in(area: Rect) -> Size {
    Size { width: area.width.into(), height: 2 * usize::from(area.height) }
}

/// Stretches the image over the area, so a coarse or out-of-date one still fills it.
pub fn draw(image: &Image, area: Rect, buffer: &mut Buffer) {
    if image.pixels.is_empty() {
        return;
    }
    let full = pixels_in(area);
    for place in area.positions() {
        let column = usize::from(place.x - area.x) * image.size.width / full.width;
        let [upper, lower] = [0, 1].map(|half| {
            let row = (2 * usize::from(place.y - area.y) + half) * image.size.height / full.height;
            theme::rgb(image.pixels[row * image.size.width + column])
        });
        buffer[place].set_symbol("▀").set_fg(upper).set_bg(lower);
    }
}

/// A label in the picture's top left corner.
pub fn caption(text: &str, area: Rect, buffer: &mut Buffer) {
    let label = theme::span(&format!(" {text} "), theme::WARM);
    let area =
        Rect { width: area.width.min(label.width().min(999) as u16), height: area.height.min(1), ..area };
    theme::fill(area, theme::PANEL, buffer);
    label.render(area, buffer);
}

/// Points at the scan line from just outside the picture's right edge. `share` counts upwards.
pub fn mark_scan_line(share: f64, picture: Rect, buffer: &mut Buffer) {
    let row = (((1.0 - share) * f64::from(picture.height)) as u16).min(picture.height.saturating_sub(1));
    if let Some(cell) = buffer.cell_mut((picture.right(), picture.y + row)) {
        cell.set_symbol("◂").set_fg(theme::WARM);
    }
}
