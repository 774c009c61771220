//! Converts between byte offsets and the protocol's lines and columns.

use std::ops::Range;

use lsp_types::{Position, PositionEncodingKind};

use crate::text::{line_around, offset_of, position_of};

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    /// Takes the first that the client offers and that we know.
    pub fn agree(offered: &[PositionEncodingKind]) -> Self {
        let all = [Self::Utf8, Self::Utf16, Self::Utf32];
        let known = |kind: &PositionEncodingKind| all.into_iter().find(|it| it.kind() == *kind);
        offered.iter().find_map(known).unwrap_or_default()
    }

    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Self::Utf8 => PositionEncodingKind::UTF8,
            Self::Utf16 => PositionEncodingKind::UTF16,
            Self::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    pub fn length(self, text: &str) -> u32 {
        text.chars().map(|c| self.units(c)).sum()
    }

    pub fn position(self, text: &str, offset: usize) -> Position {
        let before = &text[line_around(text, offset).start..offset];
        Position::new(position_of(text, offset).0 as u32, self.length(before))
    }

    pub fn range(self, text: &str, span: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(
            self.position(text, span.start),
            self.position(text, span.end),
        )
    }

    /// A position past the end of a line is at that end, and one inside a character is before it.
    pub fn offset(self, text: &str, position: Position) -> usize {
        let start = offset_of(text, (position.line as usize, 0));
        let mut column = 0;
        let is_there = |c: char| {
            column += self.units(c);
            c == '\n' || column > position.character
        };
        text[start..]
            .find(is_there)
            .map_or(text.len(), |at| start + at)
    }

    fn units(self, c: char) -> u32 {
        match self {
            Self::Utf8 => c.len_utf8() as u32,
            Self::Utf16 => c.len_utf16() as u32,
            Self::Utf32 => 1,
        }
    }
}
