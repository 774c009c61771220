//! The marks around the picture. The image itself goes beside the cells, in a frame.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::Widget;

use crate::ui::theme;

/// A label in the picture's top left corner.
pub fn caption(text: &str, area: Rect, buffer: &mut Buffer) {
    let label = theme::span(&format!(" {text} "), theme::WARM);
    let area = Rect {
        width: area.width.min(label.width().min(999) as u16),
        height: area.height.min(1),
        ..area
    };
    theme::fill(area, theme::PANEL, buffer);
    label.render(area, buffer);
}

/// Points at the scan line from just outside the picture's right edge. `share` counts upwards.
pub fn mark_scan_line(share: f64, picture: Rect, buffer: &mut Buffer) {
    let row =
        (((1.0 - share) * f64::from(picture.height)) as u16).min(picture.height.saturating_sub(1));
    if let Some(cell) = buffer.cell_mut((picture.right(), picture.y + row)) {
        cell.set_symbol("◂").set_fg(theme::WARM);
    }
}
