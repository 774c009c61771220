//! The boxes in the middle of the screen: the help, the log, and questions.

use ratatui::style::Stylize;
use ratatui::text::{Line, Text};
use ratatui::widgets::{Block, BorderType, Padding, Widget};

use crate::text::Columns;
use crate::ui::primitives::{fill, fitted, span, split_bottom, truncate, wrapped};
use crate::ui::theme::{ACCENT, DIM, PANEL, TEXT, WARM};
use crate::ui::{Buffer, Rect};

/// A heading of the help, and the keys under it with what they do.
pub type Section<'a> = (&'a str, Vec<(&'a str, &'a str)>);

const KEY_WIDTH: usize = 15;
const LOG_WIDTH: u16 = 120;
const QUESTION_WIDTH: u16 = 56;
const SCROLL_FOOTER: &str = " ↑ ↓ scroll · Esc close ";

/// Returns the columns that the inside of a box can have.
fn max_width(room: Rect) -> u16 {
    room.width.saturating_sub(4)
}

/// Returns a box in the middle of `room`, with this size inside it if that fits.
fn centred(width: u16, height: u16, room: Rect) -> Rect {
    let width = width.saturating_add(4).min(room.width);
    let height = height.saturating_add(2).min(room.height);
    let (left, top) = ((room.width - width) / 2, (room.height - height) / 2);
    Rect::new(room.x + left, room.y + top, width, height)
}

/// Draws an empty box, and returns the area inside it.
fn draw_box(title: &str, footer: &str, area: Rect, buffer: &mut Buffer) -> Rect {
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

/// Draws a box with columns of lines that scroll together. Returns how far they can scroll.
fn draw_page(title: &str, columns: &[&[Line]], scroll: usize, buffer: &mut Buffer) -> usize {
    let rows = columns.iter().map(|it| it.len()).max().unwrap_or(0);
    let fits = rows + 2 <= buffer.area.height.into();
    let footer = if fits { " Esc close " } else { SCROLL_FOOTER };
    let width = width_of(columns).max(footer.columns() as u16);
    let area = centred(width, rows.min(999) as u16, buffer.area);
    let mut inside = draw_box(title, footer, area, buffer);
    let max_scroll = rows.saturating_sub(inside.height.into());
    for &lines in columns {
        let visible = lines
            .iter()
            .skip(scroll.min(max_scroll))
            .take(inside.height.into());
        Text::from_iter(visible.cloned()).render(inside, buffer);
        let step = (width_of(&[lines]) + 1).min(inside.width);
        (inside.x, inside.width) = (inside.x + step, inside.width - step);
    }
    max_scroll
}

/// Returns the width of some columns, with a space between each two.
fn width_of(columns: &[&[Line]]) -> u16 {
    let widest = |lines: &&[Line]| lines.iter().map(Line::width).max().unwrap_or(0) + 1;
    columns.iter().map(widest).sum::<usize>().saturating_sub(1) as u16
}

/// Returns how far the help can scroll.
pub fn draw_help(sections: &[Section], scroll: usize, buffer: &mut Buffer) -> usize {
    let room = max_width(buffer.area);
    let (mut lines, mut headings) = (Vec::<Line>::new(), Vec::new());
    for (heading, rows) in sections {
        headings.push(lines.len());
        lines.push(span(heading, WARM).into());
        for (keys, help) in rows {
            let line = span(&fitted(keys, KEY_WIDTH), ACCENT) + span(help, TEXT);
            if line.width() <= room.into() {
                lines.push(line);
            } else {
                lines.push(span(keys, ACCENT).into());
                lines.extend(wrapped(&format!("  {help}"), TEXT, room));
            }
        }
    }
    let mut middle = lines.len().div_ceil(2);
    // A heading stays with its first row.
    middle -= usize::from(headings.contains(&middle.wrapping_sub(1)));
    let halves = <[_; 2]>::from(lines.split_at(middle));
    match width_of(&halves) <= room {
        true => draw_page("help", &halves, scroll, buffer),
        false => draw_page("help", &[&lines], scroll, buffer),
    }
}

/// Returns how far the log can scroll.
pub fn draw_log(entries: &[String], scroll: usize, buffer: &mut Buffer) -> usize {
    let width = max_width(buffer.area).min(LOG_WIDTH);
    let mut lines = Vec::from_iter(entries.iter().flat_map(|it| wrapped(it, TEXT, width)));
    if lines.is_empty() {
        lines = wrapped("Nothing has been printed.", TEXT, width);
    }
    draw_page("log", &[&lines], scroll, buffer)
}

/// The keys are dim until the question `is_ready` to accept an answer.
pub fn draw_question(
    title: &str,
    text: &str,
    answers: &[(&str, &str)],
    is_ready: bool,
    room: Rect,
    buffer: &mut Buffer,
) {
    let width = max_width(room).min(QUESTION_WIDTH);
    let key_color = if is_ready { ACCENT } else { DIM };
    let key_width = answers
        .iter()
        .map(|(key, _)| key.columns() + 2)
        .max()
        .unwrap_or(0);
    let mut choices = Vec::new();
    for &(mut key, action) in answers {
        for mut row in wrapped(action, TEXT, width.saturating_sub(key_width as u16)) {
            let key = fitted(std::mem::take(&mut key), key_width);
            row.spans.insert(0, span(&key, key_color).bold());
            choices.push(row);
        }
    }
    let mut lines = wrapped(text, TEXT, width);
    let height = (lines.len() + 1 + choices.len()).min(999) as u16;
    let footer = if is_ready { " press a key " } else { "" };
    let inside = draw_box(title, footer, centred(width, height, room), buffer);
    let (above, below) = split_bottom(inside, choices.len() as u16);
    truncate(&mut lines, above.height, width);
    Text::from(lines).render(above, buffer);
    Text::from(choices).render(below, buffer);
}
