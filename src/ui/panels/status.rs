//! The status line.

use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use crate::text::Columns;
use crate::ui::primitives::{abridged, fill, hint, span};
use crate::ui::theme::{ACCENT, DIM, RAISED, RULE, TEXT, WARM};
use crate::ui::{Buffer, Rect};

/// When edits reach the picture.
pub enum Edits<'a> {
    Automatic,
    Manual,
    /// Some are held back, until this key runs them.
    Held(&'a str),
}

pub struct StatusLine<'a> {
    pub scene: &'a str,
    pub is_unsaved: bool,
    pub edits: Edits<'a>,
    /// This is `None` for a scene that does not move.
    pub time: Option<f64>,
    pub is_paused: bool,
    pub fps: f64,
    pub engine: &'a str,
    pub color_mode: &'a str,
    pub bytes_per_second: f64,
    pub help_key: &'a str,
}

impl StatusLine<'_> {
    pub fn draw(&self, area: Rect, buffer: &mut Buffer) {
        fill(area, RAISED, buffer);
        let width = usize::from(area.width);
        let gap = if width >= 100 { "  ·  " } else { "  " };
        let help = Line::from_iter(hint(self.help_key, "help"));
        let room_for_name = |items: &[Span]| {
            let used: usize = items.iter().map(|it| it.width() + gap.columns()).sum();
            width.saturating_sub(used + help.width() + 3)
        };
        let mut items = self.items();
        let min_name_width = self.scene.columns().min(12).min(room_for_name(&[]));
        while !items.is_empty() && room_for_name(&items) < min_name_width {
            items.pop();
        }
        let name_width = room_for_name(&items).clamp(min_name_width, self.scene.columns());
        let name = span(&format!(" {}", abridged(self.scene, name_width)), ACCENT);
        let mut line = name.bold() + span(if self.is_unsaved { "*" } else { "" }, WARM);
        line.extend(items.into_iter().flat_map(|item| [span(gap, RULE), item]));
        if line.width() + help.width() < width {
            help.right_aligned().render(area, buffer);
        }
        line.render(area, buffer);
    }

    /// The most important items come first, because a narrow line drops the last.
    fn items(&self) -> Vec<Span<'static>> {
        let time = self.time.map(|time| format!("{time:.1} s"));
        let traffic = match 8.0 * self.bytes_per_second {
            bits @ 1e6.. => format!("{:.1} Mbit/s", bits / 1e6),
            bits => format!("{:.0} kbit/s", bits / 1e3),
        };
        let mut items = match self.edits {
            Edits::Automatic => Vec::new(),
            Edits::Manual => vec![span("manual", TEXT)],
            Edits::Held(key) => vec![
                span("text ahead of picture", WARM).bold(),
                span(&format!("{key} runs it"), ACCENT),
            ],
        };
        items.extend([
            span(time.as_deref().unwrap_or("still"), TEXT),
            match self.is_paused {
                true => span("paused", WARM),
                false => span(&format!("{:.0} fps", self.fps), TEXT),
            },
            span(self.engine, DIM),
            span(self.color_mode, DIM),
            span(&traffic, DIM),
        ]);
        items
    }
}
