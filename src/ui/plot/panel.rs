//! Divides the plot's panel among the legend, the curves, the axes and the hints.

use ratatui::text::{Line, Text};
use ratatui::widgets::Widget;

use super::axes::{self, Scale, Y_AXIS_WIDTH};
use super::curves::{self, LANE_LABEL_WIDTH};
use super::legend;
use crate::picture::chart::Chart;
use crate::scene::plots::{PlotKind, PlotSubject};
use crate::ui::primitives::{
    abridged, draw_panel, hint_rows, inside, span, split_bottom, split_top,
};
use crate::ui::theme::{DIM, TEXT};
use crate::ui::{Buffer, Hint, Layout, Rect};

/// The rule and the spaces around a panel's title take this many columns.
const TITLE_MARGINS: u16 = 4;
/// The curves and the x axis need this many rows. The hints give way first, and then the axis.
const MIN_CHART_ROWS: u16 = 3;
const FREQUENCY_UNIT: &str = "cycles to a unit of x";

pub struct PlotPanel<'a> {
    pub subject: &'a PlotSubject,
    pub chart: &'a Chart,
    /// This follows the title, and says where the scan line is.
    pub position: &'a str,
    pub hints: &'a [Hint],
    /// The terminal's colours can tell this many curves apart. More are numbered.
    pub distinct_colors: usize,
}

/// Returns the area for the curves and the one for labels of `label_width`, side by side in `rows`.
/// Where the side panel leaves room on the right, the curves line up with the picture.
fn split_columns(layout: &Layout, rows: Rect, label_width: u16) -> (Rect, Rect) {
    let panel = layout.plot;
    let columns = |x, width| Rect { x, width, ..rows };
    let margin = panel.width.saturating_sub(layout.picture.width);
    if !layout.picture.is_empty() && margin >= label_width {
        let curves = columns(panel.x, layout.picture.width);
        return (curves, columns(curves.right(), margin));
    }
    let labels = columns(panel.x, label_width.min(panel.width));
    let width = (panel.width - labels.width).saturating_sub(1);
    (columns(labels.right(), width), labels)
}

/// A curve needs one sample for each column of braille dots.
pub fn sample_count(layout: &Layout) -> usize {
    let (curves, _) = split_columns(layout, layout.plot, Y_AXIS_WIDTH);
    let has_rows = layout.plot.height > 2;
    2 * usize::from(if has_rows { curves.width } else { 0 })
}

pub fn draw_empty(panel: Rect, buffer: &mut Buffer) {
    draw_panel(panel, span("plot", TEXT), buffer);
}

impl PlotPanel<'_> {
    pub fn draw(&self, layout: &Layout, buffer: &mut Buffer) {
        let (chart, kind) = (self.chart, self.subject.kind);
        let scale = match kind {
            PlotKind::Spectrum => Scale::Log,
            _ => Scale::Linear,
        };
        let label_width = match kind {
            PlotKind::Octaves => LANE_LABEL_WIDTH,
            _ => axes::y_width(chart.y, scale),
        };
        let (beside_title, mut rows) = self.draw_legend(layout.plot, buffer);
        let (area, labels) = split_columns(layout, rows, label_width);
        if area.is_empty() {
            return;
        }
        let is_on_left = labels.x < area.x;
        // The lanes' bars fill their margin. An axis leaves most of it free.
        let mut margin = Rect::ZERO;
        if !is_on_left && kind != PlotKind::Octaves {
            margin = split_bottom(labels, 1).0;
            (margin.x, margin.width) = (margin.x + label_width, margin.width - label_width);
        }
        rows = self.draw_hints(beside_title, margin, rows, buffer);
        if scale == Scale::Log && is_on_left && rows.height > 2 * MIN_CHART_ROWS {
            let unit;
            (rows, unit) = split_bottom(rows, 1);
            Line::from(span(FREQUENCY_UNIT, DIM))
                .right_aligned()
                .render(unit, buffer);
        }
        let (rows, x_axis) = split_bottom(rows, u16::from(rows.height >= MIN_CHART_ROWS));
        let (area, labels) = split_columns(layout, rows, label_width);
        if !x_axis.is_empty() {
            axes::draw_x(chart.x, scale, area, buffer);
        }
        if kind == PlotKind::Octaves {
            return curves::draw_lanes(chart, area, labels, buffer);
        }
        let all = Vec::from_iter(0..chart.curves.len());
        curves::draw(chart, &all, chart.y, area, buffer);
        if self.has_marks() {
            curves::draw_marks(chart, area, buffer);
        }
        axes::draw_y(
            chart.y,
            scale,
            Rect {
                width: label_width,
                ..labels
            },
            is_on_left,
            buffer,
        );
        if scale == Scale::Log && !is_on_left && !x_axis.is_empty() {
            let room = usize::from(labels.width - 1);
            buffer.set_stringn(labels.x + 1, area.bottom(), FREQUENCY_UNIT, room, DIM);
        }
    }

    fn has_marks(&self) -> bool {
        self.chart.curves.len() > self.distinct_colors
    }

    /// Returns the part of the title's row that is still free, and the rows under the legend.
    fn draw_legend(&self, panel: Rect, buffer: &mut Buffer) -> (Rect, Rect) {
        let (title, width) = (
            &self.subject.title,
            panel.width.saturating_sub(TITLE_MARGINS),
        );
        // The curves keep most of the rows.
        let max_rows = usize::from(panel.height.div_ceil(3).min(panel.height / 2).max(1));
        let legend =
            |title: &str| legend::rows(title, self.chart, self.has_marks(), width.into(), max_rows);
        let placed = format!("{title}{}", self.position);
        let mut lines = match self.subject.kind {
            PlotKind::Curves => legend(&placed),
            PlotKind::Spectrum => legend(title),
            PlotKind::Octaves => vec![span(&abridged(&placed, width.into()), TEXT).into()],
        };
        let first = lines.remove(0);
        let used = (first.width() as u16 + TITLE_MARGINS).min(panel.width);
        draw_panel(panel, first, buffer);
        let (mut more, rest) = split_top(inside(panel), lines.len() as u16);
        (more.x, more.width) = (panel.x + TITLE_MARGINS / 2, width);
        Text::from(lines).render(more, buffer);
        let height = panel.height.min(1);
        let beside = Rect::new(panel.x + used, panel.y, panel.width - used, height);
        (beside, rest)
    }

    /// Puts the hints in the first place that holds them all: beside the title, in the margin, or
    /// at the top of `rows`. Returns the rows that are left.
    fn draw_hints(&self, beside: Rect, margin: Rect, rows: Rect, buffer: &mut Buffer) -> Rect {
        let lines_in = |area: Rect| hint_rows(self.hints, area.width.saturating_sub(1));
        let holds_all = |area: &Rect| {
            let lines = lines_in(*area);
            let is_narrow = |line: &Line| line.width() < area.width.into();
            lines.len() <= area.height.into() && lines.iter().all(is_narrow)
        };
        let spare = rows.height.saturating_sub(MIN_CHART_ROWS);
        let (own, rest) = split_top(rows, spare.min(lines_in(rows).len() as u16));
        let (area, rest) = match [beside, margin].into_iter().find(holds_all) {
            Some(area) => (area, rows),
            None if own.is_empty() => (beside, rows),
            None => (own, rest),
        };
        for (mut line, row) in lines_in(area).into_iter().zip(area.rows()) {
            line.spans.insert(0, " ".into());
            if line.width() <= row.width.into() {
                line.right_aligned().render(row, buffer);
            }
        }
        rest
    }
}
