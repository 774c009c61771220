//! The marks on the picture and beside it.

use ratatui::widgets::Widget;

use crate::picture::Range;
use crate::ui::plot::format_number;
use crate::ui::primitives::{abridged, fill, span};
use crate::ui::theme::{PANEL, WARM};
use crate::ui::{Buffer, Rect};

/// Names the variable that is shown, and its values, in the picture's top left corner.
pub fn draw_caption(name: &str, range: Range, mut area: Rect, buffer: &mut Buffer) {
    let values = describe(range);
    let name = abridged(
        name,
        usize::from(area.width)
            .saturating_sub(values.len() + 4)
            .max(8),
    );
    let caption = span(&format!(" {name}: {values} "), WARM);
    area.width = area.width.min(caption.width().min(999) as u16);
    area.height = area.height.min(1);
    fill(area, PANEL, buffer);
    caption.render(area, buffer);
}

pub fn describe(Range { low, high }: Range) -> String {
    if low > high {
        return "no finite value".into();
    }
    let least_span = 1e-3 * low.abs().max(high.abs()).clamp(1e-40, 1.0);
    let step = (high - low).max(least_span) / 50.0;
    let mut ends = Vec::from([low, high].map(|end| format_number(end, step)));
    ends.dedup();
    ends.join(" to ")
}

/// Points at the scan line from just outside the picture's right edge. `height` is 1 at the top.
pub fn draw_scan_line(height: f64, picture: Rect, buffer: &mut Buffer) {
    let row = ((1.0 - height) * f64::from(picture.height)) as u16;
    let y = picture.y + row.min(picture.height.saturating_sub(1));
    if let Some(cell) = buffer.cell_mut((picture.right(), y)) {
        cell.set_symbol("◂").set_fg(WARM);
    }
}
