//! What can be done to the text: typing, searching, completing and turning numbers.

use std::ops::Range;

use super::Motion;
use super::buffer::Buffer;
use crate::document::with_plain_line_ends;
use crate::script::{assist, rewrite, tokens};
use crate::text::line_around;
use crate::ui::panels::editor::Footer;
use crate::ui::wrap::Wrapped;

const INDENT: &str = "    ";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EditAction {
    Type(char),
    NewLine,
    Move(Motion),
    Select(Motion),
    /// The selection, or else as far as the motion goes.
    Delete(Motion),
    /// The same, and it can be pasted.
    Kill(Motion),
    /// A cell of the text on show.
    Click {
        column: usize,
        row: usize,
        selecting: bool,
    },
    SelectAll,
    Copy,
    Cut,
    Paste,
    Undo,
    Redo,
    Complete,
    Outdent,
    TurnNumber(i32),
    StartSearch,
    /// The next match (1) or the last (−1).
    FindNext(i32),
    EndSearch,
}

struct Completion {
    names: Vec<String>,
    chosen: usize,
    /// The name as inserted.
    span: Range<usize>,
}

pub struct Editor {
    buffer: Buffer,
    clipboard: String,
    search: Option<String>,
    completion: Option<Completion>,
    /// Kept while the cursor goes up and down, so that a short row does not pull it left.
    aimed_column: Option<usize>,
    /// An offset in the first row on show.
    top: usize,
    columns: usize,
    rows: usize,
}

impl Editor {
    pub fn new(text: &str) -> Self {
        Self {
            buffer: Buffer::new(text),
            clipboard: String::new(),
            search: None,
            completion: None,
            aimed_column: None,
            top: 0,
            columns: 80,
            rows: 24,
        }
    }

    pub fn buffer(&self) -> &Buffer {
        &self.buffer
    }

    pub fn text(&self) -> &str {
        self.buffer.text()
    }

    pub fn is_searching(&self) -> bool {
        self.search.is_some()
    }

    pub fn top(&self) -> usize {
        self.text().floor_char_boundary(self.top)
    }

    /// `None` where there is nothing to say of the text.
    pub fn footer(&self) -> Option<Footer> {
        if let Some(query) = &self.search {
            let found = self
                .text()
                .to_ascii_lowercase()
                .contains(&query.to_ascii_lowercase());
            return Some(Footer::Search {
                query: query.clone(),
                found,
            });
        }
        if let Some(Completion { names, chosen, .. }) = &self.completion
            && names.len() > 1
        {
            return Some(Footer::Completions {
                names: names.clone(),
                chosen: *chosen,
            });
        }
        let help = assist::help_at(self.text(), self.buffer.cursor())?;
        Some(Footer::Help {
            signature: help.signature,
            help: help.text.into(),
        })
    }

    /// Takes the size of its pane, and scrolls as little as shows the cursor.
    pub fn fit(&mut self, columns: usize, rows: usize) {
        (self.columns, self.rows) = (columns.max(1), rows.max(1));
        let cursor = self.buffer.cursor();
        let highest = self.wrapped().row_above(cursor, self.rows - 1).span.start;
        self.top = self.top().clamp(highest, cursor);
    }

    pub fn move_to(&mut self, offset: usize) {
        self.completion = None;
        self.buffer.move_to(offset, false);
    }

    /// Can be undone.
    pub fn replace_all(&mut self, text: &str) {
        self.completion = None;
        self.buffer.replace_all(text);
    }

    pub fn paste(&mut self, text: &str) {
        let text = with_plain_line_ends(text)
            .replace(|c: char| c.is_control() && c != '\n' && c != '\t', "");
        self.completion = None;
        if let Some(query) = &mut self.search {
            query.extend(text.lines().next());
            self.find(0);
        } else if !text.is_empty() {
            self.insert(&text);
        }
    }

