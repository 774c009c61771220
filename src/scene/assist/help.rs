//! What the manual says about a built-in name, and the names that may be typed at a place.

use std::collections::HashSet;
use std::ops::Range;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Help {
    /// A function has one for each way to call it. An input or an option has only its name.
    pub signatures: Vec<String>,
    pub text: &'static str,
    /// Each is an option's name and its help.
    pub options: Vec<(&'static str, &'static str)>,
    pub example: Option<&'static str>,
}

impl Help {
    pub fn new(signatures: Vec<String>, text: &'static str) -> Self {
        Self {
            signatures,
            text,
            ..Self::default()
        }
    }

    pub fn is_function(&self) -> bool {
        self.signatures.iter().any(|it| it.ends_with(')'))
    }

    pub fn is_option(&self) -> bool {
        self.signatures.iter().any(|it| it.ends_with(':'))
    }

    /// Puts the signatures on one line, as in `warp(f, by) (f, by, amount)`.
    pub fn heading(&self) -> String {
        let mut all = self.signatures.iter().map(String::as_str);
        let first = all.next();
        let lists = all.map(|it| it.trim_start_matches(|c| c != '('));
        Vec::from_iter(first.into_iter().chain(lists)).join(" ")
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Completions {
    /// This is the part of a name that stands before the cursor.
    pub span: Range<usize>,
    pub names: Vec<String>,
    /// Whether only these fit here, as with the options of a call or the names of the palettes.
    pub is_closed: bool,
}

impl Completions {
    /// Keeps the `candidates` that start with what `span` holds in `text`.
    pub fn new(text: &str, span: Range<usize>, mut candidates: Vec<&str>, is_closed: bool) -> Self {
        let (typed, mut seen) = (&text[span.clone()], HashSet::new());
        candidates.retain(|name| name.starts_with(typed) && seen.insert(*name));
        // A name that is already complete is offered last.
        candidates.sort_by_key(|name| *name == typed);
        let names = candidates.into_iter().map(String::from).collect();
        Self {
            span,
            names,
            is_closed,
        }
    }
}
