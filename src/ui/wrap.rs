//! Text laid out in rows of a given width, broken after spaces where that is possible.

use std::ops::Range;

use crate::text::{Columns, Graphemes, line_around};

const TAB_WIDTH: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    /// In bytes, without the line's end.
    pub span: Range<usize>,
    pub ends_line: bool,
}

impl Row {
    /// Whether a cursor at `offset` stands in this row.
    pub fn holds(&self, offset: usize) -> bool {
        self.span.contains(&offset) || self.ends_line && offset == self.span.end
    }
}

/// A character that takes no room would leave the cursor nowhere to stand.
pub fn cells_of(character: &str) -> usize {
    if character == "\t" {
        TAB_WIDTH
    } else {
        character.columns().max(1)
    }
}

#[derive(Clone, Copy)]
pub struct Wrapped<'a> {
    pub text: &'a str,
    pub width: usize,
}

impl<'a> Wrapped<'a> {
    /// The row that holds `offset`, and those below it.
    pub fn rows_from(self, offset: usize) -> impl Iterator<Item = Row> + 'a {
        let first = self.row_starting_at(line_around(self.text, offset).start);
        let below = move |row: &Row| {
            let start = row.span.end + usize::from(row.ends_line);
            (start <= self.text.len()).then(|| self.row_starting_at(start))
        };
        std::iter::successors(Some(first), below).skip_while(move |row| !row.holds(offset))
    }

    /// The row `count` above the one that holds `offset`, or the first.
    pub fn row_above(self, mut offset: usize, mut count: usize) -> Row {
        loop {
            let line = line_around(self.text, offset);
            let mut rows: Vec<Row> = self
                .rows_from(line.start)
                .take_while(|row| row.span.start <= offset)
                .collect();
            if count < rows.len() || line.start == 0 {
                return rows.swap_remove((rows.len() - 1).saturating_sub(count));
            }
            (offset, count) = (line.start - 1, count - rows.len());
        }
    }

    /// The row `count` below the one that holds `offset`, or the last.
    pub fn row_below(self, offset: usize, count: usize) -> Row {
        self.rows_from(offset)
            .take(count + 1)
            .last()
            .unwrap_or_else(|| self.row_above(offset, 0))
    }

    /// Each visible character of a row, with its offset and its column.
    pub fn characters(self, row: &Row) -> impl Iterator<Item = (usize, usize, &'a str)> + use<'a> {
        let (start, mut column) = (row.span.start, 0);
        self.text[row.span.clone()]
            .grapheme_indices(true)
            .map(move |(at, character)| {
                column += cells_of(character);
                (start + at, column - cells_of(character), character)
            })
    }

    pub fn column_of(self, row: &Row, offset: usize) -> usize {
        self.characters(row)
            .take_while(|(at, ..)| *at < offset)
            .map(|(.., character)| cells_of(character))
            .sum()
    }

    /// Where a cursor aimed at `column` lands.
    pub fn offset_at(self, row: &Row, column: usize) -> usize {
        let mut last = row.span.end;
        for (at, start, character) in self.characters(row) {
            if column < start + cells_of(character) {
                return at;
            }
            last = at;
        }
        if row.ends_line { row.span.end } else { last }
    }

    fn row_starting_at(self, start: usize) -> Row {
        let (mut used, mut after_space, mut has_word) = (0, None, false);
        for (at, character) in self.text[start..].grapheme_indices(true) {
            if character.ends_with('\n') {
                return Row {
                    span: start..start + at + character.len() - 1,
                    ends_line: true,
                };
            }
            used += cells_of(character);
            if used > self.width && at > 0 {
                return Row {
                    span: start..start + after_space.unwrap_or(at),
                    ends_line: false,
                };
            }
            if character != " " {
                has_word = true;
            } else if has_word {
                after_space = Some(at + 1);
            }
        }
        Row {
            span: start..self.text.len(),
            ends_line: true,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_break_after_spaces_or_else_anywhere_and_count_wide_characters() {
        let wrapped = Wrapped {
            text: "ab cd efghijk\n\n雲雲雲雲\n",
            width: 6,
        };
        let rows: Vec<&str> = wrapped
            .rows_from(0)
            .map(|row| &wrapped.text[row.span])
            .collect();
        assert_eq!(rows, ["ab cd ", "efghij", "k", "", "雲雲雲", "雲", ""]);
        let text_above = |count| &wrapped.text[wrapped.row_above(wrapped.text.len(), count).span];
        assert_eq!(
            [0, 2, 5, 99].map(text_above),
            ["", "雲雲雲", "efghij", "ab cd "]
        );
    }
}
