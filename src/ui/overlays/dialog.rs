//! Boxes over everything else: the help, the log, and questions.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Text};
use ratatui::widgets::{Block, BorderType, Padding, Paragraph, Widget, Wrap};

use crate::ui::theme::{self, ACCENT, DIM, PANEL, TEXT, WARM, fitted, span};

/// A heading, and keys with what they do.
pub type Section<'a> = (&'a str, Vec<(&'a str, &'a str)>);

const KEY_WIDTH: u16 = 15;
const COLUMN_WIDTH: u16 = 38;

fn frame(
    title: &str,
    footer: &str,
    (width, height): (u16, u16),
    screen: Rect,
    buffer: &mut Buffer,
) -> Rect {
    let (width, height) = (
        width.saturating_add(4).min(screen.width),
        height.saturating_add(2).min(screen.height),
    );
    let area = Rect::new(
        screen.x + (screen.width - width) / 2,
        screen.y + (screen.height - height) / 2,
        width,
        height,
    );
    theme::fill(area, PANEL, buffer);
    let block = Block::bordered()
        .border_type(BorderType::Rounded)
        .border_style(DIM)
        .padding(Padding::horizontal(1));
    let block = block
        .title(span(&format!(" {title} "), WARM).bold())
        .title_bottom(Line::from(span(footer, DIM)).right_aligned());
    let inside = block.inner(area).intersection(area);
    block.render(area, buffer);
    inside
}

/// Returns how far it can scroll.
pub fn draw_help(sections: &[Section], scroll: usize, screen: Rect, buffer: &mut Buffer) -> usize {
    let mut lines: Vec<Line> = Vec::new();
    for (heading, rows) in sections {
        lines.push(span(heading, WARM).into());
        lines.extend(rows.iter().map(|(keys, help)| {
            Line::from(vec![
                span(&fitted(keys, KEY_WIDTH.into()), ACCENT),
                span(help, TEXT),
            ])
        }));
    }
    let columns: u16 = if screen.width >= 2 * COLUMN_WIDTH + 4 {
        2
    } else {
        1
    };
    let rows = lines.len().div_ceil(columns.into());
    let footer = if rows + 2 > screen.height.into() {
        " ↑ ↓ scroll · Esc close "
    } else {
        " Esc close "
    };
    let inside = frame(
        "help",
        footer,
        (columns * COLUMN_WIDTH, rows as u16),
        screen,
        buffer,
    );
    let furthest = rows.saturating_sub(inside.height.into());
    for (column, lines) in (0..).zip(lines.chunks(rows.max(1))) {
        let area = Rect {
            x: inside.x + column * COLUMN_WIDTH,
            width: COLUMN_WIDTH,
            ..inside
        }
        .intersection(inside);
        lines
            .iter()
            .skip(scroll.min(furthest))
            .cloned()
            .collect::<Text>()
            .render(area, buffer);
    }
    furthest
}

/// Returns how far it can scroll.
pub fn draw_log(lines: &[&str], scroll: usize, screen: Rect, buffer: &mut Buffer) -> usize {
    let lines = if lines.is_empty() {
        &["Nothing has been printed."]
    } else {
        lines
    };
    let inside = frame(
        "log",
        " ↑ ↓ scroll · Esc close ",
        (120, lines.len().clamp(4, 999) as u16),
        screen,
        buffer,
    );
    let furthest = lines.len().saturating_sub(1);
    let text: Text = lines
        .iter()
        .skip(scroll.min(furthest))
        .take(inside.height.into())
        .map(|line| span(line, TEXT))
        .collect();
    Paragraph::new(text)
        .wrap(Wrap { trim: false })
        .render(inside, buffer);
    furthest
}

/// The keys light up once it is `listening`.
pub fn draw_question(
    title: &str,
    text: &str,
    answers: &[(&str, &str)],
    listening: bool,
    screen: Rect,
    buffer: &mut Buffer,
) {
    const WIDTH: u16 = 56;
    let text = span(text, TEXT);
    let text_rows = (text.width() * 9 / 8)
        .div_ceil(WIDTH.min(screen.width.saturating_sub(4)).max(1).into())
        .min(20) as u16;
    let (footer, key_color) = if listening {
        (" press a key ", ACCENT)
    } else {
        ("", DIM)
    };
    let inside = frame(
        title,
        footer,
        (WIDTH, text_rows + 1 + answers.len() as u16),
        screen,
        buffer,
    );
    let (above, below) = theme::split_bottom(inside, answers.len() as u16);
    Paragraph::new(text)
        .wrap(Wrap { trim: true })
        .render(above, buffer);
    let answer = |(key, action): &(&str, &str)| {
        Line::from(vec![
            span(&fitted(key, 10), key_color).bold(),
            span(action, TEXT),
        ])
    };
    answers
        .iter()
        .map(answer)
        .collect::<Text>()
        .render(below, buffer);
}
