//! Colours, and the frame that panels share.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Borders, Clear, Padding, Widget};

use crate::picture::{Rgb, chart};
use crate::text::{Columns, printable};

pub const fn rgb([red, green, blue]: Rgb) -> Color {
    Color::Rgb(red, green, blue)
}

pub const PANEL: Color = rgb(chart::BACKGROUND);
pub const RAISED: Color = Color::Rgb(0x22, 0x26, 0x34);
pub const RULE: Color = Color::Rgb(0x3a, 0x40, 0x54);
pub const DIM: Color = Color::Rgb(0x86, 0x8e, 0xa6);
pub const TEXT: Color = Color::Rgb(0xd8, 0xdc, 0xe8);
pub const ACCENT: Color = Color::Rgb(0x5f, 0xd7, 0xd7);
pub const WARM: Color = Color::Rgb(0xff, 0xb4, 0x54);
pub const ERROR: Color = Color::Rgb(0xff, 0x6b, 0x7a);
pub const GOOD: Color = Color::Rgb(0xa3, 0xd9, 0x77);
pub const VIOLET: Color = Color::Rgb(0xb4, 0x96, 0xff);

/// Text from anywhere, made safe to show.
pub fn span(text: &str, color: Color) -> Span<'static> {
    Span::styled(printable(text), color)
}

/// `text` in exactly `width` cells.
pub fn fitted(text: &str, width: usize) -> String {
    let mut text = printable(text);
    if text.columns() > width {
        let mut used = 1;
        let fits = |c: &char| {
            used += c.encode_utf8(&mut [0; 4]).columns();
            used <= width
        };
        text = text
            .chars()
            .take_while(fits)
            .chain((width > 0).then_some('…'))
            .collect();
    }
    let padding = width.saturating_sub(text.columns());
    text + " ".repeat(padding).as_str()
}

pub fn fill(area: Rect, background: Color, buffer: &mut Buffer) {
    Clear.render(area, buffer);
    buffer.set_style(area, Style::new().fg(TEXT).bg(background));
}

/// A panel under a titled rule. Returns the room inside.
pub fn panel(area: Rect, title: Vec<Span<'static>>, buffer: &mut Buffer) -> Rect {
    fill(area, PANEL, buffer);
    let title: Line = [span("─ ", RULE)]
        .into_iter()
        .chain(title)
        .chain([Span::raw(" ")])
        .collect();
    let block = Block::new()
        .borders(Borders::TOP)
        .border_style(RULE)
        .title(title);
    block.render(area, buffer);
    inside(area)
}

pub fn inside(panel: Rect) -> Rect {
    Block::new()
        .borders(Borders::TOP)
        .padding(Padding::horizontal(1))
        .inner(panel)
        .intersection(panel)
}

/// Splits `rows` off the bottom.
pub fn split_bottom(area: Rect, rows: u16) -> (Rect, Rect) {
    let height = area.height.saturating_sub(rows);
    (
        Rect { height, ..area },
        Rect {
            y: area.y + height,
            height: area.height - height,
            ..area
        },
    )
}

/// A key and what it does, which wrapping will not part.
pub fn hint(key: &str, action: &str) -> [Span<'static>; 2] {
    let unbroken = |text: &str| text.replace(' ', "\u{a0}");
    [
        span(&unbroken(key), ACCENT),
        span(&format!("\u{a0}{}  ", unbroken(action)), DIM),
    ]
}
