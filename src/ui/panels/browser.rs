//! The list of scenes to choose from.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget, Wrap};

use crate::document::Origin;
use crate::ui::theme::{self, ACCENT, DIM, RAISED, TEXT, WARM, fitted, span};

/// Rows under the list, for the summary and the keys.
const FOOTER: u16 = 5;

/// The entries on show, with their rows.
pub fn rows(count: usize, selected: usize, panel: Rect) -> impl Iterator<Item = (usize, Rect)> {
    let (list, _) = theme::split_bottom(
        theme::inside(panel),
        if panel.height > 2 * FOOTER { FOOTER } else { 0 },
    );
    (selected - selected % usize::from(list.height.max(1))..count).zip(list.rows())
}

pub fn draw(entries: &[Origin], selected: usize, summary: &str, panel: Rect, buffer: &mut Buffer) {
    theme::panel(
        panel,
        vec![
            span("scenes", TEXT),
            span(&format!(" {}/{}", selected + 1, entries.len()), DIM),
        ],
        buffer,
    );
    for (index, row) in rows(entries.len(), selected, panel) {
        let color = if entries[index].path().is_some() {
            WARM
        } else {
            TEXT
        };
        let name = span(
            &fitted(
                &entries[index].short_name(),
                usize::from(row.width).saturating_sub(2),
            ),
            color,
        );
        let line = Line::from(vec![
            span(if index == selected { "▸ " } else { "  " }, ACCENT),
            name,
        ]);
        if index == selected {
            line.bg(RAISED)
        } else {
            line
        }
        .render(row, buffer);
    }
    if panel.height > 2 * FOOTER {
        let keys = theme::hint("Enter", "open")
            .into_iter()
            .chain(theme::hint("Esc", "back"))
            .collect();
        let inside = theme::panel(theme::split_bottom(panel, FOOTER).1, keys, buffer);
        Paragraph::new(span(summary, DIM))
            .wrap(Wrap { trim: true })
            .render(inside, buffer);
    }
}
