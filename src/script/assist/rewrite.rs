//! Edits that change a value in a script and leave every other byte alone.

use std::ops::Range;

use crate::scene::{Param, ParamValue, Rewritten};
use crate::script::syntax::tokens::{self, Token, TokenKind};
use crate::text::adjust_digits;

/// Makes each adjusted value its parameter's starting value.
pub fn write_params(text: &str, params: &[Param]) -> Rewritten {
    let code = tokens::code(text);
    let (mut edits, mut left_out) = (Vec::new(), Vec::new());
    for param in params.iter().filter(|param| param.value != param.start) {
        let name = quoted(&param.name);
        if !param.declared {
            let top = code.first().map_or(text.len(), |first| first.start);
            edits.push((
                top..top,
                format!("param({name}, {});\n", literal(param, "")),
            ));
        } else if let Some(ranges) = starting_values(&code, &name) {
            for range in ranges {
                edits.push((range.clone(), literal(param, &text[range])));
            }
        } else {
            left_out.push(param.name.clone());
        }
    }
    edits.sort_by_key(|(range, _)| range.start);
    let mut text = text.to_owned();
    for (range, new) in edits.into_iter().rev() {
        text.replace_range(range, &new);
    }
    Rewritten { text, left_out }
}

/// Finds the starting value in each `param` call for a name. Returns `None` unless there are such
/// calls and each has a literal there.
fn starting_values(code: &[Token], quoted_name: &str) -> Option<Vec<Range<usize>>> {
    let mut ranges = Vec::new();
    for (index, window) in code.windows(4).enumerate() {
        let texts = window.iter().map(|token| token.text);
        if texts.eq(["param", "(", quoted_name, ","]) {
            ranges.push(literal_range(&code[index + 4..])?);
        }
    }
    (!ranges.is_empty()).then_some(ranges)
}

/// Returns the range of the argument that `code` starts with, if that is one literal.
fn literal_range(code: &[Token]) -> Option<Range<usize>> {
    let first = code.first()?;
    let has_sign = matches!(first.text, "-" | "+" | "−");
    let [value, next] = code[usize::from(has_sign)..].first_chunk()?;
    let is_literal = value.kind == TokenKind::Number
        || matches!(value.text, "true" | "false")
        || value.text.starts_with('"');
    (is_literal && matches!(next.text, "," | ")")).then(|| first.start..value.end())
}

/// A number keeps its decimal point, because the point decides how the parameter steps.
fn literal(param: &Param, old: &str) -> String {
    let is_integer = param.is_whole() && !old.contains('.');
    match &param.value {
        ParamValue::Number(n) if is_integer && n.fract() == 0.0 && n.abs() < 1e15 => n.to_string(),
        ParamValue::Number(number) => format!("{number:?}"),
        ParamValue::Switch(on) => on.to_string(),
        ParamValue::Choice(choice) => quoted(choice),
    }
}

fn quoted(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c.is_control() => format!("\\u{:04x}", u32::from(c)),
        _ => c.into(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

/// Adds `steps` to the last digit of the number at `cursor`. Returns the range to replace, and its
/// new text.
pub fn adjust_number(text: &str, cursor: usize, steps: i32) -> Option<(Range<usize>, String)> {
    let range = number_at(&tokens::code(text), cursor)?;
    Some((range.clone(), adjust_digits(text, range, steps)?))
}

/// The range includes a minus that touches the number, unless that minus subtracts.
fn number_at(code: &[Token], cursor: usize) -> Option<Range<usize>> {
    code.iter().enumerate().find_map(|(index, number)| {
        let mut range = number.range();
        if let [before @ .., minus] = &code[..index]
            && (minus.text, minus.end()) == ("-", number.start)
            && before.last().is_none_or(|token| !token.ends_value())
        {
            range.start = minus.start;
        }
        let is_at_cursor = (range.start..=range.end).contains(&cursor);
        (number.kind == TokenKind::Number && is_at_cursor).then_some(range)
    })
}
