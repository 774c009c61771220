//! The editor pane: numbered lines in syntax colours, with the cursor, the selection and the error.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier, Style};
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget, Wrap};

use crate::scene::{Highlight, Highlighter};
use crate::text::{Columns, place_of, printable};
use crate::ui::theme::{self, ACCENT, DIM, ERROR, GOOD, RULE, TEXT, VIOLET, WARM, span};
use crate::ui::wrap::{Row, Wrapped, cells_of};

/// Rows under the text, with their rule.
const FOOTER: u16 = 4;

/// What the foot of the pane says.
#[derive(Clone, Debug, PartialEq)]
pub enum Footer {
    Keys(Vec<(&'static str, &'static str)>),
    Help { signature: String, help: String },
    Completions { names: Vec<String>, chosen: usize },
    Search { query: String, found: bool },
}

pub struct EditorPane<'a> {
    pub name: &'a str,
    pub unsaved: bool,
    pub text: &'a str,
    pub highlighter: Highlighter,
    /// These are byte offsets. `top` is in the first row on show.
    pub top: usize,
    pub cursor: usize,
    pub selection: Option<Range<usize>>,
    pub error: Option<usize>,
    pub footer: Footer,
}

fn split(panel: Rect) -> (Rect, Rect) {
    let (above, footer) = theme::split_bottom(
        panel,
        if panel.height >= 2 * FOOTER {
            FOOTER
        } else {
            0
        },
    );
    (
        theme::split_bottom(above, above.height.saturating_sub(1)).1,
        footer,
    )
}

/// Where the characters go: beside the line numbers, less a column for a cursor at a row's end.
pub fn text_area(panel: Rect, text: &str) -> Rect {
    let (area, _) = split(panel);
    let gutter = (text.split('\n').count().ilog10() as u16 + 3).min(area.width);
    Rect {
        x: area.x + gutter,
        width: (area.width - gutter).saturating_sub(1),
        ..area
    }
}

impl EditorPane<'_> {
    pub fn draw(&self, panel: Rect, buffer: &mut Buffer) {
        let (line, column) = place_of(self.text, self.cursor);
        let title = vec![
            span(self.name, TEXT),
            span(if self.unsaved { "*" } else { "" }, WARM),
            span(&format!("  {}:{}", line + 1, column + 1), DIM),
        ];
        theme::panel(panel, title, buffer);
        let area = text_area(panel, self.text);
        if !area.is_empty() {
            self.draw_text(panel.x, area, buffer);
        }
        self.draw_footer(split(panel).1, buffer);
    }

    fn draw_text(&self, left: u16, area: Rect, buffer: &mut Buffer) {
        let wrapped = Wrapped {
            text: self.text,
            width: area.width.into(),
        };
        let mut highlights = (self.highlighter)(self.text).peekable();
        let mut line = place_of(self.text, self.top).0;
        let error_line = self.error.map(|offset| place_of(self.text, offset).0);
        for (y, row) in (area.y..area.bottom()).zip(wrapped.rows_from(self.top)) {
            if self.starts_line(&row) {
                let style = if error_line == Some(line) {
                    Style::new().fg(ERROR).bold()
                } else {
                    RULE.into()
                };
                let digits = usize::from(area.x - left) - 1;
                buffer.set_string(left, y, format!("{:>digits$}", line + 1), style);
            }
            let line_end = row
                .ends_line
                .then(|| (row.span.end, wrapped.column_of(&row, row.span.end), " "));
            for (offset, column, character) in wrapped.characters(&row).chain(line_end) {
                while highlights.next_if(|(span, _)| span.end <= offset).is_some() {}
                let color = match highlights.peek() {
                    Some((span, highlight)) if span.start <= offset => color_of(*highlight),
                    _ => TEXT,
                };
                let shown = match printable(character) {
                    _ if character == "\t" => " ".repeat(cells_of(character)),
                    shown if shown.columns() != cells_of(character) => "\u{fffd}".into(),
                    shown => shown,
                };
                let room = usize::from(area.width + 1).saturating_sub(column);
                if room > 0 {
                    let style = self.style(offset..offset + character.len(), color);
                    buffer.set_stringn(area.x + column as u16, y, shown, room, style);
                }
            }
            line += usize::from(row.ends_line);
        }
    }

    fn starts_line(&self, row: &Row) -> bool {
        row.span.start == 0 || self.text[..row.span.start].ends_with('\n')
    }

    fn style(&self, character: Range<usize>, color: Color) -> Style {
        let mut style = Style::new().fg(color);
        if self.error.is_some_and(|offset| character.contains(&offset)) {
            style = style.fg(theme::PANEL).bg(ERROR).underlined();
        }
        let is_selected = self
            .selection
            .as_ref()
            .is_some_and(|selection| selection.contains(&character.start));
        // Reversed, so that they show without colour too.
        if is_selected || character.contains(&self.cursor) {
            style = style.add_modifier(Modifier::REVERSED);
        }
        style
    }

    fn draw_footer(&self, area: Rect, buffer: &mut Buffer) {
        let (title, body): (&str, Line) = match &self.footer {
            Footer::Keys(keys) => (
                "keys",
                keys.iter()
                    .flat_map(|(key, action)| theme::hint(key, action))
                    .collect(),
            ),
            Footer::Help { signature, help } => (
                "help",
                vec![span(signature, ACCENT), span(&format!("  {help}"), TEXT)].into(),
            ),
            Footer::Completions { names, chosen } => {
                let name = |(index, name): (usize, &String)| {
                    if index == *chosen {
                        span(&format!("[{name}] "), ACCENT)
                    } else {
                        span(&format!("{name} "), DIM)
                    }
                };
                (
                    "Tab for the next",
                    names
                        .iter()
                        .enumerate()
                        .skip(chosen.saturating_sub(4))
                        .map(name)
                        .collect(),
                )
            }
            Footer::Search { query, found } => {
                let verdict = span(if *found { "" } else { "  not found" }, ERROR);
                (
                    "find: Enter or ↓ next, ↑ back, Esc done",
                    vec![span(query, WARM), span("_", DIM), verdict].into(),
                )
            }
        };
        let inside = theme::panel(area, vec![span(title, DIM)], buffer);
        Paragraph::new(body)
            .wrap(Wrap { trim: true })
            .render(inside, buffer);
    }
}

fn color_of(highlight: Highlight) -> Color {
    match highlight {
        Highlight::Comment => DIM,
        Highlight::String => GOOD,
        Highlight::Number => WARM,
        Highlight::Keyword => VIOLET,
        Highlight::Function => ACCENT,
        Highlight::Input => Color::Rgb(0xf0, 0x71, 0x9b),
    }
}
