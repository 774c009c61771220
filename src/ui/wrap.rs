//! Wraps text into rows of a given width, and breaks after spaces where it can.

use std::ops::Range;

use crate::text::{Columns, Graphemes, line_around};

const TAB_WIDTH: usize = 4;
/// The later rows of a line of code start this much further in than its first.
const HANGING_INDENT: usize = 2;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    /// This range of bytes leaves out the line break.
    pub span: Range<usize>,
    pub ends_line: bool,
    /// The row starts in this column.
    indent: usize,
}

impl Row {
    /// Tells whether a cursor at `offset` stands in this row.
    pub fn holds(&self, offset: usize) -> bool {
        self.span.contains(&offset) || self.ends_line && offset == self.span.end
    }
}

/// Every grapheme gets at least one cell, or the cursor would have nowhere to stand.
pub fn cell_width(grapheme: &str) -> usize {
    if grapheme == "\t" {
        TAB_WIDTH
    } else {
        grapheme.columns().max(1)
    }
}

#[derive(Clone, Copy)]
pub struct Wrapped<'a> {
    pub text: &'a str,
    width: usize,
    is_code: bool,
}

impl<'a> Wrapped<'a> {
    pub fn prose(text: &'a str, width: usize) -> Self {
        let is_code = false;
        Self {
            text,
            width,
            is_code,
        }
    }

    /// The later rows of a line are indented, so that the code keeps its shape.
    pub fn code(text: &'a str, width: usize) -> Self {
        let is_code = true;
        Self {
            text,
            width,
            is_code,
        }
    }

    /// Yields the row that holds `offset`, and those below it.
    pub fn rows_from(self, offset: usize) -> impl Iterator<Item = Row> + 'a {
        let first = self.row_starting_at(line_around(self.text, offset).start, 0);
        let below = move |row: &Row| {
            let start = row.span.end + usize::from(row.ends_line);
            (start <= self.text.len()).then(|| self.row_starting_at(start, self.indent_after(row)))
        };
        std::iter::successors(Some(first), below).skip_while(move |row| !row.holds(offset))
    }

    /// Returns the row `count` above the one that holds `offset`, or the first.
    pub fn row_above(self, mut offset: usize, mut count: usize) -> Row {
        loop {
            let line = line_around(self.text, offset);
            let rows = self.rows_from(line.start);
            let mut rows: Vec<Row> = rows.take_while(|row| row.span.start <= offset).collect();
            if count < rows.len() || line.start == 0 {
                return rows.swap_remove((rows.len() - 1).saturating_sub(count));
            }
            (offset, count) = (line.start - 1, count - rows.len());
        }
    }

    /// Returns the row `count` below the one that holds `offset`, or the last.
    pub fn row_below(self, offset: usize, count: usize) -> Row {
        let row = self.rows_from(offset).take(count + 1).last();
        row.unwrap_or_else(|| self.row_above(offset, 0))
    }

    /// Yields the byte offset, the column and the text of each grapheme in a row.
    pub fn graphemes(self, row: &Row) -> impl Iterator<Item = (usize, usize, &'a str)> + use<'a> {
        let (start, mut column) = (row.span.start, row.indent);
        let graphemes = self.text[row.span.clone()].grapheme_indices(true);
        graphemes.map(move |(at, grapheme)| {
            column += cell_width(grapheme);
            (start + at, column - cell_width(grapheme), grapheme)
        })
    }

    pub fn column_of(self, row: &Row, offset: usize) -> usize {
        let before = self.graphemes(row).take_while(|(at, ..)| *at < offset);
        before.fold(row.indent, |column, (.., it)| column + cell_width(it))
    }

    /// Returns the offset where a cursor that is aimed at `column` lands.
    pub fn offset_at(self, row: &Row, column: usize) -> usize {
        let mut last = row.span.end;
        for (at, start, grapheme) in self.graphemes(row) {
            if column < start + cell_width(grapheme) {
                return at;
            }
            last = at;
        }
        if row.ends_line { row.span.end } else { last }
    }

    fn indent_after(self, row: &Row) -> usize {
        if row.ends_line || !self.is_code {
            return 0;
        }
        let blanks = self
            .graphemes(row)
            .take_while(|(.., it)| it.trim().is_empty());
        let own: usize = blanks.map(|(.., blank)| cell_width(blank)).sum();
        match row.indent {
            0 => (own + HANGING_INDENT).min(self.width / 3),
            indent => indent,
        }
    }

    fn row_starting_at(self, start: usize, indent: usize) -> Row {
        let row = |length: usize, ends_line| Row {
            span: start..start + length,
            ends_line,
            indent,
        };
        let (mut used, mut after_space, mut has_word) = (indent, None, false);
        for (at, grapheme) in self.text[start..].grapheme_indices(true) {
            if grapheme.ends_with('\n') {
                return row(at + grapheme.len() - 1, true);
            }
            used += cell_width(grapheme);
            if used > self.width && at > 0 {
                return row(after_space.unwrap_or(at), false);
            }
            if grapheme != " " {
                has_word = true;
            } else if has_word {
                after_space = Some(at + 1);
            }
        }
        row(self.text.len() - start, true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_later_rows_of_a_line_of_code_hang_under_its_first() {
        let wrapped = Wrapped::code("  aaaa bbbb cccc dddd eeee\nf", 14);
        let rows: Vec<Row> = wrapped.rows_from(0).collect();
        let columns = rows
            .iter()
            .map(|row| wrapped.column_of(row, row.span.start));
        assert!(columns.eq([0, 4, 4, 0]));
        assert_eq!(
            [0, 4, 5].map(|column| wrapped.offset_at(&rows[1], column)),
            [12, 12, 13]
        );
    }

    #[test]
    fn rows_break_after_spaces_or_else_anywhere_and_count_wide_characters() {
        let wrapped = Wrapped::prose("ab cd efghijk\n\n雲雲雲雲\n", 6);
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
