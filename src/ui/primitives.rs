//! The small pieces that widgets are drawn with.

use ratatui::style::{Color, Style, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Borders, Clear, Padding, Widget};

use super::theme::{ACCENT, DIM, PANEL, RAISED, RULE, TEXT};
use super::wrap::Wrapped;
use crate::text::{Columns, Graphemes, printable};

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

/// Shortens text to at most `width` cells. It keeps both ends, where names usually differ.
pub fn abridged(text: &str, width: usize) -> String {
    let text = printable(text);
    if text.columns() <= width {
        return text;
    }
    let starts = text.grapheme_indices(true).rev().map(|(at, _)| &text[at..]);
    let end = starts.take_while(|end| end.columns() <= width / 3).last();
    let end = end.unwrap_or_default();
    fitted(&text, width - end.columns()).trim_end().to_owned() + end
}

/// Breaks text into rows of at most `width` cells.
pub fn wrapped(text: &str, color: Color, width: u16) -> Vec<Line<'static>> {
    let (text, width) = (&printable(text), width.into());
    let rows = Wrapped::prose(text, width).rows_from(0);
    rows.map(|row| span(&text[row.span], color).into())
        .collect()
}

/// Keeps at most `count` rows of `width` cells, and ends them with an ellipsis if there were more.
pub fn truncate(rows: &mut Vec<Line>, count: u16, width: u16) {
    if rows.drain(rows.len().min(count.into())..).count() > 0
        && let Some(row) = rows.last_mut()
    {
        row.spans.retain(|span| !span.content.is_empty());
        let mut last = row.spans.pop().unwrap_or_default();
        let room = usize::from(width).saturating_sub(row.width());
        let mut kept = last.content.trim_end();
        // A word gives way to the ellipsis whole.
        if kept.columns() >= room {
            kept = kept.rsplit_once(' ').map_or(kept, |(words, _)| words);
        }
        last.content = fitted(&format!("{kept}…"), room).into();
        row.push_span(last);
    }
}

/// Joins a key to its action with no-break spaces, so that wrapping keeps them together.
pub fn hint(key: &str, action: &str) -> [Span<'static>; 2] {
    let [key, action] = [key, action].map(|text| text.replace(' ', "\u{a0}"));
    [span(&key, ACCENT), span(&format!("\u{a0}{action}  "), DIM)]
}

/// Sets hints in rows of `width` cells.
pub fn hint_rows(hints: &[Hint], width: u16) -> Vec<Line<'static>> {
    let mut rows: Vec<Line> = Vec::new();
    for (key, action) in hints {
        let hint = Line::from_iter(hint(key, action));
        match rows.last_mut() {
            Some(row) if row.width() + hint.width() <= width.into() => row.extend(hint),
            _ => rows.push(hint),
        }
    }
    rows
}

pub fn bar(fraction: f64, width: usize, color: Color) -> [Span<'static>; 2] {
    let filled = ((fraction * width as f64).round() as usize).min(width);
    let rest = "─".repeat(width - filled);
    [span(&"━".repeat(filled), color), span(&rest, RULE)]
}

pub fn fill(area: Rect, background: Color, buffer: &mut Buffer) {
    for row in area.rows().filter(|row| !row.is_empty()) {
        erase_split_glyph(row.x, row.y, buffer);
        erase_split_glyph(row.right(), row.y, buffer);
    }
    Clear.render(area, buffer);
    buffer.set_style(area, Style::new().fg(TEXT).bg(background));
}

/// Erases a wide glyph whose second half is in column `x`, since half of one cannot be shown.
fn erase_split_glyph(x: u16, y: u16, buffer: &mut Buffer) {
    if let Some(first) = buffer.cell((x.wrapping_sub(1), y))
        && first.symbol().columns() > 1
    {
        buffer.set_string(x - 1, y, "  ", first.style());
    }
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

/// Splits `rows` off the top. Returns the upper part and the lower.
pub fn split_top(area: Rect, rows: u16) -> (Rect, Rect) {
    split_bottom(area, area.height.saturating_sub(rows))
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
