//! Carries out editing actions, and keeps the scroll position, the search and the completion.

use std::ops::Range;

use super::buffer::TextBuffer;
use super::indent::{self, INDENT};
use super::{Motion, Search};
use crate::document::normalize_line_ends;
use crate::language::Language;
use crate::ui::Position;
use crate::ui::footer::Footer;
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
    ToggleComment,
    AdjustNumber(i32),
    StartSearch,
    FindNext,
    FindPrevious,
    SwitchField,
    ReplaceOne,
    ReplaceAll,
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
    search: Option<Search>,
    last_query: String,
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
            search: None,
            last_query: String::new(),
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

    pub fn search(&self) -> Option<&Search> {
        self.search.as_ref()
    }

    pub fn top(&self) -> usize {
        self.text().floor_char_boundary(self.top)
    }

    pub fn footer(&self) -> Footer<'_> {
        if let Some(search) = &self.search {
            return search.footer(&self.buffer);
        }
        if let Some(completion) = self.completion.as_ref().filter(|it| it.names.len() > 1) {
            let (names, selected) = (&completion.names, completion.selected);
            return Footer::Completions { names, selected };
        }
        match self.language.help_at(self.text(), self.buffer.cursor()) {
            Some(help) => Footer::Help {
                signature: help.heading(),
                text: help.text,
            },
            None => Footer::Keys,
        }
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
        if let Some(search) = &mut self.search {
            search.edit(&mut self.buffer, |field| field.extend(text.lines().next()));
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
            ToggleComment => indent::toggle_comment(&mut self.buffer),
            AdjustNumber(steps) => {
                let adjust = self.language.adjust_number;
                if let Some((span, number)) = adjust(self.text(), self.buffer.cursor(), steps) {
                    self.buffer.replace(span, &number);
                }
            }
            StartSearch => self.search = Some(Search::default()),
            FindNext | FindPrevious | SwitchField | ReplaceOne | ReplaceAll | EndSearch => {}
        }
    }

    fn wrapped(&self) -> Wrapped<'_> {
        Wrapped::code(self.text(), self.columns)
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
                Some(it) if it.is_closed || !it.span.is_empty() => (it.span, it.names, 0),
                _ => return self.buffer.insert(&INDENT[self.column() % INDENT.len()..]),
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
        use EditAction::*;
        let (Some(search), buffer) = (&mut self.search, &mut self.buffer) else {
            return false;
        };
        match action {
            Type(c) => search.edit(buffer, |field| field.push(c)),
            Delete(Motion::Left) => search.edit(buffer, |field| _ = field.pop()),
            CutTo(_) => search.edit(buffer, String::clear),
            FindNext => search.next(buffer, &self.last_query),
            FindPrevious => search.previous(buffer),
            SwitchField => search.switch_field(buffer),
            ReplaceOne => search.replace_one(buffer),
            ReplaceAll => search.replace_all(buffer),
            Paste | Copy => return false,
            Undo | Redo if search.is_replacing() => {
                search.note_undo();
                return false;
            }
            _ => {
                self.last_query = search.query().into();
                self.search = None;
                return false;
            }
        }
        true
    }
}
