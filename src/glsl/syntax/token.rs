//! The tokens that the preprocessor works on, and the values of numbers.

use glsl_lang::ast::SmolStr;

use super::scanner::{Kind, Lexeme, SPLICE};
use crate::glsl::problem::{Result, Span};

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub text: SmolStr,
    /// Where messages point. For a token from a macro's body, it is where the macro was used.
    pub span: Span,
    /// Where the token is written.
    pub spelling: Span,
    /// A macro's name inside its own expansion is never expanded again.
    pub is_expandable: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Int(i32),
    Uint(u32),
    Float(f64),
}

impl Number {
    pub fn value(self) -> f64 {
        match self {
            Self::Int(number) => number.into(),
            Self::Uint(number) => number.into(),
            Self::Float(number) => number,
        }
    }
}

impl Token {
    pub fn new(kind: Kind, text: &str, span: Span) -> Self {
        Self {
            kind,
            text: match text.contains(SPLICE) {
                true => text.replace(SPLICE, "").into(),
                false => text.into(),
            },
            span,
            spelling: span,
            is_expandable: kind == Kind::Word,
        }
    }

    pub fn of(lexeme: Lexeme, file: u32) -> Self {
        Self::new(lexeme.kind, lexeme.text, Span::new(file, lexeme.range()))
    }

    pub fn is(&self, text: &str) -> bool {
        self.text == text
    }

    pub fn is_word(&self) -> bool {
        self.kind == Kind::Word
    }

    /// Reads a token whose kind is `Number`. An adjusted parameter's may have a minus sign.
    pub fn number(&self) -> Result<Number> {
        let text = self.text.to_ascii_lowercase();
        let malformed = || {
            self.span
                .problem(format!("`{}` is not a number", self.text))
        };
        let unsigned = text.trim_start_matches('-');
        if !unsigned.starts_with("0x") && unsigned.contains(['.', 'e', 'f']) {
            let digits = text.strip_suffix("lf").or(text.strip_suffix('f'));
            let value = digits.unwrap_or(&text).parse();
            return value.map(Number::Float).map_err(|_| malformed());
        }
        let digits = unsigned.strip_suffix('u').unwrap_or(unsigned);
        let (digits, radix) = match digits.strip_prefix("0x") {
            Some(hex) => (hex, 16),
            None => (digits, if digits.starts_with('0') { 8 } else { 10 }),
        };
        if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) {
            let is_decimal = radix == 8 && digits.bytes().all(|c| c.is_ascii_digit());
            let hint = is_decimal.then_some("an integer that starts with 0 is octal");
            return Err(malformed().or_hint(hint));
        }
        let size = u32::from_str_radix(digits, radix).map_err(|_| {
            let message = format!("`{}` does not fit in 32 bits", self.text);
            let hint = format!("for a float, write `{}.0`", self.text);
            self.span
                .problem(message)
                .or_hint((radix == 10).then_some(hint))
        })?;
        let bits = if text.starts_with('-') {
            size.wrapping_neg()
        } else {
            size
        };
        Ok(match text.ends_with('u') {
            true => Number::Uint(bits),
            false => Number::Int(bits.cast_signed()),
        })
    }
}
