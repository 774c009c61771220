//! The colours of the interface.

use ratatui::style::Color;

use crate::picture::{Rgb, chart};

pub const fn rgb([red, green, blue]: Rgb) -> Color {
    Color::Rgb(red, green, blue)
}

pub const PANEL: Color = rgb(chart::BACKGROUND);
pub const RAISED: Color = Color::Rgb(0x22, 0x26, 0x34);
pub const RULE: Color = Color::Rgb(0x3a, 0x40, 0x54);
pub const FAINT: Color = Color::Rgb(0x58, 0x60, 0x78);
pub const DIM: Color = Color::Rgb(0x86, 0x8e, 0xa6);
pub const TEXT: Color = Color::Rgb(0xd8, 0xdc, 0xe8);
pub const ACCENT: Color = Color::Rgb(0x5f, 0xd7, 0xd7);
pub const WARM: Color = Color::Rgb(0xff, 0xb4, 0x54);
pub const ERROR: Color = Color::Rgb(0xff, 0x6b, 0x7a);
pub const GOOD: Color = Color::Rgb(0xa3, 0xd9, 0x77);
pub const VIOLET: Color = Color::Rgb(0xb4, 0x96, 0xff);
pub const PINK: Color = Color::Rgb(0xf0, 0x71, 0x9b);
