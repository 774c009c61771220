//! Carries out editing actions, and keeps the scroll position, the search and the completion.

use std::ops::Range;

use super::buffer::TextBuffer;
use super::indent::{self, INDENT};
use super::{Motion, search};
use crate::document::normalize_line_ends;
use crate::language::Language;
use crate::ui::Position;
use crate::ui::editor::Footer;
use crate::ui::wrap::Wrapped;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EditAction {
    Type(char),
    NewLine,
    Move(Motion),
    Select(Motion),
    /// Deletes the selection, or else as far as the motion goes.
    Delete(Motion),
    /// Does the same as `Delete`, and puts the text on the clipboard.
    CutTo(Motion),
    /// The cell is counted from the top left of the visible text.
    Click {
        cell: Position,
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
    AdjustNumber(i32),
    StartSearch,
    FindNext,
    FindPrevious,
    EndSearch,
}

struct Completion {
    names: Vec<String>,
    selected: usize,
    /// The selected name now stands here in the text.
    span: Range<usize>,
}

pub struct Editor {
    buffer: TextBuffer,
    language: &'static Language,
    clipboard: String,
    /// This is `Some` while a search is open.
    query: Option<String>,
    completion: Option<Completion>,
    /// The cursor keeps this column as it goes up and down, so a short row does not pull it left.
    goal_column: Option<usize>,
    /// This byte offset is in the first visible row.
    top: usize,
    columns: usize,
    rows: usize,
}

impl Editor {
    pub fn new(text: &str, language: &'static Language) -> Self {
        Self {
            buffer: TextBuffer::new(text),
            language,
            clipboard: String::new(),
            query: None,
            completion: None,
            goal_column: None,
            top: 0,
            columns: 80,
            rows: 24,
        }
    }

    pub fn buffer(&self) -> &TextBuffer {
        &self.buffer
    }

    pub fn language(&self) -> &'static Language {
        self.language
    }

    pub fn text(&self) -> &str {
        self.buffer.text()
    }

    pub fn is_searching(&self) -> bool {
        self.query.is_some()
    }

    pub fn top(&self) -> usize {
        self.text().floor_char_boundary(self.top)
    }

    /// Returns `None` if there is no search, no list of completions and no help for the cursor.
    pub fn footer(&self) -> Option<Footer<'_>> {
        if let Some(query) = &self.query {
            let is_found = search::forwards(self.text(), query, 0).is_some();
            return Some(Footer::Search { query, is_found });
        }
        if let Some(completion) = self.completion.as_ref().filter(|it| it.names.len() > 1) {
            let (names, selected) = (&completion.names, completion.selected);
            return Some(Footer::Completions { names, selected });
        }
        let (signature, text) = (self.language.help)(self.text(), self.buffer.cursor())?;
        Some(Footer::Help { signature, text })
    }

    /// Sets the size of the visible text, and scrolls just far enough to show the cursor.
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

    /// This can be undone.
    pub fn replace_all(&mut self, text: &str) {
        self.completion = None;
        self.buffer.replace_all(text);
    }

    pub fn paste(&mut self, text: &str) {
        let text = normalize_line_ends(text)
            .replace(|c: char| c.is_control() && c != '\n' && c != '\t', "");
        self.completion = None;
        if let Some(query) = &mut self.query {
            query.extend(text.lines().next());
            self.find(search::forwards, 0);
        } else if !text.is_empty() {
            self.buffer.insert(&text);
        }
    }

    pub fn apply(&mut self, action: EditAction) {
        use EditAction::*;
        let (completion, goal_column) = (self.completion.take(), self.goal_column.take());
        if self.apply_to_search(action) {
            return;
        }
        match action {
            Type('}') => indent::type_closing_brace(&mut self.buffer),
            Type(c) => self.buffer.insert(c.encode_utf8(&mut [0; 4])),
            NewLine => indent::new_line(&mut self.buffer, self.language),
            Move(motion) | Select(motion) => {
                let column = goal_column.unwrap_or_else(|| self.column());
                self.goal_column = motion.is_vertical().then_some(column);
                let target = self.target(motion, column);
                self.buffer.move_to(target, action == Select(motion));
            }
            Delete(motion) => self.buffer.replace(self.span_to(motion), ""),
            CutTo(motion) => self.cut(self.span_to(motion)),
            Click { cell, selecting } => {
                let row = self.wrapped().row_below(self.top(), cell.y.into());
                let offset = self.wrapped().offset_at(&row, cell.x.into());
                self.buffer.move_to(offset, selecting);
            }
            SelectAll => self.buffer.select(0..self.text().len()),
            Copy => {
                if let Some(selection) = self.buffer.selection() {
                    self.clipboard = self.text()[selection].into();
                    self.move_to(self.buffer.cursor());
                }
            }
            Cut => self.cut(self.buffer.selection_or_cursor()),
            Paste => self.paste(&self.clipboard.clone()),
            Undo => self.buffer.undo(),
            Redo => self.buffer.redo(),
            Complete if self.buffer.selection().is_none() => self.complete(completion),
            Complete => indent::shift_lines(&mut self.buffer, indent::indent),
            Outdent => indent::shift_lines(&mut self.buffer, indent::outdent),
            AdjustNumber(steps) => {
                let adjust = self.language.adjust_number;
                if let Some((span, number)) = adjust(self.text(), self.buffer.cursor(), steps) {
                    self.buffer.replace(span, &number);
                }
            }
            StartSearch => self.query = Some(String::new()),
            FindNext | FindPrevious | EndSearch => {}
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

    fn target(&self, motion: Motion, column: usize) -> usize {
        motion.target(self.buffer.cursor(), self.wrapped(), self.rows, column)
    }

    fn span_to(&self, motion: Motion) -> Range<usize> {
        let cursor = self.buffer.cursor();
        let end = match self.target(motion, 0) {
            // At the end of a line, this takes the line break.
            end if end == cursor && motion == Motion::LineEnd => self.target(Motion::Right, 0),
            end => end,
        };
        let span = cursor.min(end)..cursor.max(end);
        self.buffer.selection().unwrap_or(span)
    }

    fn cut(&mut self, span: Range<usize>) {
        if !span.is_empty() {
            self.clipboard = self.text()[span.clone()].into();
            self.buffer.replace(span, "");
        }
    }

    /// Completes the name before the cursor. After a `previous` completion, it takes the next name.
    fn complete(&mut self, previous: Option<Completion>) {
        let (span, names, selected) = match previous {
            Some(it) => {
                let next = (it.selected + 1) % it.names.len();
                (it.span, it.names, next)
            }
            None => match (self.language.completions)(self.text(), self.buffer.cursor()) {
                Some((span, names)) => (span, names, 0),
                None => return self.buffer.insert(&INDENT[self.column() % INDENT.len()..]),
            },
        };
        if let Some(name) = names.get(selected) {
            self.buffer.replace(span.clone(), name);
            self.completion = Some(Completion {
                span: span.start..span.start + name.len(),
                names,
                selected,
            });
        }
    }

    /// Returns whether an open search used the action. Most other actions end the search.
    fn apply_to_search(&mut self, action: EditAction) -> bool {
        let Some(query) = &mut self.query else {
            return false;
        };
        match action {
            EditAction::Type(c) => query.push(c),
            EditAction::Delete(Motion::Left) => _ = query.pop(),
            EditAction::CutTo(_) => query.clear(),
            EditAction::FindNext | EditAction::FindPrevious => {}
            EditAction::Paste | EditAction::Copy => return false,
            _ => {
                self.query = None;
                if action != EditAction::Cut {
                    self.move_to(self.buffer.cursor());
                }
                return false;
            }
        }
        match action {
            EditAction::FindNext => self.find(search::forwards, 1),
            EditAction::FindPrevious => self.find(search::backwards, 0),
            _ => self.find(search::forwards, 0),
        }
        true
    }

    /// Selects what `search` finds, starting `skip` bytes after the start of the selection.
    fn find(&mut self, search: fn(&str, &str, usize) -> Option<Range<usize>>, skip: usize) {
        let from = self.buffer.selection_or_cursor().start + skip;
        let query = self.query.as_deref().filter(|query| !query.is_empty());
        if let Some(span) = query.and_then(|query| search(self.text(), query, from)) {
            self.buffer.select(span);
        }
    }
}
