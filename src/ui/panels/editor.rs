//! The editor's panel: numbered, highlighted lines, with the messages and the footer under them.

use std::ops::Range;

use ratatui::style::{Color, Style};
use ratatui::text::Line;

use super::footer::{self, Footer};
use super::messages::{MessagePanel, Report};
use crate::scene::{Highlight, Highlighter};
use crate::text::{Columns, position_of, printable};
use crate::ui::primitives::{abridged, draw_panel, span, split_bottom, split_top};
use crate::ui::theme::{ACCENT, DIM, ERROR, FAINT, GOOD, PANEL, PINK, TEXT, VIOLET, WARM};
use crate::ui::wrap::{Wrapped, cell_width};
use crate::ui::{Buffer, Hint, Rect};

/// The positions are byte offsets in `text`.
pub struct EditorPanel<'a> {
    pub name: String,
    pub is_unsaved: bool,
    /// The picture shows this variable.
    pub variable: Option<String>,
    pub text: &'a str,
    pub highlighter: Highlighter,
    /// This offset is in the first visible row.
    pub top: usize,
    pub cursor: usize,
    pub selection: Option<Range<usize>>,
    /// What the open search has found, in order.
    pub matches: Vec<Range<usize>>,
    pub error: Option<usize>,
    /// These lines, counted from 0, have a warning.
    pub warning_lines: Vec<usize>,
    pub report: Report<'a>,
    pub footer: Footer<'a>,
    pub hints: Vec<Hint>,
}

/// Returns the text's columns under the title. They are beside the line numbers, and leave one for
/// a cursor at the end of a row.
pub fn text_columns(panel: Rect, text: &str) -> Rect {
    let (_title, area) = split_top(panel, 1);
    let gutter = (text.split('\n').count().ilog10() as u16 + 3).min(area.width);
    let width = (area.width - gutter).saturating_sub(1);
    Rect::new(area.x + gutter, area.y, width, area.height)
}

impl EditorPanel<'_> {
    pub fn text_area(&self, panel: Rect) -> Rect {
        self.split(panel).0
    }

    /// Returns the text's area, the messages under it, and the footer's lines.
    fn split(&self, panel: Rect) -> (Rect, MessagePanel, Vec<Line<'static>>) {
        let is_crowded = self.report.error.is_some() || self.report.notice.is_some();
        let footer = self.footer.lines(&self.hints, panel, is_crowded);
        let (above, _) = split_bottom(panel, footer.len() as u16);
        let (_, room) = split_bottom(above, above.height / 2);
        let messages = MessagePanel::in_editor(&self.report, room, self.error.is_some());
        let (rest, _) = split_bottom(above, messages.area().height);
        (text_columns(rest, self.text), messages, footer)
    }

    pub fn draw(&self, panel: Rect, buffer: &mut Buffer) {
        let (line, column) = position_of(self.text, self.cursor);
        let position = format!("  {}:{}", line + 1, column + 1);
        let showing = self
            .variable
            .as_ref()
            .map(|name| format!("  showing {name}"));
        let showing = showing.unwrap_or_default();
        let used = position.len() + showing.len() + 5;
        let name_width = usize::from(panel.width).saturating_sub(used);
        let title = vec![
            span(&abridged(&self.name, name_width), TEXT),
            span(if self.is_unsaved { "*" } else { "" }, WARM),
            span(&position, DIM),
            span(&showing, WARM),
        ];
        draw_panel(panel, title, buffer);
        let (area, messages, footer) = self.split(panel);
        if !area.is_empty() {
            self.draw_text(panel.x, area, buffer);
        }
        messages.draw(buffer);
        let (_, area) = split_bottom(panel, footer.len() as u16);
        footer::draw(footer, area, buffer);
    }

    fn draw_text(&self, left: u16, area: Rect, buffer: &mut Buffer) {
        let wrapped = Wrapped::code(self.text, area.width.into());
        let mut highlights = (self.highlighter)(self.text).peekable();
        let line_of = |offset: usize| position_of(self.text, offset).0;
        let (mut line, cursor_line) = (line_of(self.top), line_of(self.cursor));
        let error_line = self.error.map(line_of);
        for (y, row) in (area.y..area.bottom()).zip(wrapped.rows_from(self.top)) {
            if row.span.start == 0 || self.text[..row.span.start].ends_with('\n') {
                let style = match line {
                    _ if error_line == Some(line) => Style::new().fg(ERROR).bold(),
                    _ if self.warning_lines.contains(&line) => Style::new().fg(WARM).bold(),
                    _ if line == cursor_line => TEXT.into(),
                    _ => FAINT.into(),
                };
                let digits = usize::from(area.x - left) - 1;
                buffer.set_string(left, y, format!("{:>digits$}", line + 1), style);
            }
            let line_end = row
                .ends_line
                .then(|| (row.span.end, wrapped.column_of(&row, row.span.end), " "));
            for (offset, column, grapheme) in wrapped.graphemes(&row).chain(line_end) {
                while highlights.next_if(|(span, _)| span.end <= offset).is_some() {}
                let color = match highlights.peek() {
                    Some((span, highlight)) if span.start <= offset => color_of(*highlight),
                    _ => TEXT,
                };
                let shown = match printable(grapheme) {
                    _ if grapheme == "\t" => " ".repeat(cell_width(grapheme)),
                    shown if shown.columns() != cell_width(grapheme) => "\u{fffd}".into(),
                    shown => shown,
                };
                let room = usize::from(area.width + 1).saturating_sub(column);
                if room > 0 {
                    let style = self.style(offset..offset + grapheme.len(), color);
                    buffer.set_stringn(area.x + column as u16, y, shown, room, style);
                }
            }
            line += usize::from(row.ends_line);
        }
    }

    fn style(&self, grapheme: Range<usize>, color: Color) -> Style {
        let style = Style::new().fg(color);
        // A cursor at the end of a selection would make that look one longer.
        let is_selected = match &self.selection {
            Some(selection) => selection.contains(&grapheme.start),
            None => grapheme.contains(&self.cursor),
        };
        let has_error = self.error.is_some_and(|offset| grapheme.contains(&offset));
        let next_match = self.matches.partition_point(|it| it.end <= grapheme.start);
        let is_match = (self.matches.get(next_match)).is_some_and(|it| it.start < grapheme.end);
        // Reverse video and underlining show on a terminal without colour too.
        match (is_selected, has_error) {
            (true, true) => style.fg(TEXT).underlined().reversed(),
            (true, false) => style.reversed(),
            (false, true) => style.fg(PANEL).bg(ERROR).underlined(),
            (false, false) if is_match => style.underlined(),
            (false, false) => style,
        }
    }
}

fn color_of(highlight: Highlight) -> Color {
    match highlight {
        Highlight::Comment => DIM,
        Highlight::String => GOOD,
        Highlight::Number => WARM,
        Highlight::Keyword => VIOLET,
        Highlight::Function => ACCENT,
        Highlight::Input => PINK,
    }
}
