//! A script's error (where, the line, and a hint), and its warnings.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Text};
use ratatui::widgets::{Paragraph, Widget, Wrap};

use crate::scene::Diagnostic;
use crate::ui::theme::{self, DIM, ERROR, GOOD, TEXT, span};

pub fn draw(error: &Diagnostic, panel: Rect, buffer: &mut Buffer) {
    let mut inside = theme::panel(panel, vec![span("error", ERROR).bold()], buffer);
    if panel.height == 1 {
        theme::fill(panel, theme::PANEL, buffer);
        inside = panel;
    }
    let width = usize::from(inside.width.max(1));
    // A long path would push the message out of sight; its end says enough.
    let mut error = error.clone();
    while error.headline().chars().count() > width && error.file.chars().count() > width / 3 {
        let Some((_, rest)) = error.file.trim_start_matches("…/").split_once('/') else {
            break;
        };
        error.file = format!("…/{rest}");
    }
    let mut lines = vec![Line::from(span(&error.headline(), ERROR))];
    if let Some([line, caret]) = error.excerpt(width.saturating_sub(3)) {
        lines.extend(
            [
                span(&format!("  {line}"), TEXT),
                span(&format!("  {caret}"), ERROR).bold(),
            ]
            .map(Line::from),
        );
    }
    lines.extend(error.hint_line().map(|hint| Line::from(span(&hint, GOOD))));
    Paragraph::new(Text::from(lines))
        .wrap(Wrap { trim: false })
        .render(inside, buffer);
}

/// One quiet line at the foot of `area`. The log has them all in full.
pub fn draw_warnings(warnings: &[&Diagnostic], area: Rect, buffer: &mut Buffer) {
    let (Some(first), Some(row)) = (warnings.first(), area.rows().next_back()) else {
        return;
    };
    let name = first.file.rsplit('/').next().unwrap_or_default();
    let headline = Diagnostic {
        file: name.into(),
        ..(*first).clone()
    }
    .headline();
    let count = if warnings.len() > 1 {
        format!("(1 of {}) ", warnings.len())
    } else {
        String::new()
    };
    theme::fill(row, theme::PANEL, buffer);
    let room = usize::from(row.width).saturating_sub(count.len() + headline.chars().count());
    let hint = first.hint_line().filter(|_| room > 24).unwrap_or_default();
    Line::from(vec![
        span(&format!(" {count}{headline}  "), TEXT),
        span(&hint, DIM),
    ])
    .render(row, buffer);
}
