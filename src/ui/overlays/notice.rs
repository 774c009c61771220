//! A message that is shown for a few seconds.

use ratatui::layout::Margin;

use crate::ui::primitives::{draw_wrapped, fill, span, split_bottom};
use crate::ui::theme::{ERROR, GOOD, RAISED};
use crate::ui::{Buffer, Layout};

/// Draws it just above the error panel, or else just above the status line.
pub fn draw(text: &str, is_error: bool, layout: &Layout, buffer: &mut Buffer) {
    let (mut area, _) = split_bottom(buffer.area, layout.status.height);
    if !layout.error.is_empty() {
        area.height = layout.error.y;
    }
    let text = span(text, if is_error { ERROR } else { GOOD });
    let room = usize::from(area.width.saturating_sub(2).max(1));
    let mut rows = 1;
    if text.width() > room {
        // Wrapping at spaces leaves part of each row unused.
        rows = (text.width() * 5 / 4).div_ceil(room).min(6);
    }
    let (_, mut strip) = split_bottom(area, rows as u16);
    strip.width = (text.width().min(room) as u16 + 2).min(area.width);
    fill(strip, RAISED, buffer);
    draw_wrapped(text, strip.inner(Margin::new(1, 0)), buffer);
}
