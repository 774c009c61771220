//! Looking at a variable at one place in the text, wherever that is.

use std::ops::Range;
use std::sync::Arc;

use crate::text::{follow, word_around};

/// Asks a front end for the first value that a variable has where the text names it. Where the text
/// assigns to the variable, that is the new value.
#[derive(Clone, Debug)]
pub struct Probe {
    text: Arc<str>,
    span: Range<usize>,
}

impl Probe {
    /// The cursor may be on a component or a member, such as the `x` of `p.x`.
    pub fn at(text: &str, cursor: usize) -> Option<Self> {
        let mut span = word_around(text, cursor)?;
        while let Some(before) = text[..span.start].strip_suffix('.')
            && let Some(whole) = word_around(before, before.len())
        {
            span = whole;
        }
        let text = text.into();
        Some(Self { text, span })
    }

    pub fn name(&self) -> &str {
        &self.text[self.span.clone()]
    }

    /// Finds the name in a text that may have been edited since.
    pub fn span_in(&self, text: &str) -> Option<Range<usize>> {
        follow(self.span.clone(), &self.text, text)
    }

    /// Moves to a newer text, because a few edits are easier to follow than many.
    pub fn move_to(&mut self, text: &str) {
        if let Some(span) = self.span_in(text) {
            (self.text, self.span) = (text.into(), span);
        }
    }
}
