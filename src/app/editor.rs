//! The built-in editor: the text widget, with search, completion and turning numbers.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::ops::Range;

use ratatui_textarea::{CursorMove, DataCursor, Input, Key, TextArea};
use termina::event::{KeyCode, KeyEvent, Modifiers};

use super::keys::{self, Chord};
use crate::document::with_plain_line_ends;
use crate::script::assist;
use crate::script::rewrite;
use crate::ui;
use crate::ui::editor::Footer;
use crate::words::{offset_of, place_of};

struct Completion {
    names: Vec<String>,
    chosen: usize,
    /// The name as inserted.
    span: Range<usize>,
}

pub struct Editor {
    widget: TextArea<'static>,
    text: String,
    changed: bool,
    search: Option<String>,
    completion: Option<Completion>,
    /// The widget undoes a replacement in two steps. These are hashes of the texts in between,
    /// which undo passes over.
    halfway: HashSet<u64>,
    hasher: RandomState,
}

impl Editor {
    pub fn new(text: &str) -> Self {
        Self {
            widget: ui::editor::widget(text),
            text: text.into(),
            changed: false,
            search: None,
            completion: None,
            halfway: HashSet::new(),
            hasher: RandomState::new(),
        }
    }

    /// Starts again on other text, with the cursor where it was.
    pub fn load(&mut self, text: &str) {
        let DataCursor(line, column) = self.widget.cursor();
        *self = Self::new(text);
        self.move_to((line, column), false);
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn widget(&self) -> &TextArea<'static> {
        &self.widget
    }

    /// Whether the text has changed since this was last asked.
    pub fn take_change(&mut self) -> bool {
        std::mem::take(&mut self.changed)
    }

    pub fn footer(&self) -> Footer {
        if let Some(query) = &self.search {
            return Footer::Search {
                query: query.clone(),
                found: self.text.to_ascii_lowercase().contains(&query.to_ascii_lowercase()),
            };
        }
        match self.completion.as_ref().filter(|completion| completion.names.len() > 1) {
            Some(completion) => {
                Footer::Completions { names: completion.names.clone(), chosen: completion.chosen }
            }
            None => assist::help_at(&self.text, self.offset())
                .map(|help| Footer::Help { signature: help.signature, help: help.text.into() })
                .unwrap_or_else(|| Footer::Keys(keys::described(keys::EDITOR))),
        }
    }

    fn offset(&self) -> usize {
        let DataCursor(line, column) = self.widget.cursor();
        offset_of(&self.text, (line, column))
    }

