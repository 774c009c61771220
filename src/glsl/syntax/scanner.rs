//! Cutting GLSL text into lexemes. It accepts any text, so the editor can use it too.

use std::ops::Range;

use crate::text::is_word_part;

/// A backslash at the end of a line joins the next one to it, even in the middle of a word.
pub const SPLICE: &str = "\\\n";

#[rustfmt::skip]
const LONG_SYMBOLS: [&str; 22] = [
    "<<=", ">>=", "<<", ">>", "++", "--", "<=", ">=", "==", "!=", "&&", "||", "^^", "+=", "-=", "*=",
    "/=", "%=", "&=", "|=", "^=", "##",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    /// Anything that starts like a number, well formed or not.
    Number,
    /// Only directives have strings.
    String,
    /// An operator, or any other single character.
    Symbol,
    Comment,
    Newline,
}

#[derive(Clone, Copy, Debug)]
pub struct Lexeme<'a> {
    pub kind: Kind,
    pub start: usize,
    pub text: &'a str,
}

impl Lexeme<'_> {
    pub fn range(&self) -> Range<usize> {
        self.start..self.end()
    }

    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn is_code(&self) -> bool {
        !matches!(self.kind, Kind::Comment | Kind::Newline)
    }

    pub fn is_unclosed_comment(&self) -> bool {
        let inside = self.text.strip_prefix("/*");
        inside.is_some_and(|inside| !inside.ends_with("*/"))
    }
}

pub fn scan(text: &str) -> impl Iterator<Item = Lexeme<'_>> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(is_blank);
        while let Some(after) = rest.strip_prefix(SPLICE) {
            rest = after.trim_start_matches(is_blank);
        }
        let (kind, len) = measure(rest)?;
        let lexeme = Lexeme {
            kind,
            start: text.len() - rest.len(),
            text: &rest[..len],
        };
        rest = &rest[len..];
        Some(lexeme)
    })
}

/// Text that is copied from a web page may have no-break spaces and invisible marks.
fn is_blank(c: char) -> bool {
    c != '\n' && c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')
}

/// The kind and the length of the lexeme that `text` starts with.
fn measure(text: &str) -> Option<(Kind, usize)> {
    let first = text.chars().next()?;
    let starts_fraction = first == '.' && text[1..].starts_with(|c: char| c.is_ascii_digit());
    Some(match first {
        '\n' => (Kind::Newline, 1),
        '/' if text.starts_with("//") => (Kind::Comment, run(text, |_, c| c != '\n')),
        '/' if text.starts_with("/*") => {
            let end = text[2..].find("*/").map(|at| at + 4);
            (Kind::Comment, end.unwrap_or(text.len()))
        }
        '"' => match text[1..].find(['"', '\n']) {
            Some(at) if text[1 + at..].starts_with('"') => (Kind::String, at + 2),
            _ => (Kind::Symbol, 1),
        },
        _ if first.is_ascii_digit() || starts_fraction => {
            (Kind::Number, run(text, continues_number))
        }
        _ if is_word_part(first) => (Kind::Word, run(text, |_, c| is_word_part(c))),
        _ => {
            let long = LONG_SYMBOLS
                .iter()
                .find(|symbol| text.starts_with(**symbol));
            (Kind::Symbol, long.map_or(first.len_utf8(), |it| it.len()))
        }
    })
}

/// The length of the characters that `continues` accepts, given the text before each.
fn run(text: &str, continues: impl Fn(&str, char) -> bool) -> usize {
    let (mut len, mut next) = (0, 0);
    loop {
        match text[next..].chars().next() {
            Some('\\') if text[next..].starts_with(SPLICE) => next += SPLICE.len(),
            Some(c) if continues(&text[..len], c) => {
                next += c.len_utf8();
                len = next;
            }
            _ => return len,
        }
    }
}

fn continues_number(so_far: &str, c: char) -> bool {
    let is_hex = so_far.starts_with("0x") || so_far.starts_with("0X");
    is_word_part(c) || c == '.' || matches!(c, '+' | '-') && so_far.ends_with(['e', 'E']) && !is_hex
}
