//! Cursor motions. The cursor never stops inside a grapheme.

use crate::text::{Graphemes, line_around};
use crate::ui::wrap::Wrapped;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Left,
    Right,
    /// Moves down by rows of the screen, of which a long line has several.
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

    /// Returns where the cursor goes from `offset`. A vertical motion aims at `column`.
    pub fn target(self, offset: usize, wrapped: Wrapped, page_rows: usize, column: usize) -> usize {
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
                .target(offset, wrapped, page_rows, column),
            Self::WordLeft if before.ends_with('\n') => offset - 1,
            Self::WordLeft => {
                let start =
                    offset - run_length(before.graphemes(true).rev(), Some(CharClass::Space));
                start - run_length(text[..start].graphemes(true).rev(), None)
            }
            Self::WordRight if after.starts_with('\n') => offset + 1,
            Self::WordRight => {
                let end = offset + run_length(after.graphemes(true), None);
                end + run_length(text[end..].graphemes(true), Some(CharClass::Space))
            }
            Self::LineStart => line_around(text, offset).start,
            Self::LineEnd => line_around(text, offset).end,
            Self::ParagraphUp => match before.trim_end_matches('\n').rfind("\n\n") {
                Some(gap) => gap + 2,
                None => 0,
            },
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
enum CharClass {
    Space,
    Word,
    Symbol,
}

/// Returns `None` for a line break, which ends every run.
fn class_of(grapheme: &str) -> Option<CharClass> {
    Some(match grapheme.chars().next()? {
        '\n' => return None,
        c if c.is_whitespace() => CharClass::Space,
        c if c.is_alphanumeric() || c == '_' => CharClass::Word,
        _ => CharClass::Symbol,
    })
}

/// Counts the bytes of the leading graphemes of one class: the given one, or else the first's.
fn run_length<'a>(graphemes: impl Iterator<Item = &'a str>, mut class: Option<CharClass>) -> usize {
    let is_alike = |it: &&str| class_of(it).is_some_and(|own| own == *class.get_or_insert(own));
    graphemes.take_while(is_alike).map(str::len).sum()
}
