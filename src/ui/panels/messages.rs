//! The rows above the status line or under the editor's text: the scene's error or its first warning, and then a notice.

use ratatui::layout::Margin;
use ratatui::style::Stylize;
use ratatui::text::{Line, Text};
use ratatui::widgets::Widget;

use crate::scene::Diagnostic;
use crate::text::Columns;
use crate::ui::primitives::{draw_panel, fill, span, split_bottom, truncate, wrapped};
use crate::ui::theme::{DIM, ERROR, GOOD, PANEL, RAISED, TEXT};
use crate::ui::{Buffer, Rect};

/// A warning stays for long, so it leaves most rows to the plot. The log has its whole text.
const MAX_WARNING_ROWS: u16 = 2;
/// The editor is narrower, and is where a warning is acted on.
const MAX_WARNING_ROWS_IN_EDITOR: u16 = 4;

/// What there is to say.
#[derive(Default)]
pub struct Report<'a> {
    pub error: Option<&'a Diagnostic>,
    pub warnings: Vec<&'a Diagnostic>,
    /// This is a text, and whether it reports a failure.
    pub notice: Option<(String, bool)>,
}

/// The messages, wrapped to the width of their room.
pub struct MessagePanel {
    room: Rect,
    error: Vec<Line<'static>>,
    warning: Vec<Line<'static>>,
    notice: Vec<Line<'static>>,
}

impl MessagePanel {
    pub fn new(report: &Report, room: Rect) -> Self {
        Self::with_limits(report, room, MAX_WARNING_ROWS, true)
    }

    /// An error that `is_marked` in the editor's text needs no excerpt.
    pub fn in_editor(report: &Report, room: Rect, is_marked: bool) -> Self {
        Self::with_limits(report, room, MAX_WARNING_ROWS_IN_EDITOR, !is_marked)
    }

    fn with_limits(report: &Report, room: Rect, warning_height: u16, may_quote: bool) -> Self {
        let width = room.width.saturating_sub(2);
        let under_title = room.height.saturating_sub(1).max(1);
        let rows_of = |error| error_rows(error, width, under_title, may_quote);
        let error = report.error.map_or_else(Vec::new, rows_of);
        let mut warning = warning_rows(&report.warnings, width);
        truncate(&mut warning, warning_height.min(room.height), width);
        let mut notice = (report.notice.as_ref()).map_or_else(Vec::new, |(text, is_error)| {
            wrapped(text, if *is_error { ERROR } else { GOOD }, width)
        });
        truncate(&mut notice, room.height, width);
        Self {
            room,
            error,
            warning,
            notice,
        }
    }

    /// Returns the rows that the messages fill. Two long ones together rise above their room.
    pub fn area(&self) -> Rect {
        let title = usize::from(!self.error.is_empty() && self.room.height > 1);
        let rows = title + self.error.len() + self.warning.len() + self.notice.len();
        let column = Rect::new(self.room.x, 0, self.room.width, self.room.bottom());
        split_bottom(column, rows as u16).1
    }

    pub fn draw(self, buffer: &mut Buffer) {
        let (rest, notice) = split_bottom(self.area(), self.notice.len() as u16);
        let (rest, warning) = split_bottom(rest, self.warning.len() as u16);
        let (title, error) = split_bottom(rest, self.error.len() as u16);
        draw_panel(title, span("error", ERROR).bold(), buffer);
        for (rows, area, background) in [
            (self.error, error, PANEL),
            (self.warning, warning, RAISED),
            (self.notice, notice, RAISED),
        ] {
            fill(area, background, buffer);
            Text::from(rows).render(area.inner(Margin::new(1, 0)), buffer);
        }
    }
}

fn error_rows(error: &Diagnostic, width: u16, height: u16, may_quote: bool) -> Vec<Line<'static>> {
    let columns = usize::from(width);
    // A long path would push the message out of sight, so its first folders are left out.
    let mut error = error.clone();
    while error.headline().columns() > columns
        && error.file.columns() > columns / 3
        && let Some((_, rest)) = error.file.trim_start_matches("…/").split_once('/')
    {
        error.file = format!("…/{rest}");
    }
    let mut rows = wrapped(&error.headline(), ERROR, width);
    let hint = error
        .hint_line()
        .map_or_else(Vec::new, |hint| wrapped(&hint, GOOD, width));
    // The headline gives the position too, so the excerpt is the first thing to be left out.
    let has_room = may_quote && rows.len() + 2 + hint.len() <= height.into();
    // An excerpt counts characters, and wide ones could push the caret past the edge.
    let mut excerpts = (1..columns.saturating_sub(2))
        .rev()
        .map_while(|chars| error.excerpt(chars));
    if has_room && let Some([line, caret]) = excerpts.find(|[_, caret]| caret.len() + 2 <= columns)
    {
        rows.push(span(&format!("  {line}"), TEXT).into());
        rows.push(span(&format!("  {caret}"), ERROR).bold().into());
    }
    rows.extend(hint);
    truncate(&mut rows, height, width);
    rows
}

fn warning_rows(warnings: &[&Diagnostic], width: u16) -> Vec<Line<'static>> {
    let Some(&first) = warnings.first() else {
        return Vec::new();
    };
    let mut first = first.clone();
    first.file = first.file.rsplit('/').next().unwrap_or_default().into();
    let mut headline = first.headline();
    if warnings.len() > 1 {
        headline = format!("(1 of {}) {headline}", warnings.len());
    }
    let mut rows = wrapped(&headline, TEXT, width);
    if let Some(hint) = first.hint_line() {
        rows.extend(wrapped(&hint, DIM, width));
    }
    rows
}
