//! Text with a cursor, a selection, and the one history that every change goes through.

use std::collections::VecDeque;
use std::ops::Range;

use crate::text::{offset_of, place_of};

/// Past this, the oldest changes can no longer be undone.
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

/// Places are byte offsets.
#[derive(Default)]
pub struct Buffer {
    text: String,
    cursor: usize,
    /// The selection's other end.
    anchor: Option<usize>,
    done: VecDeque<Change>,
    undone: Vec<Change>,
    history_bytes: usize,
    revision: u64,
}

impl Buffer {
    pub fn new(text: &str) -> Self {
        Self {
            text: text.into(),
            ..Self::default()
        }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Goes up whenever the text changes.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn cursor(&self) -> usize {
        self.cursor
    }

    /// Never empty.
    pub fn selection(&self) -> Option<Range<usize>> {
        let anchor = self.anchor.filter(|&anchor| anchor != self.cursor)?;
        Some(anchor.min(self.cursor)..anchor.max(self.cursor))
    }

    pub fn move_to(&mut self, offset: usize, selecting: bool) {
        self.anchor = selecting.then(|| self.anchor.unwrap_or(self.cursor));
        self.cursor = self.text.floor_char_boundary(offset);
    }

    pub fn select(&mut self, span: Range<usize>) {
        self.move_to(span.start, false);
        self.move_to(span.end, true);
    }

    /// One step of undo. The cursor goes after the new text.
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
        self.history_bytes += change.bytes();
        self.history_bytes -= self
            .undone
            .drain(..)
            .map(|change| change.bytes())
            .sum::<usize>();
        self.done.push_back(change);
        while self.history_bytes > MAX_HISTORY_BYTES && self.done.len() > 1 {
            self.history_bytes -= self.done.pop_front().map_or(0, |oldest| oldest.bytes());
        }
    }

    /// One step of undo. The cursor keeps its line and column.
    pub fn replace_all(&mut self, new: &str) {
        if new == self.text {
            return;
        }
        let start = shared_bytes(self.text.chars().zip(new.chars()));
        let end = shared_bytes(
            self.text[start..]
                .chars()
                .rev()
                .zip(new[start..].chars().rev()),
        );
        let place = place_of(&self.text, self.cursor);
        self.replace(start..self.text.len() - end, &new[start..new.len() - end]);
        self.move_to(offset_of(new, place), false);
    }

    pub fn undo(&mut self) {
        if let Some(change) = self.done.pop_back() {
            self.splice(
                change.start..change.start + change.inserted.len(),
                &change.removed,
            );
            self.move_to(change.cursor_before, false);
            self.undone.push(change);
        }
    }

    pub fn redo(&mut self) {
        if let Some(change) = self.undone.pop() {
            self.splice(
                change.start..change.start + change.removed.len(),
                &change.inserted,
            );
            self.done.push_back(change);
        }
    }

    fn splice(&mut self, span: Range<usize>, new: &str) {
        self.text.replace_range(span.clone(), new);
        self.move_to(span.start + new.len(), false);
        self.revision += 1;
    }
}

fn shared_bytes(pairs: impl Iterator<Item = (char, char)>) -> usize {
    pairs
        .take_while(|(old, new)| old == new)
        .map(|(c, _)| c.len_utf8())
        .sum()
}
