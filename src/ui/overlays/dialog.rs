//! The boxes in the middle of the screen: the help, the log, and questions.

use ratatui::style::Stylize;
use ratatui::text::{Line, Text};
use ratatui::widgets::{Block, BorderType, Padding, Paragraph, Widget, Wrap};

use crate::ui::primitives::{draw_wrapped, fill, fitted, span, split_bottom};
use crate::ui::theme::{ACCENT, DIM, PANEL, TEXT, WARM};
use crate::ui::{Buffer, Rect};

/// A heading of the help, and the keys under it with what they do.
pub type Section<'a> = (&'a str, Vec<(&'a str, &'a str)>);

const KEY_WIDTH: usize = 15;
const COLUMN_WIDTH: u16 = 38;
const QUESTION_WIDTH: u16 = 56;
const SCROLL_FOOTER: &str = " ↑ ↓ scroll · Esc close ";

/// Draws an empty box. Returns the area inside it, which has the given size if the screen has room.
fn draw_box(title: &str, footer: &str, width: u16, height: u16, buffer: &mut Buffer) -> Rect {
    let screen = buffer.area;
    let width = width.saturating_add(4).min(screen.width);
    let height = height.saturating_add(2).min(screen.height);
    let (left, top) = ((screen.width - width) / 2, (screen.height - height) / 2);
    let area = Rect::new(screen.x + left, screen.y + top, width, height);
    fill(area, PANEL, buffer);
    let block = Block::bordered()
        .border_type(BorderType::Rounded)
        .border_style(DIM)
        .padding(Padding::horizontal(1))
        .title(span(&format!(" {title} "), WARM).bold())
        .title_bottom(Line::from(span(footer, DIM)).right_aligned());
    let inside = block.inner(area).intersection(area);
    block.render(area, buffer);
    inside
}

/// Returns how far the help can scroll.
pub fn draw_help(sections: &[Section], scroll: usize, buffer: &mut Buffer) -> usize {
    let mut lines: Vec<Line> = Vec::new();
    for (heading, rows) in sections {
        lines.push(span(heading, WARM).into());
        for (keys, help) in rows {
            lines.push(span(&fitted(keys, KEY_WIDTH), ACCENT) + span(help, TEXT));
        }
    }
    let columns = (buffer.area.width.saturating_sub(4) / COLUMN_WIDTH).clamp(1, 2);
    let rows = lines.len().div_ceil(columns.into());
    let fits = rows + 2 <= buffer.area.height.into();
    let footer = if fits { " Esc close " } else { SCROLL_FOOTER };
    let inside = draw_box("help", footer, columns * COLUMN_WIDTH, rows as u16, buffer);
    let max_scroll = rows.saturating_sub(inside.height.into());
    for (column, lines) in (0..).zip(lines.chunks(rows.max(1))) {
        let x = inside.x + column * COLUMN_WIDTH;
        let area = Rect::new(x, inside.y, COLUMN_WIDTH, inside.height).intersection(inside);
        Text::from_iter(lines.iter().skip(scroll.min(max_scroll)).cloned()).render(area, buffer);
    }
    max_scroll
}

/// Returns how far the log can scroll.
pub fn draw_log(lines: &[String], scroll: usize, buffer: &mut Buffer) -> usize {
    let height = lines.len().clamp(4, 999) as u16;
    let inside = draw_box("log", SCROLL_FOOTER, 120, height, buffer);
    let max_scroll = lines.len().saturating_sub(1);
    let mut text = Text::default();
    for line in lines[scroll.min(max_scroll)..].iter().take(height.into()) {
        text.push_line(span(line, TEXT));
    }
    if lines.is_empty() {
        text.push_line(span("Nothing has been printed.", TEXT));
    }
    let paragraph = Paragraph::new(text).wrap(Wrap { trim: false });
    paragraph.render(inside, buffer);
    max_scroll
}

/// The keys are dim until the question `is_ready` to accept an answer.
pub fn draw_question(
    title: &str,
    text: &str,
    answers: &[(&str, &str)],
    is_ready: bool,
    buffer: &mut Buffer,
) {
    let text = span(text, TEXT);
    let width = buffer.area.width.saturating_sub(4).clamp(1, QUESTION_WIDTH);
    // Wrapping at spaces leaves part of each row unused.
    let text_rows = (text.width() * 9 / 8).div_ceil(width.into()).min(20) as u16;
    let height = text_rows + 1 + answers.len() as u16;
    let footer = if is_ready { " press a key " } else { "" };
    let key_color = if is_ready { ACCENT } else { DIM };
    let inside = draw_box(title, footer, QUESTION_WIDTH, height, buffer);
    let (above, below) = split_bottom(inside, answers.len() as u16);
    draw_wrapped(text, above, buffer);
    for ((key, action), row) in answers.iter().zip(below.rows()) {
        (span(&fitted(key, 10), key_color).bold() + span(action, TEXT)).render(row, buffer);
    }
}
