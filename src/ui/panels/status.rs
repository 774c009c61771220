//! The status line, and passing notices.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget, Wrap};

use crate::text::Columns;
use crate::ui::theme::{self, ACCENT, DIM, ERROR, GOOD, RAISED, TEXT, WARM, fitted, span};

pub struct Status<'a> {
    pub scene: &'a str,
    pub unsaved: bool,
    /// `None` for a scene that does not move.
    pub time: Option<f64>,
    pub paused: bool,
    pub fps: f64,
    pub engine: &'a str,
    pub color: &'a str,
    pub bytes_per_second: f64,
    pub help_key: &'a str,
}

impl Status<'_> {
    pub fn draw(&self, area: Rect, buffer: &mut Buffer) {
        theme::fill(area, RAISED, buffer);
        let bits = 8.0 * self.bytes_per_second;
        let traffic = if bits >= 1e6 {
            format!("{:.1} Mbit/s", bits / 1e6)
        } else {
            format!("{:.0} kbit/s", bits / 1e3)
        };
        let mut facts = vec![
            span(
                &self
                    .time
                    .map_or("still".into(), |time| format!("{time:.1} s")),
                TEXT,
            ),
            if self.paused {
                span("paused", WARM)
            } else {
                span(&format!("{:.0} fps", self.fps), TEXT)
            },
            span(self.engine, DIM),
            span(self.color, DIM),
            span(&traffic, DIM),
        ];
        let width = usize::from(area.width);
        let gap = if width >= 100 { "  ·  " } else { "  " };
        let help: Line = theme::hint(self.help_key, "help").into_iter().collect();
        let room_beside = |facts: &[Span]| {
            width.saturating_sub(
                facts
                    .iter()
                    .map(|fact| fact.width() + gap.columns())
                    .sum::<usize>()
                    + help.width()
                    + 3,
            )
        };
        let least = self.scene.columns().min(12);
        while facts.len() > 2 && room_beside(&facts) < least {
            facts.pop();
        }
        let room = room_beside(&facts).max(least);
        let name = fitted(self.scene, self.scene.columns().min(room));
        let mut line = Line::from(vec![
            span(&format!(" {name}"), ACCENT).bold(),
            span(if self.unsaved { "*" } else { "" }, WARM),
        ]);
        line.extend(
            facts
                .into_iter()
                .flat_map(|fact| [span(gap, theme::RULE), fact]),
        );
        if line.width() + help.width() < width {
            help.right_aligned().render(area, buffer);
        }
        line.render(area, buffer);
    }
}

/// A message along the bottom of `area`.
pub fn draw_notice(text: &str, is_bad: bool, area: Rect, buffer: &mut Buffer) {
    let text = span(text, if is_bad { ERROR } else { GOOD });
    let room = usize::from(area.width.saturating_sub(2).max(1));
    // Wrapping at words can take a row more than dividing does.
    let rows = if text.width() <= room {
        1
    } else {
        (text.width() * 5 / 4).div_ceil(room).min(6)
    };
    let strip = Rect {
        width: (text.width().min(room) as u16 + 2).min(area.width),
        ..theme::split_bottom(area, rows as u16).1
    };
    theme::fill(strip, RAISED, buffer);
    Paragraph::new(text)
        .wrap(Wrap { trim: true })
        .render(strip.inner(Margin::new(1, 0)), buffer);
}
