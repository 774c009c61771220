//! Where the cursor can go from where it is. It never stops inside a visible character.

use crate::text::{Graphemes, line_around};
use crate::ui::wrap::Wrapped;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Left,
    Right,
    /// Rows down the screen.
    Rows(isize),
    Pages(isize),
    WordLeft,
    WordRight,
    LineStart,
    LineEnd,
    ParagraphUp,
    ParagraphDown,
    TextStart,
    TextEnd,
}

impl Motion {
    pub fn is_vertical(self) -> bool {
        matches!(self, Self::Rows(_) | Self::Pages(_))
    }

    /// A vertical motion aims at `column`.
    pub fn from(self, offset: usize, wrapped: Wrapped, page_rows: usize, column: usize) -> usize {
        let text = wrapped.text;
        let (before, after) = text.split_at(offset);
        match self {
            Self::Left => offset - before.graphemes(true).next_back().map_or(0, str::len),
            Self::Right => offset + after.graphemes(true).next().map_or(0, str::len),
            Self::Rows(rows @ ..0) => {
                wrapped.offset_at(&wrapped.row_above(offset, rows.unsigned_abs()), column)
            }
            Self::Rows(rows) => {
                wrapped.offset_at(&wrapped.row_below(offset, rows.unsigned_abs()), column)
            }
            Self::Pages(pages) => Self::Rows(pages * page_rows.max(1) as isize)
                .from(offset, wrapped, page_rows, column),
            Self::WordLeft if before.ends_with('\n') => offset - 1,
            Self::WordLeft => {
                let start = offset - run_of(before.graphemes(true).rev(), Some(Kind::Space));
                start - run_of(text[..start].graphemes(true).rev(), None)
            }
            Self::WordRight if after.starts_with('\n') => offset + 1,
            Self::WordRight => {
                let end = offset + run_of(after.graphemes(true), None);
                end + run_of(text[end..].graphemes(true), Some(Kind::Space))
            }
            Self::LineStart => line_around(text, offset).start,
            Self::LineEnd => line_around(text, offset).end,
            Self::ParagraphUp => before
                .trim_end_matches('\n')
                .rfind("\n\n")
                .map_or(0, |gap| gap + 2),
            Self::ParagraphDown => match after.find("\n\n") {
                Some(gap) => text.len() - after[gap..].trim_start_matches('\n').len(),
                None => text.len(),
            },
            Self::TextStart => 0,
            Self::TextEnd => text.len(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Space,
    Word,
    Sign,
}

/// `None` for a line's end, which stops every run.
fn kind_of(character: &str) -> Option<Kind> {
    Some(match character.chars().next()? {
        '\n' => return None,
        c if c.is_whitespace() => Kind::Space,
        c if c.is_alphanumeric() || c == '_' => Kind::Word,
        _ => Kind::Sign,
    })
}

/// The bytes of the first characters that are of one kind: the given one, or else the first's.
fn run_of<'a>(characters: impl Iterator<Item = &'a str>, mut kind: Option<Kind>) -> usize {
    let is_alike =
        |character: &&str| kind_of(character).is_some_and(|own| own == *kind.get_or_insert(own));
    characters.take_while(is_alike).map(str::len).sum()
}
