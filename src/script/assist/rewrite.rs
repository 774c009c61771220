//! Edits that touch a number in a script and leave every other byte alone.

use std::ops::Range;

use crate::scene::{NumberRange, Param, ParamKind, ParamValue};
use crate::script::syntax::tokens::{self, Token, TokenKind};

#[derive(Debug, Default, PartialEq)]
pub struct Rewritten {
    pub text: String,
    /// Turned parameters whose starting value is computed, or set in another file.
    pub left_out: Vec<String>,
}

/// Makes each turned value its parameter's starting value.
pub fn write_params(text: &str, params: &[Param]) -> Rewritten {
    let code = tokens::code(text);
    let mut edits: Vec<(Range<usize>, String)> = Vec::new();
    let mut left_out = Vec::new();
    for param in params.iter().filter(|param| param.value != param.start) {
        if !param.declared {
            let place = code.first().map_or(text.len(), |first| first.start);
            edits.push((
                place..place,
                format!("param(\"{}\", {});\n", param.name, literal(param, "")),
            ));
            continue;
        }
        let name = quoted(&param.name);
        let is_call = |call: &[Token]| {
            call.iter()
                .map(|token| token.text)
                .eq(["param", "(", &name, ","])
        };
        let starts = code
            .windows(4)
            .enumerate()
            .filter(|(_, call)| is_call(call))
            .map(|(at, _)| literal_span(&code[at + 4..]));
        match starts
            .collect::<Option<Vec<Range<usize>>>>()
            .filter(|spans| !spans.is_empty())
        {
            Some(spans) => edits.extend(
                spans
                    .into_iter()
                    .map(|span| (span.clone(), literal(param, &text[span]))),
            ),
            None => left_out.push(param.name.clone()),
        }
    }
    edits.sort_by_key(|(span, _)| span.start);
    let mut text = text.to_owned();
    edits
        .into_iter()
        .rev()
        .for_each(|(span, new)| text.replace_range(span, &new));
    Rewritten { text, left_out }
}

/// The span of an argument that is one literal and nothing more.
fn literal_span(argument: &[Token]) -> Option<Range<usize>> {
    let first = argument.first()?;
    let [value, next, ..] = &argument[usize::from(matches!(first.text, "-" | "+" | "−"))..]
    else {
        return None;
    };
    let is_literal = value.kind == TokenKind::Number
        || matches!(value.text, "true" | "false")
        || value.text.starts_with('"');
    (is_literal && matches!(next.text, "," | ")")).then(|| first.start..value.end())
}

/// A number keeps a decimal point unless it is a count: the point decides how it steps.
fn literal(param: &Param, old: &str) -> String {
    let is_count = matches!(
        param.kind,
        ParamKind::Number(NumberRange { whole: true, .. })
    ) && !old.contains('.');
    match &param.value {
        ParamValue::Number(number) if is_count && number.fract() == 0.0 && number.abs() < 1e15 => {
            number.to_string()
        }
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

/// Turns the last digit of the number at `offset`. Gives the span to replace, and its new text.
pub fn turn_number(text: &str, offset: usize, steps: i32) -> Option<(Range<usize>, String)> {
    let code = tokens::code(text);
    let is_minus = |at: usize| code[at].text == "-" && (at == 0 || !code[at - 1].ends_value());
    let (at, span) = (0..code.len())
        .filter(|&at| code[at].kind == TokenKind::Number)
        .find_map(|at| {
            let signed = at > 0 && is_minus(at - 1) && code[at - 1].end() == code[at].start;
            let span = code[at - usize::from(signed)].start..code[at].end();
            (span.start..=span.end)
                .contains(&offset)
                .then_some((at, span))
        })?;
    let (digits, exponent) =
        text[span.clone()].split_at(text[span.clone()].find('e').unwrap_or(span.len()));
    let decimals = digits
        .split_once('.')
        .map_or(0, |(_, fraction)| fraction.replace('_', "").len());
    let units = digits
        .replace(['.', '_'], "")
        .parse::<i128>()
        .ok()?
        .checked_add(steps.into())?;
    let mut new = format!("{:01$}", units.unsigned_abs(), decimals.min(60) + 1);
    if digits.contains('.') {
        new.insert(new.len().checked_sub(decimals)?, '.');
    }
    // `--` is reserved, so a minus that follows another needs a space.
    let after_minus = span.start == code[at].start && text[..span.start].ends_with('-');
    let sign = match (units < 0, after_minus) {
        (false, _) => "",
        (true, false) => "-",
        (true, true) => " -",
    };
    Some((span, format!("{sign}{new}{exponent}")))
}
