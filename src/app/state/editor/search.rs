//! Finding and replacing text.

use std::ops::Range;

use super::buffer::TextBuffer;
use crate::document::MAX_FILE_BYTES;
use crate::ui::footer::Footer;

/// Each match is selected as it is found.
#[derive(Default)]
pub struct Search {
    query: String,
    /// This is `Some` once the user has asked to replace.
    replacement: Option<String>,
    is_in_replacement: bool,
    /// What replacing all has just done: how many it replaced, or `None` if it was refused.
    replaced: Option<Option<usize>>,
}

impl Search {
    pub fn query(&self) -> &str {
        &self.query
    }

    pub fn is_replacing(&self) -> bool {
        self.replacement.is_some()
    }

    /// Finding ignores ASCII case. Replacing does not, because `pi` and `PI` are different names.
    pub fn matches(&self, text: &str) -> Vec<Range<usize>> {
        let starts =
            |text: &str, query: &str| text.match_indices(query).map(|(at, _)| at).collect();
        let starts: Vec<usize> = match self.query.as_str() {
            "" => Vec::new(),
            query if self.is_replacing() => starts(text, query),
            query => starts(&text.to_ascii_lowercase(), &query.to_ascii_lowercase()),
        };
        starts
            .into_iter()
            .map(|at| at..at + self.query.len())
            .collect()
    }

    /// Changes the field that typing goes to.
    pub fn edit(&mut self, buffer: &mut TextBuffer, change: impl FnOnce(&mut String)) {
        match self.replacement.as_mut().filter(|_| self.is_in_replacement) {
            Some(replacement) => change(replacement),
            None => change(&mut self.query),
        }
        self.select_from(buffer, buffer.selection_or_cursor().start);
    }

    /// Moves between the query and the replacement. The first call starts replacing.
    pub fn switch_field(&mut self, buffer: &mut TextBuffer) {
        self.replacement.get_or_insert_default();
        self.is_in_replacement = !self.is_in_replacement && !self.query.is_empty();
        self.select_from(buffer, buffer.selection_or_cursor().start);
    }

    /// With nothing typed yet, this looks for the `earlier` search's query.
    pub fn next(&mut self, buffer: &mut TextBuffer, earlier: &str) {
        if self.query.is_empty() {
            self.query = earlier.into();
        }
        self.select_from(buffer, buffer.selection_or_cursor().end);
    }

    pub fn previous(&mut self, buffer: &mut TextBuffer) {
        let (all, from) = (
            self.matches(buffer.text()),
            buffer.selection_or_cursor().start,
        );
        if let Some(found) = all.iter().rfind(|span| span.start < from).or(all.last()) {
            buffer.select(found.clone());
        }
        self.replaced = None;
    }

    /// Replaces the selected match, and selects the next.
    pub fn replace_one(&mut self, buffer: &mut TextBuffer) {
        if !self.is_in_replacement {
            return self.switch_field(buffer);
        }
        if self.selected_match(buffer).is_some() {
            buffer.insert(self.replacement.as_deref().unwrap_or_default());
        }
        self.select_from(buffer, buffer.cursor());
    }

    /// This is one step of undo.
    pub fn replace_all(&mut self, buffer: &mut TextBuffer) {
        let count = self.matches(buffer.text()).len();
        let replacement = self.replacement.as_deref().unwrap_or_default();
        let fits = count.saturating_mul(replacement.len()) <= MAX_FILE_BYTES;
        if fits && count > 0 {
            buffer.replace_all(&buffer.text().replace(&self.query, replacement));
        }
        self.replaced = Some(fits.then_some(count));
    }

    pub fn footer(&self, buffer: &TextBuffer) -> Footer<'_> {
        let count = self.matches(buffer.text()).len();
        let (status, is_failure) = match (self.replaced, self.selected_match(buffer)) {
            (Some(Some(replaced @ 1..)), _) => (format!("{replaced} replaced"), false),
            (Some(None), _) => ("that would pass 1 MiB".into(), true),
            _ if self.query.is_empty() => (String::new(), false),
            _ if count == 0 && self.is_replacing() => ("not found in this case".into(), true),
            _ if count == 0 => ("not found".into(), true),
            (_, Some(index)) => (format!("{} of {count}", index + 1), false),
            (_, None) => (format!("{count} found"), false),
        };
        Footer::Search {
            query: &self.query,
            replacement: self.replacement.as_deref(),
            is_in_replacement: self.is_in_replacement,
            status,
            is_failure,
        }
    }

    /// Forgets what was last replaced, since undo may have taken it back.
    pub fn note_undo(&mut self) {
        self.replaced = None;
    }

    fn selected_match(&self, buffer: &TextBuffer) -> Option<usize> {
        let selection = buffer.selection()?;
        self.matches(buffer.text())
            .iter()
            .position(|span| *span == selection)
    }

    /// Selects the first match that starts at or after `from`, or else the very first. Without a
    /// match nothing stays selected, or the next key would replace a part of the query.
    fn select_from(&mut self, buffer: &mut TextBuffer, from: usize) {
        let all = self.matches(buffer.text());
        match all.iter().find(|span| span.start >= from).or(all.first()) {
            Some(found) => buffer.select(found.clone()),
            None => buffer.move_to(from, false),
        }
        self.replaced = None;
    }
}