    pub fn apply(&mut self, action: EditAction) {
        let (completion, aimed_column) = (self.completion.take(), self.aimed_column.take());
        if self.search_takes(action) {
            return;
        }
        match action {
            EditAction::Type(c) => self.type_char(c),
            EditAction::NewLine => self.new_line(),
            EditAction::Move(motion) | EditAction::Select(motion) => {
                let column = aimed_column.unwrap_or_else(|| self.column());
                self.aimed_column = motion.is_vertical().then_some(column);
                self.buffer.move_to(
                    self.reach(motion, column),
                    action == EditAction::Select(motion),
                );
            }
            EditAction::Delete(motion) => self.buffer.replace(self.span_to(motion), ""),
            EditAction::Kill(motion) => self.cut(self.span_to(motion)),
            EditAction::Click {
                column,
                row,
                selecting,
            } => {
                let wrapped = self.wrapped();
                let offset = wrapped.offset_at(&wrapped.row_below(self.top(), row), column);
                self.buffer.move_to(offset, selecting);
            }
            EditAction::SelectAll => self.buffer.select(0..self.text().len()),
            EditAction::Copy => {
                if let Some(selection) = self.buffer.selection() {
                    self.clipboard = self.text()[selection].into();
                    self.move_to(self.buffer.cursor());
                }
            }
            EditAction::Cut => self.cut(self.selection_or_cursor()),
            EditAction::Paste => self.paste(&self.clipboard.clone()),
            EditAction::Undo => self.buffer.undo(),
            EditAction::Redo => self.buffer.redo(),
            EditAction::Complete if self.buffer.selection().is_some() => {
                self.shift_lines(|line| format!("{INDENT}{line}"))
            }
            EditAction::Complete => self.complete(completion),
            EditAction::Outdent => self.shift_lines(|line| outdented(line).into()),
            EditAction::TurnNumber(steps) => {
                if let Some((span, number)) =
                    rewrite::turn_number(self.text(), self.buffer.cursor(), steps)
                {
                    self.buffer.replace(span, &number);
                }
            }
            EditAction::StartSearch => self.search = Some(String::new()),
            EditAction::FindNext(_) | EditAction::EndSearch => {}
        }
    }

