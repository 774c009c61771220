//! Syntax highlighting, in terms that fit every language.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Highlight {
    Comment,
    String,
    Number,
    Keyword,
    /// The name of a built-in function.
    Function,
    /// The name of a built-in input, such as `time`.
    Input,
}

/// Finds the byte ranges to colour in a text, in order. It is lazy, as only a screenful is needed.
pub type Highlighter = fn(&str) -> Box<dyn Iterator<Item = (Range<usize>, Highlight)> + '_>;
