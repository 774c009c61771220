//! Tracks the terminal's cursor, colours and attributes, and writes the sequences that change them.

use ratatui::style::Modifier;

use super::color::Palette;
use super::detect::ColorMode;
use crate::picture::Rgb;

/// `None` is the terminal's default colour.
pub type CellColor = Option<Rgb>;

const ATTRIBUTES: [(Modifier, u16); 5] = [
    (Modifier::BOLD, 1),
    (Modifier::DIM, 2),
    (Modifier::ITALIC, 3),
    (Modifier::UNDERLINED, 4),
    (Modifier::REVERSED, 7),
];

#[derive(Clone, Copy, Debug, Default)]
pub struct AnsiState {
    /// The position is unknown after the last column, where terminals differ.
    pub cursor: Option<(u16, u16)>,
    pub fg: CellColor,
    pub bg: CellColor,
    attributes: Modifier,
}

pub fn push_number(out: &mut Vec<u8>, number: u16) {
    if number >= 10 {
        push_number(out, number / 10);
    }
    out.push(b'0' + (number % 10) as u8);
}

impl AnsiState {
    pub fn move_to(&mut self, out: &mut Vec<u8>, x: u16, y: u16) {
        match self.cursor.replace((x, y)) {
            Some(cursor) if cursor == (x, y) => {}
            // Most moves skip a few cells of a row, and this form of them is half as long.
            Some((column, row)) if row == y && column < x => {
                out.extend(b"\x1b[");
                push_number(out, x - column);
                out.push(b'C');
            }
            _ => {
                out.extend(b"\x1b[");
                push_number(out, y + 1);
                out.push(b';');
                push_number(out, x + 1);
                out.push(b'H');
            }
        }
    }

    /// Writes a glyph one cell wide.
    pub fn print(&mut self, out: &mut Vec<u8>, glyph: &[u8], columns: u16) {
        out.extend(glyph);
        self.cursor = self
            .cursor
            .map(|(x, y)| (x + 1, y))
            .filter(|(x, _)| *x < columns);
    }

    /// Writes only what changes, in one SGR sequence.
    pub fn set_style(
        &mut self,
        out: &mut Vec<u8>,
        fg: CellColor,
        bg: CellColor,
        attributes: Modifier,
        palette: Option<&Palette>,
    ) {
        let attributes = attributes & Modifier::from_iter(ATTRIBUTES.map(|(known, _)| known));
        if (fg, bg, attributes) == (self.fg, self.bg, self.attributes) {
            return;
        }
        out.extend(b"\x1b[");
        let mut push = |codes: &[u16]| {
            for &code in codes {
                push_number(out, code);
                out.push(b';');
            }
        };
        if !attributes.contains(self.attributes) {
            push(&[0]);
            (self.fg, self.bg, self.attributes) = (None, None, Modifier::empty());
        }
        for (attribute, code) in ATTRIBUTES {
            if attributes.difference(self.attributes).contains(attribute) {
                push(&[code]);
            }
        }
        for (base, old, new) in [(30, self.fg, fg), (40, self.bg, bg)] {
            match (new, palette) {
                _ if new == old => {}
                (None, _) => push(&[base + 9]),
                (Some([red, green, blue]), None) => {
                    push(&[base + 8, 2, red.into(), green.into(), blue.into()])
                }
                (Some(color), Some(palette)) => match u16::from(palette.index_of(color)) {
                    index @ 0..8 => push(&[base + index]),
                    index @ 8..16 => push(&[base + 52 + index]),
                    index => push(&[base + 8, 5, index]),
                },
            }
        }
        out.pop();
        out.push(b'm');
        (self.fg, self.bg, self.attributes) = (fg, bg, attributes);
    }
}

/// Returns a rainbow `width` cells long in one colour mode, to print among ordinary text.
pub fn test_strip(color: ColorMode, width: u16) -> String {
    let (mut ansi, mut out) = (AnsiState::default(), Vec::new());
    let (mut palette, style) = (Palette::for_mode(color, false), Modifier::empty());
    for column in 0..width {
        // The channels are three squared sines, a third of a turn apart.
        let angle = |channel: f64| {
            std::f64::consts::PI * (0.5 - f64::from(column) / f64::from(width) + channel / 3.0)
        };
        let hue = [0.0, 1.0, 2.0].map(|channel| (255.0 * angle(channel).sin().powi(2)) as u8);
        let shown = palette.as_mut().map_or(hue, |palette| palette.nearest(hue));
        ansi.set_style(&mut out, None, Some(shown), style, palette.as_ref());
        out.push(b' ');
    }
    ansi.set_style(&mut out, None, None, style, None);
    String::from_utf8_lossy(&out).into()
}