    /// Does something to the widget and brings the text up to date.
    fn apply<T>(&mut self, change: impl FnOnce(&mut TextArea<'static>) -> T) -> T {
        self.completion = None;
        let result = change(&mut self.widget);
        let text = self.widget.lines().join("\n");
        self.changed |= text != self.text;
        self.text = text;
        result
    }

    pub fn move_to(&mut self, (line, column): (usize, usize), selecting: bool) {
        self.completion = None;
        if !selecting {
            self.widget.cancel_selection();
        } else if !self.widget.is_selecting() {
            self.widget.start_selection();
        }
        let [line, column] = [line, column].map(|count| u16::try_from(count).unwrap_or(u16::MAX));
        self.widget.move_cursor(CursorMove::Jump(line, column));
    }

    fn select(&mut self, span: Range<usize>) {
        self.move_to(place_of(&self.text, span.start), false);
        self.move_to(place_of(&self.text, span.end), true);
    }

    /// One step of undo.
    fn replace(&mut self, span: Range<usize>, new: &str) {
        let mut expected = self.text.clone();
        expected.replace_range(span.clone(), "");
        if !span.is_empty() && !new.is_empty() {
            self.halfway.insert(self.hasher.hash_one(&expected));
        }
        expected.insert_str(span.start, new);
        self.select(span);
        self.apply(|widget| widget.insert_str(new));
        // The widget cannot jump past line or column 65,535.
        if self.text != expected {
            self.load(&expected);
            self.changed = true;
        }
    }

    pub fn replace_all(&mut self, text: &str) {
        let same = |(old, new): &(char, char)| old == new;
        let start: usize =
            self.text.chars().zip(text.chars()).take_while(same).map(|(c, _)| c.len_utf8()).sum();
        let end: usize = self.text[start..]
            .chars()
            .rev()
            .zip(text[start..].chars().rev())
            .take_while(same)
            .map(|(c, _)| c.len_utf8())
            .sum();
        if text != self.text {
            self.replace(start..self.text.len() - end, &text[start..text.len() - end]);
        }
    }

    /// Whether a search wants this key, whatever the key table says.
    pub fn takes_key(&self, chord: Chord) -> bool {
        self.search.is_some()
            && matches!(chord, Chord::Plain(KeyCode::Escape | KeyCode::Tab) | Chord::Ctrl('f'))
    }

    pub fn type_key(&mut self, key: KeyEvent) {
        let chord = Chord::from(key);
        if self.search_key(chord) {
            return;
        }
        if matches!(chord, Chord::Plain(KeyCode::Enter) | Chord::Ctrl('j')) {
            let before = self.text[..self.offset()].rsplit('\n').next().unwrap_or_default();
            let indent = &before[..before.len() - before.trim_start_matches([' ', '\t']).len()];
            let new_line = format!("\n{indent}");
            self.apply(|widget| widget.insert_str(new_line));
        } else {
            self.apply(|widget| widget.input(widget_input(key)));
        }
    }

    pub fn paste(&mut self, text: &str) {
        let text = with_plain_line_ends(text).replace(|c: char| c.is_control() && c != '\n' && c != '\t', "");
        if let Some(query) = &mut self.search {
            query.extend(text.lines().next());
            return self.find(0);
        }
        match self.widget.selection_range() {
            Some((start, end)) => {
                self.replace(offset_of(&self.text, start)..offset_of(&self.text, end), &text)
            }
            None => _ = self.apply(|widget| widget.insert_str(text)),
        }
    }

    pub fn paste_copied(&mut self) {
        self.paste(&self.widget.yank_text());
    }

    /// Returns whether there was a selection to copy.
    pub fn copy(&mut self) -> bool {
        let has_selection = self.widget.selection_range().is_some_and(|(start, end)| start != end);
        self.widget.copy();
        has_selection
    }

    pub fn cut(&mut self) {
        self.apply(TextArea::cut);
    }

    pub fn select_all(&mut self) {
        self.apply(TextArea::select_all);
    }

    pub fn undo(&mut self) {
        self.travel(TextArea::undo);
    }

    pub fn redo(&mut self) {
        self.travel(TextArea::redo);
    }

    fn travel(&mut self, step: fn(&mut TextArea<'static>) -> bool) {
        if self.apply(step) && self.halfway.contains(&self.hasher.hash_one(&self.text)) {
            self.apply(step);
        }
    }

    pub fn turn_number(&mut self, steps: i32) {
        if let Some((span, number)) = rewrite::turn_number(&self.text, self.offset(), steps) {
            self.replace(span, &number);
        }
    }

    /// Completes the name before the cursor, and goes on to the next candidate each time.
    /// With a selection, indents it.
    pub fn complete(&mut self) {
        if self.widget.selection_range().is_some_and(|(start, end)| start != end) {
            return self.indent(1);
        }
        let next = self
            .completion
            .take()
            .map(|last| Completion { chosen: (last.chosen + 1) % last.names.len(), ..last });
        let fresh = || {
            assist::completions(&self.text, self.offset()).map(|(span, names)| Completion {
                names,
                chosen: 0,
                span,
            })
        };
        match next.or_else(fresh) {
            Some(completion) if completion.names.is_empty() => {}
            Some(completion) => {
                let (start, name) = (completion.span.start, &completion.names[completion.chosen]);
                self.replace(completion.span.clone(), name);
                self.completion = Some(Completion { span: start..start + name.len(), ..completion });
            }
            None => _ = self.apply(TextArea::insert_tab),
        }
    }

    /// Moves the selected lines, or the cursor's, in (1) or out (−1).
    pub fn indent(&mut self, direction: i32) {
        let DataCursor(line, column) = self.widget.cursor();
        let selection = self.widget.selection_range();
        let ((first, _), (last, last_column)) = selection.unwrap_or(((line, 0), (line, 1)));
        let last = last - usize::from(last > first && last_column == 0);
        let span = offset_of(&self.text, (first, 0))..offset_of(&self.text, (last, usize::MAX));
        let shift = |line: &str| match line.strip_prefix('\t') {
            _ if direction > 0 => format!("    {line}"),
            Some(rest) => rest.into(),
            None => line[line.bytes().take(4).take_while(|&byte| byte == b' ').count()..].into(),
        };
        let shifted = self.text[span.clone()].split('\n').map(shift).collect::<Vec<String>>().join("\n");
        if shifted.len() != span.len() {
            self.replace(span.clone(), &shifted);
            match selection {
                Some(_) => self.select(span.start..span.start + shifted.len()),
                None => self.move_to((line, (column + shifted.len()).saturating_sub(span.len())), false),
            }
        }
    }

    pub fn start_search(&mut self) {
        self.search = Some(String::new());
    }

    /// Returns whether the search used the key. Any that it has no use for ends it.
    fn search_key(&mut self, chord: Chord) -> bool {
        let Some(query) = &mut self.search else { return false };
        let direction = match chord {
            Chord::Char(c) => {
                query.push(c);
                0
            }
            Chord::Plain(KeyCode::Backspace) | Chord::Ctrl('h') => {
                query.pop();
                0
            }
            Chord::Plain(KeyCode::Enter | KeyCode::Down | KeyCode::Tab) | Chord::Ctrl('f') => 1,
            Chord::Plain(KeyCode::Up) => -1,
            _ => {
                self.search = None;
                self.widget.cancel_selection();
                return chord == Chord::Plain(KeyCode::Escape);
            }
        };
        self.find(direction);
        true
    }

    /// Selects the match at the cursor (0), the next (1) or the last (−1), going round the ends.
    fn find(&mut self, direction: i32) {
        let Some(query) =
            self.search.as_ref().map(|query| query.to_ascii_lowercase()).filter(|query| !query.is_empty())
        else {
            return;
        };
        let from = self
            .widget
            .selection_range()
            .map_or_else(|| self.offset(), |(start, _)| offset_of(&self.text, start));
        let matches: Vec<usize> =
            self.text.to_ascii_lowercase().match_indices(&query).map(|(at, _)| at).collect();
        let found = match direction {
            ..0 => matches.iter().rfind(|&&at| at < from).or(matches.last()),
            _ => matches.iter().find(|&&at| at >= from + direction as usize).or(matches.first()),
        };
        if let Some(&at) = found {
            self.select(at..at + query.len());
        }
    }
}

fn widget_input(event: KeyEvent) -> Input {
    let key = match event.code {
        KeyCode::Char(c) if !c.is_control() => Key::Char(c),
        KeyCode::Backspace => Key::Backspace,
        KeyCode::Delete => Key::Delete,
        KeyCode::Left => Key::Left,
        KeyCode::Right => Key::Right,
        KeyCode::Up => Key::Up,
        KeyCode::Down => Key::Down,
        KeyCode::Home => Key::Home,
        KeyCode::End => Key::End,
        KeyCode::PageUp => Key::PageUp,
        KeyCode::PageDown => Key::PageDown,
        _ => Key::Null,
    };
    let has = |modifier: Modifiers| event.modifiers.contains(modifier);
    Input { key, ctrl: has(Modifiers::CONTROL), alt: has(Modifiers::ALT), shift: has(Modifiers::SHIFT) }
}
