//! A plot's axes and their numbers.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use crate::picture::Range;
use crate::picture::chart::round_step;
use crate::ui::theme::{self, DIM, RULE};

/// Columns for the y labels and their axis.
pub const GUTTER: u16 = 7;
/// Columns from one x label to the next, roughly.
const LABEL_EVERY: f64 = 20.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scale {
    Linear,
    /// The values are powers of ten.
    Log,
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

/// Draws it in `gutter`, beside or over the curves, with its line on the side that is nearer to them.
pub fn draw_y(range: Range, scale: Scale, gutter: Rect, is_on_left: bool, buffer: &mut Buffer) {
    let (span, last) = (range.high - range.low, gutter.height - 1);
    let zero_row = (scale == Scale::Linear && range.low < 0.0 && range.high > 0.0)
        .then(|| ((1.0 - range.share(0.0)) * f64::from(gutter.height)) as u16);
    let width = usize::from(gutter.width.saturating_sub(1));
    for (row, area) in (0..).zip(gutter.rows()) {
        let value = match row {
            0 => Some(range.high),
            _ if row == last => Some(range.low),
            _ => (Some(row) == zero_row).then_some(0.0),
        };
        let text = value.map(|value| {
            if scale == Scale::Log {
                format!("1e{}", value.round() as i32)
            } else {
                label(value, span / 8.0)
            }
        });
        let (line_x, tick, text_x) = if is_on_left {
            (area.right() - 1, "┤", area.x)
        } else {
            (area.x, "├", area.x + 1)
        };
        buffer.set_string(
            line_x,
            area.y,
            if text.is_some() { tick } else { "│" },
            RULE,
        );
        if let Some(text) = text {
            let text = if is_on_left {
                format!("{text:>width$}")
            } else {
                text
            };
            buffer.set_string(text_x, area.y, theme::fitted(&text, width), DIM);
        }
    }
}

/// Draws it under `field`.
pub fn draw_x(range: Range, scale: Scale, field: Rect, buffer: &mut Buffer) {
    let y = field.bottom();
    buffer.set_string(field.x, y, "─".repeat(field.width.into()), RULE);
    let step = round_step((range.high - range.low) * LABEL_EVERY / f64::from(field.width));
    // On a log scale: 1, 3, 10, 30.
    let step = if scale == Scale::Log {
        step.max(0.5)
    } else {
        step
    };
    let first = (range.low / step).ceil();
    for tick in (0..field.width)
        .map(|tick| (first + f64::from(tick)) * step)
        .take_while(|tick| *tick <= range.high)
    {
        let (place, text) = match scale {
            Scale::Linear => (tick, label(tick, step)),
            Scale::Log => {
                let power = 10f64.powf(tick.floor());
                let value = power * if tick.fract() == 0.0 { 1.0 } else { 3.0 };
                (value.log10(), label(value, power))
            }
        };
        let text = format!(" {text} ");
        let x = field.x + ((range.share(place) * f64::from(field.width)) as u16).min(field.width);
        let x = x.saturating_sub(text.len() as u16 / 2).max(field.x);
        if x + text.len() as u16 <= field.right() {
            buffer.set_string(x, y, text, DIM);
        }
    }
}
