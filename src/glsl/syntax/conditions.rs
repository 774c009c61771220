//! The integer expressions of `#if` and `#elif`.

use super::scanner::Kind;
use super::token::{Number, Token};
use crate::glsl::limits::MAX_NESTING;
use crate::glsl::problem::{Result, Span};

/// The binary operators, with those that bind least first.
#[rustfmt::skip]
const PRECEDENCE: [&[&str]; 10] = [
    &["||"], &["&&"], &["|"], &["^"], &["&"], &["==", "!="], &["<", ">", "<=", ">="], &["<<", ">>"],
    &["+", "-"], &["*", "/", "%"],
];

/// The macros and `defined` must have been replaced. A name that is left counts as 0.
pub fn evaluate(tokens: &[Token], directive: Span) -> Result<bool> {
    let mut condition = Condition { tokens, directive };
    let value = condition.binary(0, 0)?;
    match (condition.tokens.first(), value) {
        (Some(extra), _) => Err(extra
            .span
            .problem(format!("unexpected `{}` in a condition", extra.text))),
        (None, None) => Err(directive.problem("this condition divides by zero")),
        (None, Some(value)) => Ok(value != 0),
    }
}

struct Condition<'a> {
    tokens: &'a [Token],
    directive: Span,
}

/// A division by zero gives `None`, which is an error only if `&&` or `||` does not skip it.
type Value = Option<i64>;

impl Condition<'_> {
    fn binary(&mut self, least: usize, depth: usize) -> Result<Value> {
        let mut left = self.operand(depth)?;
        while let Some((operator, rest)) = self.tokens.split_first()
            && let Some(level) = PRECEDENCE
                .iter()
                .position(|it| it.contains(&operator.text.as_str()))
            && level >= least
        {
            self.tokens = rest;
            left = apply(&operator.text, left, self.binary(level + 1, depth)?);
        }
        Ok(left)
    }

    fn operand(&mut self, depth: usize) -> Result<Value> {
        let unfinished = || self.directive.problem("this condition is not finished");
        let token = self.tokens.split_off_first().ok_or_else(unfinished)?;
        if depth > MAX_NESTING {
            let message =
                format!("this condition passed the limit of {MAX_NESTING} levels of nesting");
            return Err(token.span.problem(message));
        }
        Ok(match token.text.as_str() {
            "+" => self.operand(depth + 1)?,
            "-" => self.operand(depth + 1)?.map(i64::wrapping_neg),
            "~" => self.operand(depth + 1)?.map(|value| !value),
            "!" => self.operand(depth + 1)?.map(|value| (value == 0).into()),
            "(" => {
                let value = self.binary(0, depth + 1)?;
                let close = self.tokens.split_off_first().filter(|it| it.is(")"));
                close.ok_or_else(|| token.span.problem("this `(` is never closed"))?;
                value
            }
            _ if token.is_word() => Some(token.is("true").into()),
            _ if token.kind == Kind::Number => match token.number()? {
                Number::Float(_) => {
                    let problem = token
                        .span
                        .problem("`#if` takes only integers, and this is a float");
                    return Err(
                        problem.hint("use an ordinary `if`, which costs nothing for a constant")
                    );
                }
                integer => Some(integer.value() as i64),
            },
            other => {
                return Err(token
                    .span
                    .problem(format!("unexpected `{other}` in a condition")));
            }
        })
    }
}

fn apply(operator: &str, a: Value, b: Value) -> Value {
    let a = a?;
    Some(match operator {
        "||" => (a != 0 || b? != 0).into(),
        "&&" => (a != 0 && b? != 0).into(),
        "|" => a | b?,
        "^" => a ^ b?,
        "&" => a & b?,
        "==" => (a == b?).into(),
        "!=" => (a != b?).into(),
        "<" => (a < b?).into(),
        ">" => (a > b?).into(),
        "<=" => (a <= b?).into(),
        ">=" => (a >= b?).into(),
        "<<" => a.wrapping_shl(b? as u32),
        ">>" => a.wrapping_shr(b? as u32),
        "+" => a.wrapping_add(b?),
        "-" => a.wrapping_sub(b?),
        "*" => a.wrapping_mul(b?),
        "/" => a.checked_div(b?)?,
        _ => a.checked_rem(b?)?,
    })
}
