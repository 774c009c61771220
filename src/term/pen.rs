//! The terminal's cursor, colours and attributes, and the shortest bytes that change them.

use ratatui::style::Modifier;

use super::ColorMode;
use super::palette::Palette;
use crate::picture::Rgb;

/// `None` is the terminal's default colour.
pub type Ink = Option<Rgb>;

const ATTRIBUTES: [(Modifier, u16); 5] = [
    (Modifier::BOLD, 1),
    (Modifier::DIM, 2),
    (Modifier::ITALIC, 3),
    (Modifier::UNDERLINED, 4),
    (Modifier::REVERSED, 7),
];

#[derive(Clone, Copy, Debug, Default)]
pub struct Pen {
    /// Unknown after the last column, where terminals differ.
    pub cursor: Option<(u16, u16)>,
    pub fg: Ink,
    pub bg: Ink,
    attributes: Modifier,
}

pub fn push_number(out: &mut Vec<u8>, number: u16) {
    if number >= 10 {
        push_number(out, number / 10);
    }
    out.push(b'0' + (number % 10) as u8);
}

/// A control sequence whose one argument defaults to 1.
fn push_command(out: &mut Vec<u8>, count: u16, command: u8) {
    out.extend(b"\x1b[");
    if count != 1 {
        push_number(out, count);
    }
    out.push(command);
}

impl Pen {
    pub fn move_to(&mut self, out: &mut Vec<u8>, x: u16, y: u16) {
        match self.cursor.replace((x, y)) {
            Some(cursor) if cursor == (x, y) => {}
            Some((_, row)) if row == y && x == 0 => out.push(b'\r'),
            Some((column, row)) if row == y && column < x => push_command(out, x - column, b'C'),
            Some((_, row)) if row == y => push_command(out, x + 1, b'G'),
            Some((_, row)) if row + 1 == y && x == 0 => out.extend(b"\r\n"),
            Some((column, row)) if column == x && row < y => push_command(out, y - row, b'B'),
            _ if x == 0 => push_command(out, y + 1, b'H'),
            _ => {
                push_command(out, y + 1, b';');
                push_number(out, x + 1);
                out.push(b'H');
            }
        }
    }

    /// Writes a glyph one cell wide.
    pub fn put(&mut self, out: &mut Vec<u8>, glyph: &[u8], columns: u16) {
        out.extend(glyph);
        self.cursor = self
            .cursor
            .map(|(x, y)| (x + 1, y))
            .filter(|(x, _)| *x < columns);
    }

    /// Sends only what changes, in one sequence.
    pub fn set(
        &mut self,
        out: &mut Vec<u8>,
        fg: Ink,
        bg: Ink,
        attributes: Modifier,
        palette: Option<&Palette>,
    ) {
        let attributes = ATTRIBUTES
            .iter()
            .fold(Modifier::empty(), |known, (attribute, _)| {
                known | (attributes & *attribute)
            });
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
            *self = Self {
                cursor: self.cursor,
                ..Self::default()
            };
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
        *self = Self {
            cursor: self.cursor,
            fg,
            bg,
            attributes,
        };
    }
}

/// A rainbow `width` cells long in one colour mode, to print among ordinary text.
pub fn test_strip(color: ColorMode, width: u16) -> String {
    let (mut pen, mut out, mut palette) =
        (Pen::default(), Vec::new(), Palette::for_mode(color, false));
    for column in 0..width {
        // Three squared sines, a third of a turn apart.
        let angle = |channel: f64| {
            std::f64::consts::PI * (0.5 - f64::from(column) / f64::from(width) + channel / 3.0)
        };
        let hue = [0.0, 1.0, 2.0].map(|channel| (255.0 * angle(channel).sin().powi(2)) as u8);
        let shown = palette.as_mut().map_or(hue, |palette| palette.nearest(hue));
        pen.set(
            &mut out,
            None,
            Some(shown),
            Modifier::empty(),
            palette.as_ref(),
        );
        out.push(b' ');
    }
    pen.set(&mut out, None, None, Modifier::empty(), None);
    String::from_utf8_lossy(&out).into()
}
