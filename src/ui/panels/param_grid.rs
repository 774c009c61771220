//! The parameters in a few rows under the picture, for while the editor has their panel's place.

use ratatui::text::Line;
use ratatui::widgets::Widget;

use crate::scene::Param;
use crate::text::Columns;
use crate::ui::primitives::{bar, draw_panel, fitted, span, split_top};
use crate::ui::theme::{DIM, TEXT, WARM};
use crate::ui::{Buffer, Position, Rect};

/// A name and its value take at least this many columns, with the space before them.
const LABEL_WIDTH: u16 = 16;
/// There are sliders if two parameters with one of this width fit side by side.
const SLIDER_WIDTH: u16 = 8;

/// Returns how many parameters stand side by side, and the width of their sliders.
fn columns(width: u16) -> (u16, u16) {
    match width / (LABEL_WIDTH + SLIDER_WIDTH) {
        count @ 2.. => (count, SLIDER_WIDTH),
        _ => ((width / LABEL_WIDTH).max(1), 0),
    }
}

/// Returns the rows that this many parameters need, with the title.
pub fn height(count: usize, width: u16) -> u16 {
    let rows = count.div_ceil(columns(width).0.into()) as u16;
    rows + u16::from(rows > 0)
}

/// Returns the areas of the label and the slider of each parameter that there is room for.
fn cells(panel: Rect) -> Vec<(Rect, Rect)> {
    let (count, slider_width) = columns(panel.width);
    let width = panel.width / count;
    let mut cells = Vec::new();
    for row in split_top(panel, 1).1.rows() {
        for x in (0..count).map(|column| row.x + column * width) {
            let label = Rect::new(x, row.y, width - slider_width, 1);
            let slider = Rect::new(label.right() + 1, row.y, slider_width.saturating_sub(2), 1);
            cells.push((label, slider));
        }
    }
    cells
}

/// Returns the parameter under the pointer, of `count` in all, and its slider.
pub fn hit_test(count: usize, panel: Rect, pointer: Position) -> Option<(usize, Rect)> {
    let mut cells = cells(panel).into_iter().take(count).enumerate();
    let (index, (_, slider)) =
        cells.find(|(_, (label, slider))| label.union(*slider).contains(pointer))?;
    Some((index, slider))
}

pub fn draw(params: &[Param], panel: Rect, buffer: &mut Buffer) {
    let (cells, mut title) = (cells(panel), Line::from(span("parameters", TEXT)));
    if let more @ 1.. = params.len().saturating_sub(cells.len()) {
        title.push_span(span(&format!(" +{more} more"), DIM));
    }
    draw_panel(panel, title, buffer);
    for (param, (label, slider)) in params.iter().zip(cells) {
        let room = usize::from(label.width).saturating_sub(2);
        let value = param.display_value();
        let value = fitted(&value, value.columns().min(room * 2 / 3));
        // With no slider after it, a value at the far right would seem to belong to the next name.
        let longest = if slider.is_empty() {
            param.name.columns()
        } else {
            room
        };
        let name = fitted(&param.name, longest.min(room - value.columns()));
        let color = if param.value == param.start {
            TEXT
        } else {
            WARM
        };
        (span(&format!(" {name} "), DIM) + span(&value, color)).render(label, buffer);
        Line::from_iter(bar(param.bar_fraction(), slider.width.into(), DIM)).render(slider, buffer);
    }
}
