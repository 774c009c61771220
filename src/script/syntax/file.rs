//! One file of a run, with its tokens.

use std::ops::Range;

use rhai::Position;

use super::tokens::{self, Token, TokenKind};
use crate::document::Source;
use crate::text;

/// The text is scanned when the file is loaded. The parser, the lints and the errors share the result.
pub struct ScriptFile {
    source: Source,
    tokens: Vec<(TokenKind, Range<usize>)>,
}

impl ScriptFile {
    pub fn new(source: Source) -> Self {
        let tokens: Vec<Token> = tokens::scan(&source.text).collect();
        // A replaced character can join its neighbours, as in `1e−3`, so that text is scanned anew.
        if let Some(text) = normalized(&source.text, &tokens) {
            return Self::new(Source { text, ..source });
        }
        let tokens = tokens
            .iter()
            .map(|token| (token.kind, token.range()))
            .collect();
        Self { source, tokens }
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    pub fn text(&self) -> &str {
        &self.source.text
    }

    /// Returns every token but the comments.
    pub fn code(&self) -> Vec<Token<'_>> {
        let to_token =
            |(kind, range): &(_, Range<_>)| Token::new(*kind, self.text(), range.clone());
        let all = self.tokens.iter().map(to_token);
        all.filter(Token::is_code).collect()
    }

    /// Returns the offset of a `/*` that runs to the end of the file.
    pub fn unclosed_comment(&self) -> Option<usize> {
        let (_, last) = self.tokens.last()?;
        tokens::is_unclosed_comment(&self.text()[last.clone()]).then_some(last.start)
    }

    /// Converts one of Rhai's positions to a byte offset.
    pub fn offset_of(&self, position: Position) -> usize {
        let [line, column] = [position.line(), position.position()]
            .map(|count| count.unwrap_or(1).saturating_sub(1));
        text::offset_of(self.text(), (line, column))
    }

    /// Converts byte offsets, which must be in rising order, to Rhai's positions.
    pub fn with_positions<T>(&self, items: Vec<(usize, T)>) -> impl Iterator<Item = (Position, T)> {
        let (mut line, mut column, mut passed) = (1u16, 1u16, 0);
        items.into_iter().map(move |(offset, item)| {
            for c in self.text()[passed..offset].chars() {
                (line, column) = match c {
                    '\n' => (line.saturating_add(1), 1),
                    _ => (line, column.saturating_add(1)),
                };
            }
            passed = offset;
            (Position::new(line, column), item)
        })
    }
}

/// Replaces what Rhai would refuse: a `#!` line, and the spaces and minus signs of web pages. Each
/// character stays one character, so positions stay true. Returns `None` if nothing needs replacing.
fn normalized(text: &str, tokens: &[Token]) -> Option<String> {
    let (mut result, mut copied) = (String::new(), 0);
    for token in tokens {
        let (len, replacement) = match (token.kind, token.text) {
            (TokenKind::Comment, comment) if comment.starts_with("#!") => (2, "//"),
            (TokenKind::Symbol, "−") => (token.text.len(), "-"),
            (TokenKind::Symbol, symbol) if symbol.trim().is_empty() => (symbol.len(), " "),
            _ => continue,
        };
        result += &text[copied..token.start];
        result += replacement;
        copied = token.start + len;
    }
    (copied > 0).then(|| result + &text[copied..])
}
