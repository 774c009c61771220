//! What the live view needs from a front end. No other file in `app` names one.
//!
//! To add a language, write another [`Language`] and return it from [`Language::of`].

use std::ops::Range;

use crate::document::{Origin, Source};
use crate::scene::{Highlighter, Outcome, Param, Rewritten, Settings};
use crate::script::{self, assist, rewrite, tokens};
use crate::system::Cancel;

/// Looks at a text around a cursor, which is a byte offset.
type AtCursor<T> = fn(&str, usize) -> Option<T>;
/// A span of a text, and what should replace it.
type Replacement<T> = (Range<usize>, T);

pub struct Language {
    /// New files get this extension.
    pub extension: &'static str,
    /// Makes a scene from a text. It may be slow, so only workers call it.
    pub run: fn(&Source, &Settings, &Cancel) -> Outcome,
    pub highlight: Highlighter,
    pub completions: AtCursor<Replacement<Vec<String>>>,
    /// Returns the signature and the description of the name or the call at the cursor.
    pub help: AtCursor<(String, &'static str)>,
    /// Changes the last digit of the number at the cursor by some steps.
    pub adjust_number: fn(&str, usize, i32) -> Option<Replacement<String>>,
    /// Writes the adjusted values into the text, as the parameters' starting values.
    pub write_params: fn(&str, &[Param]) -> Rewritten,
    /// Tells whether the line after this one should be indented further.
    pub opens_block: fn(&str) -> bool,
}

const RHAI: Language = Language {
    extension: "rhai",
    run: script::run,
    highlight: assist::highlight,
    completions: assist::completions,
    help: |text, cursor| assist::help_at(text, cursor).map(|help| (help.signature, help.text)),
    adjust_number: rewrite::adjust_number,
    write_params: rewrite::write_params,
    opens_block: |line| tokens::code(line).last().is_some_and(|it| it.text == "{"),
};

impl Language {
    pub fn of(_origin: &Origin) -> &'static Self {
        &RHAI
    }
}
