//! The rows at the foot of the editor: its keys, help on the code, completions or the search.

use ratatui::style::Stylize;
use ratatui::text::{Line, Span, Text};
use ratatui::widgets::Widget;

use crate::text::{Columns, Graphemes};
use crate::ui::primitives::{draw_panel, fitted, hint_rows, span, truncate};
use crate::ui::theme::{ACCENT, DIM, ERROR, TEXT, WARM};
use crate::ui::wrap::{Row, Wrapped};
use crate::ui::{Buffer, Hint, Rect};

/// The rule and the spaces around a title take this many columns.
const TITLE_MARGINS: u16 = 3;
/// This many completions are listed before the selected one.
const EARLIER_COMPLETIONS: usize = 4;
const FIELD_LABEL_WIDTH: usize = 8;

pub enum Footer<'a> {
    Keys,
    Help {
        signature: String,
        text: &'a str,
    },
    Completions {
        names: &'a [String],
        selected: usize,
    },
    Search {
        query: &'a str,
        replacement: Option<&'a str>,
        /// Whether typing goes to the replacement.
        is_in_replacement: bool,
        /// This says how many matches there are, or what has been done with them.
        status: String,
        is_failure: bool,
    },
}

impl Footer<'_> {
    /// Returns the title and the rows under it, for the foot of `editor`. There are fewer
    /// while a small editor `is_crowded` by a message.
    ///
    /// `hints` are for the keys that apply just now, and the most useful come first.
    pub fn lines(&self, hints: &[Hint], editor: Rect, is_crowded: bool) -> Vec<Line<'static>> {
        let max_rows = match (self, editor.height) {
            (_, 0..4) => return Vec::new(),
            (Self::Search { .. } | Self::Completions { .. }, _) => 2,
            (_, 32..) => 4,
            (_, 0..12) => 0,
            (Self::Keys, _) if is_crowded => 0,
            (Self::Help { .. }, _) if !is_crowded => 3,
            _ => 2,
        };
        let width = editor.width.saturating_sub(TITLE_MARGINS);
        let mut hints = hint_rows(hints, width + 2);
        let mut first_hints = Line::from_iter(hints.drain(..hints.len().min(1)).flatten());
        if let Some(last) = first_hints.spans.last_mut() {
            last.content = last.content.trim_end().to_owned().into();
        }
        let (title, mut rows) = match self {
            Self::Keys => (first_hints, hints),
            Self::Help { signature, text } => (first_hints, help_rows(signature, text, width)),
            Self::Completions { names, selected } => (
                span("Tab for the next", DIM).into(),
                completion_rows(names, *selected, width),
            ),
            Self::Search {
                query,
                replacement,
                is_in_replacement,
                status,
                is_failure,
            } => {
                let status = span(
                    &format!("  {status}"),
                    if *is_failure { ERROR } else { DIM },
                );
                // On a narrow screen the query pushes the status out of sight.
                let room = usize::from(width)
                    .saturating_sub(status.width())
                    .max(usize::from(width) * 3 / 4);
                let mut rows = vec![field("find", query, !is_in_replacement, room) + status];
                let replace = |text| field("replace", text, *is_in_replacement, width.into());
                rows.extend(replacement.map(replace));
                (first_hints, rows)
            }
        };
        match self {
            Self::Help { .. } => truncate(&mut rows, max_rows, width),
            _ => rows.truncate(max_rows.into()),
        }
        [vec![title], rows].concat()
    }
}

/// Draws what [`Footer::lines`] has returned.
pub fn draw(lines: Vec<Line>, area: Rect, buffer: &mut Buffer) {
    let mut lines = lines.into_iter();
    let inside = draw_panel(area, lines.next().unwrap_or_default(), buffer);
    Text::from_iter(lines).render(inside, buffer);
}

fn help_rows(signature: &str, text: &str, width: u16) -> Vec<Line<'static>> {
    let all = format!("{signature}  {text}");
    let line = |row: Row| {
        let split = signature.len().clamp(row.span.start, row.span.end);
        span(&all[row.span.start..split], ACCENT) + span(&all[split..row.span.end], TEXT)
    };
    Wrapped::prose(&all, width.into())
        .rows_from(0)
        .map(line)
        .collect()
}

fn completion_rows(names: &[String], selected: usize, width: u16) -> Vec<Line<'static>> {
    let mut rows: Vec<Line> = Vec::new();
    for (index, name) in names
        .iter()
        .enumerate()
        .skip(selected.saturating_sub(EARLIER_COMPLETIONS))
    {
        let item = match index == selected {
            true => span(&format!("[{name}] "), ACCENT),
            false => span(&format!("{name} "), DIM),
        };
        match rows.last_mut() {
            Some(row) if row.width() + item.width() <= width.into() => row.push_span(item),
            _ => rows.push(item.into()),
        }
    }
    rows
}

/// A text that is too long for the field shows its end, which is where typing goes.
fn field(label: &str, text: &str, has_cursor: bool, width: usize) -> Line<'static> {
    let room = width.saturating_sub(FIELD_LABEL_WIDTH + 1);
    let ends = text.grapheme_indices(true).rev().map(|(at, _)| &text[at..]);
    let end = ends.take_while(|end| end.columns() <= room).last();
    let cursor = if has_cursor {
        span(" ", TEXT).reversed()
    } else {
        Span::default()
    };
    span(&fitted(label, FIELD_LABEL_WIDTH), DIM) + span(end.unwrap_or_default(), WARM) + cursor
}
