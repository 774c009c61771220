//! The lines that a script prints, and the warnings that it earns.

use crate::scene::Diagnostic;
use crate::script::diagnostics::{Problem, Span};
use crate::script::syntax::ScriptFile;

const MAX_LOG_LINES: usize = 1000;
const MAX_LINE_CHARS: usize = 2000;
const MAX_WARNINGS: usize = 20;

#[derive(Default)]
pub struct Log(Vec<String>);

impl Log {
    pub fn print(&mut self, text: &str) {
        for line in text.split('\n').take(MAX_LOG_LINES + 1 - self.len()) {
            self.0.push(match self.len() {
                MAX_LOG_LINES => "(further output is left out)".into(),
                _ => line.chars().take(MAX_LINE_CHARS).collect(),
            });
        }
    }

    pub fn into_lines(self) -> Vec<String> {
        self.0
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.0.truncate(len);
    }
}

#[derive(Default)]
pub struct Warnings(Vec<(Span, Problem)>);

impl Warnings {
    /// A span gets one warning, however often its code runs.
    pub fn add(&mut self, span: Span, problem: Problem) {
        if self.len() < MAX_WARNINGS && self.0.iter().all(|(known, _)| *known != span) {
            self.0.push((span, problem));
        }
    }

    /// The result is in the order of the text.
    pub fn into_diagnostics(mut self, files: &[ScriptFile]) -> Vec<Diagnostic> {
        self.0.sort_by_key(|(span, _)| *span);
        let locate = |(span, problem): (Span, Problem)| problem.into_warning(files, span);
        self.0.into_iter().map(locate).collect()
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.0.truncate(len);
    }
}
