//! A forgiving scan of script text, for colouring, rewriting and explaining it.
//!
//! Rhai's own lexer gives no spans and stops at the first mistake; text being typed is mostly
//! mistakes.

pub const KEYWORDS: [&str; 22] = [
    "let", "const", "fn", "if", "else", "for", "in", "while", "loop", "do", "until", "switch",
    "return", "break", "continue", "import", "export", "as", "true", "false", "throw", "private",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Word,
    Number,
    String,
    Comment,
    Symbol,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<'a> {
    pub class: Class,
    pub text: &'a str,
    /// In bytes.
    pub start: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    /// Whether a `-` after this token subtracts.
    pub fn ends_value(&self) -> bool {
        match self.class {
            Class::Symbol => matches!(self.text, ")" | "]"),
            _ => !KEYWORDS.contains(&self.text),
        }
    }
}

/// Everything but white space.
pub fn scan(text: &str) -> impl Iterator<Item = Token<'_>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let rest = text[at..].trim_start_matches([' ', '\t', '\n']);
        let start = text.len() - rest.len();
        let (class, len) = match rest.chars().next()? {
            _ if rest.starts_with("//") || start == 0 && rest.starts_with("#!") => {
                (Class::Comment, rest.find('\n').unwrap_or(rest.len()))
            }
            _ if rest.starts_with("/*") => {
                (Class::Comment, block_comment(rest).unwrap_or(rest.len()))
            }
            _ if rest.starts_with("#\"") => (
                Class::String,
                rest[2..].find("\"#").map_or(rest.len(), |end| end + 4),
            ),
            _ if ["**", "..", "::"].iter().any(|pair| rest.starts_with(pair)) => (Class::Symbol, 2),
            '.' if rest[1..].starts_with(|c: char| c.is_ascii_digit())
                && !text[..start].ends_with(|c| is_word_part(c) || c == ')' || c == ']') =>
            {
                (Class::Number, 1 + number(&rest[1..]))
            }
            quote @ ('"' | '\'' | '`') => (Class::String, quoted(rest, quote)),
            '0'..='9' => (Class::Number, number(rest)),
            first if is_word_part(first) => (
                Class::Word,
                rest.find(|c| !is_word_part(c)).unwrap_or(rest.len()),
            ),
            first => (Class::Symbol, first.len_utf8()),
        };
        at = start + len;
        Some(Token {
            class,
            text: &rest[..len],
            start,
        })
    })
}

/// Everything but white space and comments.
pub fn code(text: &str) -> Vec<Token<'_>> {
    scan(text)
        .filter(|token| token.class != Class::Comment)
        .collect()
}

pub fn is_word_part(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// The names that a script gives with `keyword`, as in `let name` or `fn name`.
pub fn declared<'a>(code: &[Token<'a>], keywords: &[&str]) -> Vec<&'a str> {
    let pairs = code
        .windows(2)
        .filter(|pair| keywords.contains(&pair[0].text) && pair[1].class == Class::Word);
    pairs.map(|pair| pair[1].text).collect()
}

pub fn is_unclosed(comment: &str) -> bool {
    comment.starts_with("/*") && block_comment(comment).is_none()
}

fn block_comment(text: &str) -> Option<usize> {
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

fn quoted(text: &str, quote: char) -> usize {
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

fn number(text: &str) -> usize {
    let bytes = text.as_bytes();
    let before_digit = |at: usize| bytes.get(at + 1).is_some_and(u8::is_ascii_digit);
    let continues = |at: usize| match bytes[at] {
        // `1.` is a number, but `1..` and `1.sin()` are not.
        b'.' => {
            before_digit(at)
                || !text[at + 1..].starts_with(|c| c == '.' || is_word_part(c))
                    && !text[..at].ends_with('.')
        }
        b'+' | b'-' => bytes[at - 1] == b'e' && before_digit(at) && !text.starts_with("0x"),
        byte => is_word_part(byte.into()),
    };
    (1..bytes.len())
        .find(|&at| !continues(at))
        .unwrap_or(bytes.len())
}
