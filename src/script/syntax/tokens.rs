//! A forgiving scanner, for highlighting a script, rewriting it and explaining its errors.
//!
//! Rhai's own lexer gives no byte ranges and stops at the first mistake, and text that is being
//! typed is full of mistakes.

use std::ops::Range;

use crate::text::is_word_part;

pub const KEYWORDS: [&str; 22] = [
    "let", "const", "fn", "if", "else", "for", "in", "while", "loop", "do", "until", "switch",
    "return", "break", "continue", "import", "export", "as", "true", "false", "throw", "private",
];
/// GLSL may end a float with one of these. The longer ones come first.
const FLOAT_SUFFIXES: [&str; 4] = ["lf", "LF", "f", "F"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Word,
    Number,
    String,
    Comment,
    Symbol,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    /// This is a byte offset.
    pub start: usize,
}

impl<'a> Token<'a> {
    pub fn new(kind: TokenKind, source: &'a str, range: Range<usize>) -> Self {
        let (start, text) = (range.start, &source[range]);
        Self { kind, text, start }
    }

    pub fn range(&self) -> Range<usize> {
        self.start..self.end()
    }

    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn is_code(&self) -> bool {
        self.kind != TokenKind::Comment
    }

    /// Whether a `-` after this token subtracts.
    pub fn ends_value(&self) -> bool {
        match self.kind {
            TokenKind::Symbol => matches!(self.text, ")" | "]"),
            _ => !KEYWORDS.contains(&self.text),
        }
    }
}

/// Returns every token, comments included.
pub fn scan(text: &str) -> impl Iterator<Item = Token<'_>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let rest = text[at..].trim_start_matches([' ', '\t', '\n']);
        let start = text.len() - rest.len();
        let (kind, len) = first_token(&text[..start], rest)?;
        at = start + len;
        Some(Token::new(kind, text, start..at))
    })
}

/// Returns the kind and the length of the token that `rest` starts with.
fn first_token(before: &str, rest: &str) -> Option<(TokenKind, usize)> {
    use TokenKind::*;
    let or_all = |len: Option<usize>| len.unwrap_or(rest.len());
    let is_shebang = before.is_empty() && rest.starts_with("#!");
    let follows_value = || match &before[before.trim_end_matches(is_word_part).len()..] {
        "" => before.ends_with([')', ']']),
        word => !KEYWORDS.contains(&word),
    };
    Some(match rest.as_bytes() {
        [] => return None,
        _ if is_shebang || rest.starts_with("//") => (Comment, or_all(rest.find('\n'))),
        [b'/', b'*', ..] => (Comment, or_all(block_comment_len(rest))),
        [b'#', b'"', ..] => (String, or_all(rest[2..].find("\"#").map(|end| end + 4))),
        [b'*', b'*', ..] | [b'.', b'.', ..] | [b':', b':', ..] => (Symbol, 2),
        [b'.', b'0'..=b'9', ..] if !follows_value() => (Number, 1 + number_len(&rest[1..])),
        &[quote @ (b'"' | b'\'' | b'`'), ..] => (String, string_len(rest, quote.into())),
        [b'0'..=b'9', ..] => (Number, number_len(rest)),
        _ if rest.starts_with(is_word_part) => (Word, or_all(rest.find(|c| !is_word_part(c)))),
        _ => (Symbol, rest.chars().next()?.len_utf8()),
    })
}

/// Returns every token but the comments.
pub fn code(text: &str) -> Vec<Token<'_>> {
    scan(text).filter(Token::is_code).collect()
}

/// Returns the names that follow one of `keywords`, as in `let name` or `fn name`.
pub fn declared_names<'a>(code: &[Token<'a>], keywords: &[&str]) -> Vec<&'a str> {
    let pairs = code
        .windows(2)
        .filter(|pair| keywords.contains(&pair[0].text) && pair[1].kind == TokenKind::Word);
    pairs.map(|pair| pair[1].text).collect()
}

pub fn is_unclosed_comment(comment: &str) -> bool {
    comment.starts_with("/*") && block_comment_len(comment).is_none()
}

/// Comments nest. The result is `None` if this one is never closed.
fn block_comment_len(text: &str) -> Option<usize> {
    let (mut depth, mut at) = (0, 0);
    while at < text.len() {
        match &text.as_bytes()[at..] {
            [b'/', b'*', ..] => (depth, at) = (depth + 1, at + 2),
            [b'*', b'/', ..] if depth == 1 => return Some(at + 2),
            [b'*', b'/', ..] => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    None
}

fn string_len(text: &str, quote: char) -> usize {
    let mut chars = text.char_indices().skip(1);
    while let Some((at, c)) = chars.next() {
        match c {
            _ if c == quote => return at + 1,
            '\\' if quote != '`' => _ = chars.next(),
            '\n' if quote != '`' => return at,
            _ => {}
        }
    }
    text.len()
}

fn number_len(text: &str) -> usize {
    let bytes = text.as_bytes();
    let before_digit = |at: usize| bytes.get(at + 1).is_some_and(u8::is_ascii_digit);
    let continues = |at: usize| match bytes[at] {
        // `1.` and `1.e-6` are numbers, but `1..` and `1.sin()` are not.
        b'.' => {
            before_digit(at)
                || !text[at + 1..].starts_with(|c| c == '.' || is_word_part(c))
                || text[..at].bytes().all(|byte| byte.is_ascii_digit())
                    && starts_with_float_ending(&text[at + 1..])
        }
        b'+' | b'-' => {
            matches!(bytes[at - 1], b'e' | b'E') && before_digit(at) && !text.starts_with("0x")
        }
        byte => is_word_part(byte.into()),
    };
    (1..bytes.len())
        .find(|&at| !continues(at))
        .unwrap_or(bytes.len())
}

/// Whether the text after a point is an exponent or a suffix, and not a method as in `1.f()`.
fn starts_with_float_ending(text: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    let exponent = text.strip_prefix(['e', 'E']);
    let digits = exponent.map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
    let digits = digits.filter(|digits| digits.starts_with(is_digit));
    let rest = digits.map_or(text, |digits| digits.trim_start_matches(is_digit));
    let after = rest.trim_start_matches(is_word_part);
    let suffix = &rest[..rest.len() - after.len()];
    let is_ending = FLOAT_SUFFIXES.contains(&suffix) || suffix.is_empty() && digits.is_some();
    is_ending && !after.trim_start().starts_with('(')
}

/// Returns Rhai's spelling of a number that only shaders have, such as `.5`, `1.e-6` or `0.5f`.
pub fn respell_number(number: &str) -> Option<String> {
    let mut stripped = FLOAT_SUFFIXES.iter().filter_map(|s| number.strip_suffix(s));
    let digits = stripped.next().unwrap_or(number);
    digits.parse::<f64>().ok()?;
    match digits.split_once('.') {
        Some(("", _)) => Some(format!("0{digits}")),
        Some((whole, rest)) if rest.is_empty() || rest.starts_with(['e', 'E']) => {
            Some(format!("{whole}.0{rest}"))
        }
        // `2f` is no number in GLSL, and may be meant as a product.
        _ => (digits != number && digits.contains(['.', 'e', 'E'])).then(|| digits.into()),
    }
}
