//! A scene's error, with an excerpt and a hint, and its warnings.

use ratatui::style::Stylize;
use ratatui::text::Text;
use ratatui::widgets::{Paragraph, Widget, Wrap};

use crate::scene::Diagnostic;
use crate::ui::primitives::{draw_panel, fill, span};
use crate::ui::theme::{DIM, ERROR, GOOD, PANEL, TEXT};
use crate::ui::{Buffer, Layout, Rect};

pub fn draw_error(error: &Diagnostic, panel: Rect, buffer: &mut Buffer) {
    let mut inside = draw_panel(panel, span("error", ERROR).bold(), buffer);
    // With only one row, the message matters more than the title.
    if panel.height == 1 {
        fill(panel, PANEL, buffer);
        inside = panel;
    }
    let width = usize::from(inside.width.max(1));
    // A long path would push the message out of sight, so its first folders are left out.
    let mut error = error.clone();
    while error.headline().chars().count() > width
        && error.file.chars().count() > width / 3
        && let Some((_, rest)) = error.file.trim_start_matches("…/").split_once('/')
    {
        error.file = format!("…/{rest}");
    }
    let mut text = Text::from(span(&error.headline(), ERROR));
    if let Some([line, caret]) = error.excerpt(width.saturating_sub(3)) {
        text.push_line(span(&format!("  {line}"), TEXT));
        text.push_line(span(&format!("  {caret}"), ERROR).bold());
    }
    text.extend(error.hint_line().map(|hint| span(&hint, GOOD)));
    let paragraph = Paragraph::new(text).wrap(Wrap { trim: false });
    paragraph.render(inside, buffer);
}

/// Shows the first warning on the last row of the picture or the plot. The log has them all.
pub fn draw_warnings(warnings: &[&Diagnostic], layout: &Layout, buffer: &mut Buffer) {
    let area = Some(layout.picture).filter(|area| !area.is_empty());
    let row = area.unwrap_or(layout.plot).rows().next_back();
    let (Some(&first), Some(row)) = (warnings.first(), row) else {
        return;
    };
    let mut first = first.clone();
    first.file = first.file.rsplit('/').next().unwrap_or_default().into();
    let mut headline = first.headline();
    if warnings.len() > 1 {
        headline = format!("(1 of {}) {headline}", warnings.len());
    }
    fill(row, PANEL, buffer);
    let room = usize::from(row.width).saturating_sub(headline.chars().count());
    let hint = first.hint_line().filter(|_| room > 24).unwrap_or_default();
    (span(&format!(" {headline}  "), TEXT) + span(&hint, DIM)).render(row, buffer);
}
