//! The parameter panel: a slider for each parameter, then what the script printed, then some keys.

use ratatui::text::Line;
use ratatui::widgets::Widget;

use crate::scene::{Param, ParamKind};
use crate::text::Columns;
use crate::ui::primitives::*;
use crate::ui::theme::{ACCENT, DIM, TEXT, WARM};
use crate::ui::{Buffer, Hint, Position, Rect};

/// Each row spends this many columns on the selection marker and the gaps.
const SPACING: usize = 4;
const MIN_SLIDER_WIDTH: usize = 4;

pub struct ParamsPanel {
    params: Vec<Param>,
    selected: usize,
    /// Until a scene has run, there is no telling whether it has parameters.
    has_scene: bool,
}

impl ParamsPanel {
    pub fn new(params: Vec<Param>, selected: usize, has_scene: bool) -> Self {
        Self {
            params,
            selected,
            has_scene,
        }
    }

    /// Returns the parameter under the pointer, and its slider.
    pub fn hit_test(&self, panel: Rect, pointer: Position) -> Option<(usize, Rect)> {
        let (index, row) = self.rows(panel).find(|(_, row)| row.contains(pointer))?;
        let (x, width) = self.slider(panel);
        Some((index, Rect { x, width, ..row }))
    }

    pub fn draw(&self, printed: &[String], hints: &[Hint], panel: Rect, buffer: &mut Buffer) {
        let mut title = Line::from(span("parameters", TEXT));
        if self.params.len() > inside(panel).height.into() {
            let counter = format!(" {}/{}", self.selected + 1, self.params.len());
            title.push_span(span(&counter, DIM));
        }
        let inside = draw_panel(panel, title, buffer);
        let (name_width, value_width) = self.column_widths(panel);
        let slider_width = self.slider(panel).1.into();
        for (index, row) in self.rows(panel) {
            let (param, is_selected) = (&self.params[index], index == self.selected);
            let name = fitted(&abridged(&param.name, name_width), name_width);
            let value = fitted(
                &format!("{:>value_width$}", param.display_value()),
                value_width,
            );
            let is_adjusted = param.value != param.start;
            let mut spans = vec![
                span(&name, if is_selected { TEXT } else { DIM }),
                span(&format!(" {value} "), if is_adjusted { WARM } else { TEXT }),
            ];
            let color = if is_selected { ACCENT } else { DIM };
            spans.extend(bar(param.bar_fraction(), slider_width, color));
            draw_list_row(spans, is_selected, row, buffer);
        }
        if self.params.is_empty() && self.has_scene {
            Line::from(span("  none yet: add a param", DIM)).render(inside, buffer);
        }
        let used = self.params.len().clamp(1, 999) as u16 + 1;
        let (_, footer) = split_bottom(panel, inside.height.saturating_sub(used));
        draw_footer(printed, hints, footer, buffer);
    }

    fn rows(&self, panel: Rect) -> impl Iterator<Item = (usize, Rect)> {
        list_rows(self.params.len(), self.selected, inside(panel))
    }

    /// Returns the widths of the names and of the values. The sliders take the rest.
    fn column_widths(&self, panel: Rect) -> (usize, usize) {
        let (mut name, mut value) = (0, 4);
        for param in &self.params {
            name = name.max(param.name.columns());
            value = match &param.kind {
                ParamKind::Choice(all) => all.iter().map(|it| it.columns()).fold(value, usize::max),
                _ => value.max(param.display_value().columns()),
            };
        }
        let room = usize::from(inside(panel).width).saturating_sub(SPACING + MIN_SLIDER_WIDTH);
        let value = value.min(room / 2);
        (name.min(room - value), value)
    }

    /// Returns the first column of the sliders, and their width.
    fn slider(&self, panel: Rect) -> (u16, u16) {
        let (inside, (name, value)) = (inside(panel), self.column_widths(panel));
        let start = inside.x + (name + value + SPACING) as u16;
        (start, inside.right().saturating_sub(start))
    }
}

/// What the script printed gets its rows first. Each part needs a row for its title and one more.
fn draw_footer(printed: &[String], hints: &[Hint], area: Rect, buffer: &mut Buffer) {
    let printed_rows = match printed.len() {
        0 => 0,
        lines => (lines.min(8) as u16 + 1).min(area.height),
    };
    let key_rows = (hints.len().div_ceil(2) as u16 + 1).min(area.height - printed_rows);
    let (rest, keys) = split_bottom(area, if key_rows > 1 { key_rows } else { 0 });
    let inside = draw_panel(keys, span("keys", DIM), buffer);
    let width = usize::from(inside.width / 2).saturating_sub(4);
    for (pair, row) in hints.chunks(2).zip(inside.rows()) {
        let mut line = Line::default();
        for (key, action) in pair {
            line.push_span(span(&fitted(key, 4), ACCENT));
            line.push_span(span(&fitted(action, width), DIM));
        }
        line.render(row, buffer);
    }
    if printed_rows > 1 {
        let inside = draw_panel(split_bottom(rest, printed_rows).1, span("log", DIM), buffer);
        let last = &printed[printed.len().saturating_sub(inside.height.into())..];
        for (line, row) in last.iter().zip(inside.rows()) {
            Line::from(span(&fitted(line, row.width.into()), TEXT)).render(row, buffer);
        }
    }
}
