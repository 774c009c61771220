//! Syntax highlighting.

use std::ops::Range;

use crate::scene::Highlight;
use crate::script::builtins;
use crate::script::syntax::tokens::{self, KEYWORDS, TokenKind};

/// This is the [`Highlighter`](crate::scene::Highlighter) for scripts.
pub fn highlight(text: &str) -> Box<dyn Iterator<Item = (Range<usize>, Highlight)> + '_> {
    Box::new(tokens::scan(text).filter_map(|token| {
        let highlight = match token.kind {
            TokenKind::Comment => Highlight::Comment,
            TokenKind::String => Highlight::String,
            TokenKind::Number => Highlight::Number,
            TokenKind::Word if KEYWORDS.contains(&token.text) => Highlight::Keyword,
            TokenKind::Word if builtins::find(token.text).is_some() => Highlight::Function,
            TokenKind::Word if builtins::find_input(token.text).is_some() => Highlight::Input,
            TokenKind::Word | TokenKind::Symbol => return None,
        };
        Some((token.range(), highlight))
    }))
}
