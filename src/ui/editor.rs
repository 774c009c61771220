//! The editor pane. The text widget draws itself; syntax colours and the error go on top.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::{Color, Modifier, Style};
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget, Wrap};
use ratatui_textarea::{DataCursor, TextArea, WrapMode};

use super::theme::{self, ACCENT, DIM, ERROR, GOOD, RULE, TEXT, VIOLET, WARM, span};
use crate::script::functions;
use crate::script::tokens::{self, Class, KEYWORDS, Token};
use crate::words;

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
    pub widget: &'a TextArea<'static>,
    /// The widget's lines, joined.
    pub text: &'a str,
    /// The error's line and character, from zero.
    pub error: Option<(usize, usize)>,
    pub footer: Footer,
}

/// A text widget in our style.
pub fn widget(text: &str) -> TextArea<'static> {
    let mut widget = TextArea::new(text.split('\n').map(String::from).collect());
    widget.set_line_number_style(RULE.into());
    widget.set_cursor_line_style(Style::new());
    // Reversed, so that it shows without colour too.
    widget.set_selection_style(Modifier::REVERSED.into());
    widget.set_wrap_mode(WrapMode::WordOrGlyph);
    widget.set_max_histories(5000);
    widget
}

fn split(panel: Rect) -> (Rect, Rect) {
    let (above, footer) = theme::split_bottom(panel, if panel.height >= 2 * FOOTER { FOOTER } else { 0 });
    (theme::split_bottom(above, above.height.saturating_sub(1)).1, footer)
}

/// The line and character at a place on the screen.
pub fn place_at(widget: &TextArea, panel: Rect, place: Position) -> (usize, usize) {
    let (text, _) = split(panel);
    let row = usize::from(widget.scroll_offset().0) + usize::from(place.y.saturating_sub(text.y));
    let DataCursor(line, column) =
        widget.screen_to_data(row, place.x.saturating_sub(text.x + widget.line_number_width()).into());
    (line, column)
}

impl EditorPane<'_> {
    pub fn draw(&self, panel: Rect, buffer: &mut Buffer) {
        let DataCursor(line, column) = self.widget.cursor();
        let title = vec![
            span(self.name, TEXT),
            span(if self.unsaved { "*" } else { "" }, WARM),
            span(&format!("  {}:{}", line + 1, column + 1), DIM),
        ];
        theme::panel(panel, title, buffer);
        let (text, footer) = split(panel);
        if text.height > 0 && text.width > self.widget.line_number_width() + 2 {
            self.widget.render(text, buffer);
            self.color(panel, text, buffer);
        }
        self.draw_footer(footer, buffer);
    }

    fn color(&self, panel: Rect, text: Rect, buffer: &mut Buffer) {
        let gutter = self.widget.line_number_width();
        let first_line = place_at(self.widget, panel, text.as_position()).0;
        let last_line = place_at(self.widget, panel, Position::new(text.x, text.bottom() - 1)).0;
        let shown =
            words::offset_of(self.text, (first_line, 0))..words::offset_of(self.text, (last_line + 1, 0));
        let mut colors: Vec<Color> = vec![TEXT; shown.len() + 1];
        for token in tokens::scan(self.text)
            .skip_while(|token| token.end() <= shown.start)
            .take_while(|token| token.start < shown.end)
        {
            colors[token.start.saturating_sub(shown.start)..token.end().min(shown.end) - shown.start]
                .fill(token_color(&token));
        }
        let mut by_line: Vec<Vec<Color>> = vec![Vec::new()];
        for (offset, c) in self.text[shown].char_indices() {
            match (c, by_line.last_mut()) {
                ('\n', _) | (_, None) => by_line.push(Vec::new()),
                (_, Some(line)) => line.push(colors[offset]),
            }
        }
        let mut marked = false;
        let mut last_start = None;
        for row in text.rows() {
            // Rows below the text all map to the start of its last row.
            let start = place_at(self.widget, panel, row.as_position());
            if last_start.replace(start) == Some(start) {
                break;
            }
            if self.error.is_some_and(|(line, _)| line == start.0) {
                buffer.set_style(Rect { width: gutter, ..row }, Style::new().fg(ERROR).bold());
            }
            for place in row.positions().skip(gutter.into()) {
                let (line, column) = place_at(self.widget, panel, place);
                let color = by_line.get(line - first_line).and_then(|line| line.get(column));
                buffer[place].set_fg(*color.unwrap_or(&TEXT));
                if self.error == Some((line, column)) && !std::mem::replace(&mut marked, true) {
                    buffer[place].set_style(Style::new().fg(theme::PANEL).bg(ERROR).underlined());
                }
            }
        }
    }

    fn draw_footer(&self, area: Rect, buffer: &mut Buffer) {
        let (title, body): (&str, Line) = match &self.footer {
            Footer::Keys(keys) => {
                ("keys", keys.iter().flat_map(|(key, action)| theme::hint(key, action)).collect())
            }
            Footer::Help { signature, help } => {
                ("help", vec![span(signature, ACCENT), span(&format!("  {help}"), TEXT)].into())
            }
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
                    names.iter().enumerate().skip(chosen.saturating_sub(4)).map(name).collect(),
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
        Paragraph::new(body).wrap(Wrap { trim: true }).render(inside, buffer);
    }
}

fn token_color(token: &Token) -> Color {
    match token.class {
        Class::Comment => DIM,
        Class::String => GOOD,
        Class::Number => WARM,
        Class::Word if KEYWORDS.contains(&token.text) => VIOLET,
        Class::Word if functions::find(token.text).is_some() => ACCENT,
        Class::Word if functions::INPUTS.iter().any(|input| input.name == token.text) => {
            Color::Rgb(0xf0, 0x71, 0x9b)
        }
        Class::Word | Class::Symbol => TEXT,
    }
}
