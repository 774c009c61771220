//! Syntax highlighting, and the one thing that indenting needs to know.

use std::ops::Range;

use crate::glsl::formulas::builtins;
use crate::glsl::inputs;
use crate::glsl::syntax::scanner::{Kind, scan};
use crate::glsl::syntax::words::keyword;
use crate::glsl::types::Type;
use crate::scene::Highlight;

/// This is the [`Highlighter`](crate::scene::Highlighter) for shaders.
pub fn highlight(text: &str) -> Box<dyn Iterator<Item = (Range<usize>, Highlight)> + '_> {
    let mut previous = "";
    Box::new(scan(text).filter_map(move |lexeme| {
        let (word, before) = (lexeme.text, std::mem::replace(&mut previous, lexeme.text));
        let highlight = match lexeme.kind {
            Kind::Comment => Highlight::Comment,
            Kind::String => Highlight::String,
            Kind::Number => Highlight::Number,
            Kind::Symbol if word == "#" => Highlight::Keyword,
            Kind::Word
                if before == "#" || keyword(word).is_some() || Type::named(word).is_some() =>
            {
                Highlight::Keyword
            }
            Kind::Word if builtins::find(word).is_some() => Highlight::Function,
            Kind::Word if inputs::find(word).is_some() || word.starts_with("gl_") => {
                Highlight::Input
            }
            Kind::Word | Kind::Symbol | Kind::Newline => return None,
        };
        Some((lexeme.range(), highlight))
    }))
}

pub fn opens_block(line: &str) -> bool {
    let last = scan(line).filter(|lexeme| lexeme.is_code()).last();
    last.is_some_and(|lexeme| lexeme.text == "{")
}
