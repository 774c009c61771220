//! A plot's axes and their labels.

use crate::picture::Range;
use crate::picture::chart::nice_step;
use crate::ui::primitives::fitted;
use crate::ui::theme::{DIM, RULE};
use crate::ui::{Buffer, Rect};

/// The y axis and its labels take this many columns.
pub const Y_AXIS_WIDTH: u16 = 7;
/// The x labels are roughly this many columns apart.
const X_LABEL_SPACING: f64 = 20.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scale {
    Linear,
    /// The values are exponents of ten.
    Log,
}

/// Formats a number with enough digits to tell it from others that are `step` away.
pub fn format_number(value: f64, step: f64) -> String {
    let digits = (0.9 - step.log10()).floor().clamp(0.0, 9.0) as usize;
    match value.abs() {
        1e6.. => format!("{value:.0e}"),
        size if size < step * 1e-3 => format!("{:.digits$}", 0.0),
        _ => format!("{value:.digits$}"),
    }
}

/// Draws the y axis in `gutter`, with its line on the side that is nearer to the curves.
pub fn draw_y(range: Range, scale: Scale, gutter: Rect, is_on_left: bool, buffer: &mut Buffer) {
    let zero_row = (scale == Scale::Linear && range.low < 0.0 && range.high > 0.0)
        .then(|| ((1.0 - range.fraction(0.0)) * f64::from(gutter.height)) as u16);
    let width = usize::from(gutter.width.saturating_sub(1));
    for (row, area) in (0..).zip(gutter.rows()) {
        let (line_x, tick, text_x, padded_width) = match is_on_left {
            true => (area.right() - 1, "┤", area.x, width),
            false => (area.x, "├", area.x + 1, 0),
        };
        let value = match row {
            0 => range.high,
            _ if row == gutter.height - 1 => range.low,
            _ if Some(row) == zero_row => 0.0,
            _ => {
                buffer.set_string(line_x, area.y, "│", RULE);
                continue;
            }
        };
        let text = match scale {
            Scale::Linear => format_number(value, (range.high - range.low) / 8.0),
            Scale::Log => format!("1e{}", value.round() as i32),
        };
        let text = fitted(&format!("{text:>padded_width$}"), width);
        buffer.set_string(line_x, area.y, tick, RULE);
        buffer.set_string(text_x, area.y, text, DIM);
    }
}

/// Draws the x axis on the row under `area`.
pub fn draw_x(range: Range, scale: Scale, area: Rect, buffer: &mut Buffer) {
    let (y, columns) = (area.bottom(), f64::from(area.width));
    buffer.set_string(area.x, y, "─".repeat(area.width.into()), RULE);
    let mut step = nice_step((range.high - range.low) * X_LABEL_SPACING / columns);
    // The finest labels on a log scale are 1, 3, 10, 30 and so on.
    if scale == Scale::Log {
        step = step.max(0.5);
    }
    let first = (range.low / step).ceil();
    let ticks = (0..area.width).map(|index| (first + f64::from(index)) * step);
    for tick in ticks.take_while(|tick| *tick <= range.high) {
        let (position, text) = match scale {
            Scale::Linear => (tick, format_number(tick, step)),
            Scale::Log => {
                let power = 10f64.powf(tick.floor());
                let value = power * if tick.fract() == 0.0 { 1.0 } else { 3.0 };
                (value.log10(), format_number(value, power))
            }
        };
        let text = format!(" {text} ");
        let x = area.x + ((range.fraction(position) * columns) as u16).min(area.width);
        let x = x.saturating_sub(text.len() as u16 / 2).max(area.x);
        if x + text.len() as u16 <= area.right() {
            buffer.set_string(x, y, text, DIM);
        }
    }
}
