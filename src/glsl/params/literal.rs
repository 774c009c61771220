//! A number or a truth that is written out in a shader, and can be replaced.

use crate::glsl::problem::Span;
use crate::glsl::syntax::scanner::Kind;
use crate::glsl::syntax::{Files, Number, Token};
use crate::glsl::types::Basic;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Literal {
    /// This includes its sign.
    pub span: Span,
    pub basic: Basic,
    /// This is the value in the text, even if the tokens have an adjusted one.
    pub value: f64,
}

impl Literal {
    /// Returns `None` unless the tokens are one literal, in brackets or not.
    pub fn of(tokens: &[Token], files: &Files) -> Option<Self> {
        let span = match tokens {
            [open, inside @ .., close] if open.is("(") && close.is(")") && inside.len() <= 2 => {
                return Self::of(inside, files);
            }
            [only] => only.spelling,
            [sign, number] if sign.is("-") && sign.spelling.end <= number.spelling.start => {
                sign.spelling.to(number.spelling)
            }
            _ => return None,
        };
        let text: String = files.text_at(span).split_whitespace().collect();
        let starts_number = |c: char| c.is_ascii_digit() || c == '.';
        let (basic, value) = match text.as_str() {
            "true" | "false" => (Basic::Bool, f64::from(text == "true")),
            _ if !text
                .strip_prefix('-')
                .unwrap_or(&text)
                .starts_with(starts_number) =>
            {
                return None;
            }
            _ => match Token::new(Kind::Number, &text, span).number().ok()? {
                Number::Int(value) => (Basic::Int, value.into()),
                Number::Uint(value) => (Basic::Uint, value.into()),
                Number::Float(value) => (Basic::Float, value),
            },
        };
        (value.abs() <= f32::MAX.into()).then_some(Self { span, basic, value })
    }
}

/// Writes a value as GLSL of this type. A fraction of an integer is dropped.
pub fn spell(basic: Basic, value: f64) -> String {
    match basic {
        Basic::Bool => (value != 0.0).to_string(),
        Basic::Int => (value as i32).to_string(),
        Basic::Uint => format!("{}u", value as u32),
        Basic::Float => format!("{value:?}"),
    }
}
