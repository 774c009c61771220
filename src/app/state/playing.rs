//! What of the editor's text reaches the picture, and when. An edit runs as it is typed, or in
//! manual mode only once it is asked for.

use std::ops::Range;
use std::time::Instant;

use super::{AppState, EditAction};
use crate::document::Source;
use crate::scene::Probe;
use crate::text::{follow, line_around, lines_with_offsets};

impl AppState {
    /// Runs the editor's text, or holds it back.
    pub fn follow_editor(&mut self, now: Instant) {
        let source = self.file.source();
        if self.is_manual && source.text != self.runner.source().text {
            return self.held.hold(source, self.runner.settings());
        }
        self.held.take();
        if source != *self.runner.source() {
            let is_undo = self.file.editor().buffer().is_undoing();
            self.runner.edit(source, is_undo, now);
        }
    }

    pub fn run_held_edits(&mut self, now: Instant) {
        if let Some(source) = self.held.take() {
            // The buffers need no protection from edits that have been asked for one by one.
            self.runner.accept_edits();
            let is_undo = self.file.editor().buffer().is_undoing();
            self.runner.edit(source, is_undo, now);
        }
    }

    /// Turns the number at the cursor, which runs at once. Other held edits stay held, if the
    /// number can run without them.
    pub fn adjust_number(&mut self, steps: i32, now: Instant) {
        let alone = self.with_only_number_adjusted(steps);
        let before = self.file.editor().buffer().revision();
        let adjust = EditAction::AdjustNumber(steps);
        self.file.edit(|editor| editor.apply(adjust));
        if !self.is_manual || self.file.editor().buffer().revision() == before {
            return;
        }
        if alone.is_none() && !self.held.is_empty() {
            self.messages
                .info("This number needs your held edits, so they have all run");
        }
        let source = alone.unwrap_or_else(|| self.file.source());
        self.runner.edit(source, false, now);
    }

    /// Returns the running text with the editor's number turned in it, if it has that number.
    fn with_only_number_adjusted(&self, steps: i32) -> Option<Source> {
        let (editor, mut running) = (self.file.editor(), self.runner.source().clone());
        let (text, adjust) = (editor.text(), editor.language().adjust_number);
        let (typed, number) = adjust(text, editor.buffer().cursor(), steps)?;
        let span = follow(typed.clone(), text, &running.text)
            .or_else(|| other_number(typed, text, &running.text))?;
        // A held edit may have taken the number out of a comment, or mended an error elsewhere.
        let is_number = adjust(&running.text, span.start, steps).is_some_and(|it| it.0 == span);
        running.text.replace_range(span, &number);
        (is_number && self.runner.error().is_none()).then_some(running)
    }

    /// Shows the variable at the cursor. On the one that is shown, or on none, it goes back to the picture.
    pub fn probe_at_cursor(&mut self) {
        let editor = self.file.editor();
        let (text, shown) = (editor.text(), self.runner.settings().probe());
        // A match that is selected has the cursor after it.
        let probe = Probe::at(text, editor.buffer().selection_or_cursor().start);
        let running = self.runner.scene_text().unwrap_or_default();
        match probe {
            None if shown.is_none() => self.messages.info("Put the cursor on a variable to see it"),
            None => self.runner.set_probe(None),
            Some(probe) if shown.is_some_and(|it| it.span_in(text) == probe.span_in(text)) => {
                self.runner.set_probe(None)
            }
            Some(probe) if probe.span_in(running).is_none() => {
                let name = probe.name();
                let reason = match self.error() {
                    Some(_) => "the text has an error",
                    None => "this line has not run yet",
                };
                self.messages
                    .info(format!("Cannot show `{name}`: {reason}"));
            }
            probe => {
                self.messages.dismiss();
                self.runner.set_probe(probe);
            }
        }
    }

    /// Writes the adjusted values into the editor's text, and saves it.
    pub fn save_with_params(&mut self) {
        // Held edits may have declared a parameter, or given one a starting value that must stay.
        let (text, params) = match self.held.good() {
            Some((text, scene)) => (text, self.runner.settings().applied_to(&scene.params)),
            None => (
                self.runner.scene_text().unwrap_or_default(),
                self.runner.params(),
            ),
        };
        self.file.save_with_params(&params, text);
    }
}

/// Finds the one line of `running` that differs from a line of `text` only in its `number`, as it
/// does after a turn has been undone. Returns the number that it has there.
fn other_number(number: Range<usize>, text: &str, running: &str) -> Option<Range<usize>> {
    let line = line_around(text, number.start);
    let (before, after) = (&text[line.start..number.start], &text[number.end..line.end]);
    let other = |(start, line): (usize, &str)| {
        let middle = line.strip_prefix(before)?.strip_suffix(after)?;
        let is_numeric = middle
            .trim_end_matches(char::is_alphabetic)
            .parse::<f64>()
            .is_ok();
        is_numeric.then(|| start + before.len()..start + before.len() + middle.len())
    };
    let mut found = lines_with_offsets(running).filter_map(other);
    found.next().filter(|_| found.next().is_none())
}
