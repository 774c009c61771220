//! Text with a cursor, a selection, and the one history that every change goes through.

use std::collections::VecDeque;
use std::ops::Range;

use crate::text::{difference, follow, offset_of, position_of};

/// When the history is larger than this, its oldest changes are dropped.
const MAX_HISTORY_BYTES: usize = 64 << 20;

struct Change {
    start: usize,
    removed: String,
    inserted: String,
    cursor_before: usize,
}

impl Change {
    fn bytes(&self) -> usize {
        size_of::<Self>() + self.removed.len() + self.inserted.len()
    }
}

/// Positions in the text are byte offsets.
#[derive(Default)]
pub struct TextBuffer {
    text: String,
    cursor: usize,
    /// The selection runs from here to the cursor.
    anchor: Option<usize>,
    done: VecDeque<Change>,
    undone: Vec<Change>,
    history_bytes: usize,
    revision: u64,
    is_undoing: bool,
}

impl TextBuffer {
    pub fn new(text: &str) -> Self {
        Self {
            text: text.into(),
            ..Self::default()
        }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// This number goes up whenever the text changes.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Whether the last change was an undo or a redo.
    pub fn is_undoing(&self) -> bool {
        self.is_undoing
    }

    pub fn cursor(&self) -> usize {
        self.cursor
    }

    /// A selection is never empty.
    pub fn selection(&self) -> Option<Range<usize>> {
        let anchor = self.anchor.filter(|&anchor| anchor != self.cursor)?;
        Some(anchor.min(self.cursor)..anchor.max(self.cursor))
    }

    pub fn selection_or_cursor(&self) -> Range<usize> {
        self.selection().unwrap_or(self.cursor..self.cursor)
    }

    pub fn move_to(&mut self, offset: usize, selecting: bool) {
        self.anchor = selecting.then(|| self.anchor.unwrap_or(self.cursor));
        self.cursor = self.text.floor_char_boundary(offset);
    }

    pub fn select(&mut self, span: Range<usize>) {
        self.move_to(span.start, false);
        self.move_to(span.end, true);
    }

    /// Replaces the selection, if there is one.
    pub fn insert(&mut self, text: &str) {
        self.replace(self.selection_or_cursor(), text);
    }

    /// This is one step of undo. The cursor goes after the new text.
    pub fn replace(&mut self, span: Range<usize>, new: &str) {
        if self.text[span.clone()] == *new {
            return self.move_to(span.end, false);
        }
        let change = Change {
            start: span.start,
            removed: self.text[span.clone()].into(),
            inserted: new.into(),
            cursor_before: self.cursor,
        };
        self.splice(span, new);
        self.is_undoing = false;
        self.history_bytes += change.bytes();
        for undone in self.undone.drain(..) {
            self.history_bytes -= undone.bytes();
        }
        self.done.push_back(change);
        while self.history_bytes > MAX_HISTORY_BYTES && self.done.len() > 1 {
            self.history_bytes -= self.done.pop_front().map_or(0, |oldest| oldest.bytes());
        }
    }

    /// This is one step of undo. The cursor stays with its text, or else keeps its line and column.
    pub fn replace_all(&mut self, new: &str) {
        if new == self.text {
            return;
        }
        // The history records only the part between the common prefix and suffix.
        let (removed, inserted) = difference(&self.text, new);
        let position = position_of(&self.text, self.cursor);
        let followed = follow(self.cursor..self.cursor, &self.text, new);
        self.replace(removed, &new[inserted]);
        self.move_to(
            followed.map_or_else(|| offset_of(new, position), |it| it.start),
            false,
        );
    }

    pub fn undo(&mut self) {
        if let Some(change) = self.done.pop_back() {
            let end = change.start + change.inserted.len();
            self.splice(change.start..end, &change.removed);
            self.move_to(change.cursor_before, false);
            self.undone.push(change);
            self.is_undoing = true;
        }
    }

    pub fn redo(&mut self) {
        if let Some(change) = self.undone.pop() {
            let end = change.start + change.removed.len();
            self.splice(change.start..end, &change.inserted);
            self.done.push_back(change);
            self.is_undoing = true;
        }
    }

    fn splice(&mut self, span: Range<usize>, new: &str) {
        self.text.replace_range(span.clone(), new);
        self.move_to(span.start + new.len(), false);
        self.revision += 1;
    }
}
