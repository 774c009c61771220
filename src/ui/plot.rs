//! The 1D plot: braille curves, axes, and a legend in the title.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::symbols::Marker;
use ratatui::widgets::Widget;
use ratatui::widgets::canvas::{Canvas, Line};

use super::theme::{self, DIM, PANEL, RULE, TEXT, span};
use crate::picture::Range;
use crate::picture::chart::{self, Chart};

/// Columns for the y labels and the axis.
const GUTTER: u16 = 7;

/// The area that the curves take in a panel.
fn field(panel: Rect) -> Rect {
    let (above_axis, _) = theme::split_bottom(theme::inside(panel), 1);
    Rect {
        x: above_axis.x + GUTTER - 1,
        width: above_axis.width.saturating_sub(GUTTER - 1),
        ..above_axis
    }
}

/// The samples that a curve needs to fill a panel: one for each column of dots.
pub fn samples_for(panel: Rect) -> usize {
    2 * usize::from(field(panel).width)
}

/// A number with enough digits to tell it from others `step` away.
pub fn label(value: f64, step: f64) -> String {
    let digits = (0.9 - step.log10()).floor().clamp(0.0, 9.0) as usize;
    let text = format!(
        "{:.digits$}",
        if value.abs() < step * 1e-3 {
            0.0
        } else {
            value
        }
    );
    if value.abs() >= 1e6 {
        format!("{value:.0e}")
    } else {
        text
    }
}

pub fn draw(title: &str, chart: Option<&Chart>, panel: Rect, buffer: &mut Buffer) {
    let legend = chart.iter().flat_map(|chart| {
        (0..chart.names.len()).map(|index| (&chart.names[index], chart.color(index)))
    });
    let legend = legend.map(|(name, color)| span(&format!("  ● {name}"), theme::rgb(color)));
    theme::panel(
        panel,
        [span(title, TEXT)].into_iter().chain(legend).collect(),
        buffer,
    );
    let field = field(panel);
    let Some(chart) = chart.filter(|_| !field.is_empty()) else {
        return;
    };
    let dots = [
        2.0 * f64::from(field.width) - 1.0,
        4.0 * f64::from(field.height) - 1.0,
    ];
    let canvas = Canvas::default()
        .marker(Marker::Braille)
        .background_color(PANEL)
        .x_bounds([0.0, dots[0]])
        .y_bounds([0.0, dots[1]]);
    let canvas = canvas.paint(|context| {
        for (index, curve) in chart.curves.iter().enumerate().rev() {
            let across = |sample: usize| sample as f64 * dots[0] / (curve.len() - 1) as f64;
            for (sample, pair) in curve.windows(2).enumerate() {
                let [from, to] = [pair[0], pair[1]].map(|value| chart.y.share(value.into()));
                if from.is_finite()
                    && to.is_finite()
                    && from.max(to) >= -0.001
                    && from.min(to) <= 1.001
                {
                    let [y1, y2] = [from, to].map(|share| share.clamp(0.0, 1.0) * dots[1]);
                    context.draw(&Line {
                        x1: across(sample),
                        y1,
                        x2: across(sample + 1),
                        y2,
                        color: theme::rgb(chart.color(index)),
                    });
                }
            }
        }
    });
    canvas.render(field, buffer);
    draw_y_axis(chart.y, field, buffer);
    draw_x_axis(chart.x, field, buffer);
}

fn draw_y_axis(range: Range, field: Rect, buffer: &mut Buffer) {
    let (span, last) = (range.high - range.low, field.height - 1);
    let zero_row = (range.low < 0.0 && range.high > 0.0)
        .then(|| ((1.0 - range.share(0.0)) * f64::from(field.height)) as u16);
    for row in 0..=last {
        let value = match row {
            0 => Some(range.high),
            _ if row == last => Some(range.low),
            _ => (Some(row) == zero_row).then_some(0.0),
        };
        let y = field.y + row;
        buffer.set_string(
            field.x - 1,
            y,
            if value.is_some() { "┤" } else { "│" },
            RULE,
        );
        if let Some(value) = value {
            let width = usize::from(GUTTER - 1);
            buffer.set_string(
                field.x - GUTTER,
                y,
                theme::fitted(&format!("{:>width$}", label(value, span / 8.0)), width),
                DIM,
            );
        }
    }
}

fn draw_x_axis(range: Range, field: Rect, buffer: &mut Buffer) {
    let y = field.bottom();
    buffer.set_string(
        field.x - 1,
        y,
        format!("└{}", "─".repeat(field.width.into())),
        RULE,
    );
    let step = chart::round_step((range.high - range.low) * 20.0 / f64::from(field.width));
    let first = (range.low / step).ceil();
    for value in (0..field.width)
        .map(|tick| (first + f64::from(tick)) * step)
        .take_while(|value| *value <= range.high)
    {
        let text = format!(" {} ", label(value, step));
        let x = field.x + ((range.share(value) * f64::from(field.width)) as u16).min(field.width);
        let x = x.saturating_sub(text.len() as u16 / 2).max(field.x);
        if x + text.len() as u16 <= field.right() {
            buffer.set_string(x, y, text, DIM);
        }
    }
}