    fn wrapped(&self) -> Wrapped<'_> {
        Wrapped {
            text: self.text(),
            width: self.columns,
        }
    }

    fn column(&self) -> usize {
        let (wrapped, cursor) = (self.wrapped(), self.buffer.cursor());
        wrapped.column_of(&wrapped.row_below(cursor, 0), cursor)
    }

    fn reach(&self, motion: Motion, column: usize) -> usize {
        motion.from(self.buffer.cursor(), self.wrapped(), self.rows, column)
    }

    fn selection_or_cursor(&self) -> Range<usize> {
        self.buffer
            .selection()
            .unwrap_or(self.buffer.cursor()..self.buffer.cursor())
    }

    fn span_to(&self, motion: Motion) -> Range<usize> {
        let cursor = self.buffer.cursor();
        let end = match self.reach(motion, 0) {
            // At a line's end, the rest of the line is its break.
            end if end == cursor && motion == Motion::LineEnd => self.reach(Motion::Right, 0),
            end => end,
        };
        self.buffer
            .selection()
            .unwrap_or(cursor.min(end)..cursor.max(end))
    }

    fn insert(&mut self, text: &str) {
        self.buffer.replace(self.selection_or_cursor(), text);
    }

    fn cut(&mut self, span: Range<usize>) {
        if !span.is_empty() {
            self.clipboard = self.text()[span.clone()].into();
            self.buffer.replace(span, "");
        }
    }

    /// From the start of its line to where typing would go.
    fn line_so_far(&self) -> &str {
        let place = self.selection_or_cursor().start;
        &self.text()[line_around(self.text(), place).start..place]
    }

    fn type_char(&mut self, c: char) {
        let (span, before) = (self.selection_or_cursor(), self.line_so_far());
        if c == '}' && before.trim().is_empty() {
            let (start, closed) = (
                span.start - before.len(),
                format!("{}}}", outdented(before)),
            );
            self.buffer.replace(start..span.end, &closed);
        } else {
            self.insert(c.encode_utf8(&mut [0; 4]));
        }
    }

    fn new_line(&mut self) {
        let before = self.line_so_far();
        let indent = &before[..before.len() - before.trim_start_matches([' ', '\t']).len()];
        let opens_block = tokens::code(before)
            .last()
            .is_some_and(|token| token.text == "{");
        let level = if indent.ends_with('\t') { "\t" } else { INDENT };
        let inner = format!("\n{indent}{}", if opens_block { level } else { "" });
        let span = self.selection_or_cursor();
        // Between a pair of braces, the second gets a line of its own.
        let splits_pair = opens_block && self.text()[span.end..].starts_with('}');
        let whole = if splits_pair {
            format!("{inner}\n{indent}")
        } else {
            inner.clone()
        };
        self.insert(&whole);
        self.buffer.move_to(span.start + inner.len(), false);
    }

    /// Completes the name before the cursor, and goes on to the next candidate each time.
    fn complete(&mut self, last: Option<Completion>) {
        let completion = match last {
            Some(last) => Completion {
                chosen: (last.chosen + 1) % last.names.len(),
                ..last
            },
            None => match assist::completions(self.text(), self.buffer.cursor()) {
                Some((span, names)) => Completion {
                    names,
                    chosen: 0,
                    span,
                },
                None => return self.insert(&INDENT[self.column() % INDENT.len()..]),
            },
        };
        if let Some(name) = completion.names.get(completion.chosen) {
            let start = completion.span.start;
            self.buffer.replace(completion.span.clone(), name);
            self.completion = Some(Completion {
                span: start..start + name.len(),
                ..completion
            });
        }
    }

    /// Rewrites each selected line, or the cursor's.
    fn shift_lines(&mut self, shift: impl Fn(&str) -> String) {
        let (text, selection, chosen) = (
            self.text(),
            self.buffer.selection(),
            self.selection_or_cursor(),
        );
        let last = chosen.end - usize::from(text[chosen.clone()].ends_with('\n'));
        let span = line_around(text, chosen.start).start..line_around(text, last).end;
        let shifted = text[span.clone()]
            .split('\n')
            .map(shift)
            .collect::<Vec<String>>()
            .join("\n");
        self.buffer.replace(span.clone(), &shifted);
        match selection {
            Some(_) => self.buffer.select(span.start..span.start + shifted.len()),
            None => self.move_to(
                (chosen.start + shifted.len())
                    .saturating_sub(span.len())
                    .max(span.start),
            ),
        }
    }

    /// Returns whether a search used the action. Any that it has no use for ends it.
    fn search_takes(&mut self, action: EditAction) -> bool {
        let Some(query) = &mut self.search else {
            return false;
        };
        match action {
            EditAction::Type(c) => query.push(c),
            EditAction::Delete(Motion::Left) => _ = query.pop(),
            EditAction::Kill(_) => query.clear(),
            EditAction::FindNext(_) => {}
            EditAction::Paste | EditAction::Copy => return false,
            _ => {
                self.search = None;
                if action != EditAction::Cut {
                    self.move_to(self.buffer.cursor());
                }
                return false;
            }
        }
        self.find(if let EditAction::FindNext(direction) = action {
            direction
        } else {
            0
        });
        true
    }

    /// Selects the match at the cursor (0), the next (1) or the last (−1), going round the ends.
    fn find(&mut self, direction: i32) {
        let query = self
            .search
            .as_deref()
            .unwrap_or_default()
            .to_ascii_lowercase();
        if query.is_empty() {
            return;
        }
        let from = self.selection_or_cursor().start;
        let matches: Vec<usize> = self
            .text()
            .to_ascii_lowercase()
            .match_indices(&query)
            .map(|(at, _)| at)
            .collect();
        let found = match direction {
            ..0 => matches.iter().rfind(|&&at| at < from).or(matches.last()),
            _ => matches
                .iter()
                .find(|&&at| at >= from + direction as usize)
                .or(matches.first()),
        };
        if let Some(&at) = found {
            self.buffer.select(at..at + query.len());
        }
    }
}

fn outdented(line: &str) -> &str {
    let spaces = line
        .bytes()
        .take(INDENT.len())
        .take_while(|&byte| byte == b' ')
        .count();
    line.strip_prefix('\t').unwrap_or(&line[spaces..])
}
