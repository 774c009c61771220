//! The small pieces that widgets are drawn with.

use ratatui::style::{Color, Style, Stylize};
use ratatui::text::{Line, Span, Text};
use ratatui::widgets::{Block, Borders, Clear, Padding, Paragraph, Widget, Wrap};

use super::theme::{ACCENT, DIM, PANEL, RAISED, RULE, TEXT};
use crate::text::{Columns, printable};

pub use ratatui::buffer::Buffer;
pub use ratatui::layout::{Position, Rect};

/// The name of a key, and a word for what it does.
pub type Hint = (String, String);

/// Makes text from any source safe to show, and colours it.
pub fn span(text: &str, color: Color) -> Span<'static> {
    Span::styled(printable(text), color)
}

/// Pads or shortens text to exactly `width` cells.
pub fn fitted(text: &str, width: usize) -> String {
    let mut text = printable(text);
    if text.columns() > width {
        // The ellipsis takes one cell.
        let mut used = 1;
        let fits = |c: &char| {
            used += c.encode_utf8(&mut [0; 4]).columns();
            used <= width
        };
        text = text.chars().take_while(fits).collect();
        text.extend((width > 0).then_some('…'));
    }
    let padding = width.saturating_sub(text.columns());
    text + " ".repeat(padding).as_str()
}

/// Joins a key to its action with no-break spaces, so that wrapping keeps them together.
pub fn hint(key: &str, action: &str) -> [Span<'static>; 2] {
    let [key, action] = [key, action].map(|text| text.replace(' ', "\u{a0}"));
    [span(&key, ACCENT), span(&format!("\u{a0}{action}  "), DIM)]
}

pub fn bar(fraction: f64, width: usize, color: Color) -> [Span<'static>; 2] {
    let filled = ((fraction * width as f64).round() as usize).min(width);
    let rest = "─".repeat(width - filled);
    [span(&"━".repeat(filled), color), span(&rest, RULE)]
}

pub fn fill(area: Rect, background: Color, buffer: &mut Buffer) {
    Clear.render(area, buffer);
    buffer.set_style(area, Style::new().fg(TEXT).bg(background));
}

pub fn draw_wrapped<'a>(text: impl Into<Text<'a>>, area: Rect, buffer: &mut Buffer) {
    let paragraph = Paragraph::new(text).wrap(Wrap { trim: true });
    paragraph.render(area, buffer);
}

/// Draws an empty panel under a rule with a title. Returns the area inside it.
pub fn draw_panel<'a>(area: Rect, title: impl Into<Line<'a>>, buffer: &mut Buffer) -> Rect {
    fill(area, PANEL, buffer);
    let title = [vec![span("─ ", RULE)], title.into().spans, vec![" ".into()]].concat();
    let block = Block::new().borders(Borders::TOP).border_style(RULE);
    block.title(title).render(area, buffer);
    inside(area)
}

/// Returns a panel's area without its rule and its margins.
pub fn inside(panel: Rect) -> Rect {
    Block::new()
        .borders(Borders::TOP)
        .padding(Padding::horizontal(1))
        .inner(panel)
        .intersection(panel)
}

/// Splits `rows` off the bottom. Returns the upper part and the lower.
pub fn split_bottom(area: Rect, rows: u16) -> (Rect, Rect) {
    let rows = rows.min(area.height);
    let height = area.height - rows;
    let bottom = Rect::new(area.x, area.y + height, area.width, rows);
    (Rect { height, ..area }, bottom)
}

/// Yields the index and the area of each visible item of a list. The list scrolls by whole pages,
/// so that a row holds still under the mouse.
pub fn list_rows(count: usize, selected: usize, area: Rect) -> impl Iterator<Item = (usize, Rect)> {
    let first = selected - selected % usize::from(area.height.max(1));
    (first..count).zip(area.rows())
}

pub fn draw_list_row(mut spans: Vec<Span>, is_selected: bool, row: Rect, buffer: &mut Buffer) {
    spans.insert(0, span(if is_selected { "▸ " } else { "  " }, ACCENT));
    let line = Line::from(spans);
    if is_selected { line.bg(RAISED) } else { line }.render(row, buffer);
}
