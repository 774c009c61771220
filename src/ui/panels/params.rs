//! The parameter panel: a row for each, then what the script printed, then the main keys.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Stylize;
use ratatui::text::{Line, Text};
use ratatui::widgets::Widget;

use crate::scene::{Param, ParamKind};
use crate::text::Columns;
use crate::ui::theme::{self, ACCENT, DIM, RAISED, RULE, TEXT, WARM, fitted, span};

pub struct Params<'a> {
    pub params: &'a [Param],
    pub selected: usize,
    pub printed: &'a [String],
    /// Keys and their actions, most useful first.
    pub hints: Vec<(&'a str, &'a str)>,
}

impl Params<'_> {
    /// The parameters on show, with their rows. Whole pages turn, so a row holds still under the mouse.
    fn rows(&self, panel: Rect) -> impl Iterator<Item = (usize, Rect)> {
        let inside = theme::inside(panel);
        let first = self.selected - self.selected % usize::from(inside.height.max(1));
        (first..self.params.len()).zip(inside.rows())
    }

    /// The widths of the name and the value; the bar has the rest.
    fn columns(&self, panel: Rect) -> (usize, usize) {
        let room = usize::from(theme::inside(panel).width).saturating_sub(4 + 4);
        let widest_value = |param: &Param| match &param.kind {
            ParamKind::Choice(choices) => choices
                .iter()
                .map(|choice| choice.columns())
                .max()
                .unwrap_or(0),
            _ => param.shown().columns(),
        };
        let value = self
            .params
            .iter()
            .map(widest_value)
            .max()
            .unwrap_or(0)
            .max(4)
            .min(room / 2);
        (
            self.params
                .iter()
                .map(|param| param.name.columns())
                .max()
                .unwrap_or(0)
                .min(room - value),
            value,
        )
    }

    /// The parameter under the pointer, and whether the pointer is on its bar.
    pub fn hit(&self, panel: Rect, pointer: Position) -> Option<(usize, bool)> {
        let (index, _) = self.rows(panel).find(|(_, row)| row.contains(pointer))?;
        Some((index, pointer.x >= self.bar(panel).0))
    }

    /// How far along the bars a column is.
    pub fn share_at(&self, panel: Rect, column: u16) -> f64 {
        let (start, width) = self.bar(panel);
        (f64::from(column) - f64::from(start)) / f64::from(width.max(2) - 1)
    }

    fn bar(&self, panel: Rect) -> (u16, u16) {
        let (inside, (name, value)) = (theme::inside(panel), self.columns(panel));
        let start = inside.x + (name + value + 4) as u16;
        (start, inside.right().saturating_sub(start))
    }

    pub fn draw(&self, panel: Rect, buffer: &mut Buffer) {
        let inside = theme::panel(panel, vec![span("parameters", TEXT)], buffer);
        let (name_width, value_width) = self.columns(panel);
        let bar_width = usize::from(self.bar(panel).1);
        for (index, row) in self.rows(panel) {
            let (param, is_selected) = (&self.params[index], index == self.selected);
            let filled = ((param.share() * bar_width as f64).round() as usize).min(bar_width);
            let value = fitted(&format!("{:>value_width$}", param.shown()), value_width);
            let line = Line::from(vec![
                span(if is_selected { "▸ " } else { "  " }, ACCENT),
                span(
                    &fitted(&param.name, name_width),
                    if is_selected { TEXT } else { DIM },
                ),
                span(
                    &format!(" {value} "),
                    if param.value == param.start {
                        TEXT
                    } else {
                        WARM
                    },
                ),
                span(&"━".repeat(filled), if is_selected { ACCENT } else { DIM }),
                span(&"─".repeat(bar_width - filled), RULE),
            ]);
            if is_selected { line.bg(RAISED) } else { line }.render(row, buffer);
        }
        if self.params.is_empty() {
            Line::from(span("  none yet: add a param", DIM)).render(inside, buffer);
        }
        let spare = inside
            .height
            .saturating_sub(self.params.len().clamp(1, 999) as u16 + 1);
        self.draw_footer(theme::split_bottom(panel, spare).1, buffer);
    }

    fn draw_footer(&self, area: Rect, buffer: &mut Buffer) {
        let printed_rows = if self.printed.is_empty() {
            0
        } else {
            (self.printed.len().min(8) as u16 + 1).min(area.height)
        };
        let hint_rows = (self.hints.len().div_ceil(2) as u16 + 1).min(area.height - printed_rows);
        let (rest, hints) = theme::split_bottom(area, if hint_rows > 1 { hint_rows } else { 0 });
        if !hints.is_empty() {
            let inside = theme::panel(hints, vec![span("keys", DIM)], buffer);
            let half = usize::from(inside.width / 2).saturating_sub(4);
            let cell = |(key, action): &(&str, &str)| {
                [
                    span(&fitted(key, 4), ACCENT),
                    span(&fitted(action, half), DIM),
                ]
            };
            let lines = self
                .hints
                .chunks(2)
                .map(|pair| pair.iter().flat_map(cell).collect::<Line>());
            lines.collect::<Text>().render(inside, buffer);
        }
        if printed_rows > 1 {
            let inside = theme::panel(
                theme::split_bottom(rest, printed_rows).1,
                vec![span("log", DIM)],
                buffer,
            );
            let last = &self.printed[self.printed.len().saturating_sub(inside.height.into())..];
            last.iter()
                .map(|line| span(&fitted(line, inside.width.into()), TEXT))
                .collect::<Text>()
                .render(inside, buffer);
        }
    }
}
