//! Text that does not parse, or parses as something other than it looks.

use rhai::{LexError, ParseError, ParseErrorType};

use super::habits;
use super::runtime::lower_first;
use crate::document::Source;
use crate::scene::Diagnostic;
use crate::script::doubts;
use crate::script::fault::{Fault, offset_at};
use crate::script::limits::MAX_NESTING;
use crate::script::tokens::{self, Class, Token};

/// Lets a `#!` line pass, and the spaces and signs that web pages put in code. Each character
/// stays one character, so places stay true.
pub fn forgive_pasting(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut copied = 0;
    for token in tokens::scan(text) {
        let (len, replacement) = match (token.class, token.text) {
            (Class::Comment, comment) if comment.starts_with("#!") => (2, "//"),
            (Class::Symbol, "−") => (token.text.len(), "-"),
            (Class::Symbol, symbol) if symbol.trim().is_empty() => (symbol.len(), " "),
            _ => continue,
        };
        plain += &text[copied..token.start];
        plain += replacement;
        copied = token.start + len;
    }
    plain + &text[copied..]
}

pub fn explain_parse(script: &Source, error: &ParseError) -> Diagnostic {
    let text = &script.text;
    let code = tokens::code(text);
    let offset = offset_at(script, error.position());
    let std::ops::Range {
        start: line_start,
        end: line_end,
    } = crate::text::line_around(text, offset);
    let line = &code[code.partition_point(|token| token.start < line_start)
        ..code.partition_point(|token| token.start < line_end)];
    let previous = code.iter().take_while(|token| token.start < offset).last();
    let at_end = code.last().is_none_or(|last| offset >= last.end());

    let habit = stray_character(line)
        .or_else(|| endless_range(&code, offset))
        .or_else(|| habits::in_line(line, offset));
    let open = unclosed(&code).filter(|open| open.start < offset);

    let (offset, fault) = match (error.err_type(), habit, previous, open) {
        (ParseErrorType::ExprTooDeep, ..) => {
            let fault = Fault::new(format!(
                "the script passed the limit of {MAX_NESTING} levels of nesting"
            ));
            (offset, fault.hint("name some of its parts with `let`"))
        }
        (_, Some(habit), ..) => habit,
        (ParseErrorType::MissingToken(missing, _), ..)
            if missing == ";" && text[offset..].starts_with([')', ']', '}']) =>
        {
            (
                offset,
                Fault::new(format!("this `{}` closes nothing", &text[offset..=offset])),
            )
        }
        (ParseErrorType::MissingToken(missing, _), _, Some(previous), _)
            if missing == ";" && previous.end() < line_start =>
        {
            (
                previous.end(),
                Fault::new("a `;` is missing after this statement")
                    .hint("every statement but the last ends with `;`"),
            )
        }
        (ParseErrorType::MissingToken(..), .., Some(open)) => (
            open.start,
            Fault::new(format!("this `{}` is never closed", open.text)),
        ),
        (kind, _, Some(previous), _) if at_end => (previous.end(), reword(kind)),
        (kind, ..) => (offset, reword(kind)),
    };
    fault.at_offset(script, offset)
}

fn reword(kind: &ParseErrorType) -> Fault {
    match kind {
        ParseErrorType::UnexpectedEOF => Fault::new("the script ends in the middle of a statement"),
        ParseErrorType::BadInput(LexError::UnterminatedString) => {
            Fault::new("this string is never closed")
        }
        ParseErrorType::BadInput(LexError::MalformedChar(_)) => {
            Fault::new("a string takes double quotes").hint("write \"text\"")
        }
        ParseErrorType::BadInput(LexError::StringTooLong(bytes)) => {
            Fault::new(format!("a string passed the limit of {bytes} bytes"))
        }
        ParseErrorType::LiteralTooLarge(_, items) => {
            Fault::new(format!("an array or map passed the limit of {items} items"))
        }
        ParseErrorType::Reserved(word) => Fault::new(format!(
            "`{word}` is reserved, and cannot be used in a scene"
        )),
        ParseErrorType::MismatchedType(needed, found) => {
            Fault::new(format!("expected {needed}, not {found}"))
        }
        other => Fault::new(lower_first(&other.to_string())),
    }
}

/// Rhai takes the loop's body for the range's end, and complains of something further on.
fn endless_range(code: &[Token], error: usize) -> Option<(usize, Fault)> {
    let pair = code.windows(2).rfind(|pair| {
        pair[0].start < error && pair[0].text.ends_with("..") && pair[1].text == "{"
    })?;
    Some((
        pair[0].start,
        Fault::new("this range has no end").hint("give it one, as in `0..100`, or write `loop`"),
    ))
}

fn stray_character(line: &[Token]) -> Option<(usize, Fault)> {
    let is_stray = |c: char| !c.is_ascii() || c.is_control();
    let token = line
        .iter()
        .find(|token| token.class == Class::Symbol && token.text.starts_with(is_stray))?;
    let stray = token.text.chars().next()?;
    let (name, hint) = match stray {
        '“' | '”' | '„' | '‘' | '’' | '«' | '»' => (
            format!("the curly quote `{stray}`"),
            "write a straight quote: \"",
        ),
        '–' | '—' | '‐' | '‑' => (format!("the dash `{stray}`"), "write a minus: -"),
        '×' | '·' | '⋅' => (format!("the sign `{stray}`"), "write `*`"),
        'π' => ("`π`".into(), "write `PI`"),
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}' => {
            ("an invisible, zero-width character".into(), "delete it")
        }
        _ if stray.is_control() => ("a control character".into(), "delete it"),
        _ => (
            format!("`{stray}`"),
            "outside strings and comments, a script is plain ASCII",
        ),
    };
    Some((
        token.start,
        Fault::new(format!(
            "{name} (U+{:04X}) cannot stand in code",
            u32::from(stray)
        ))
        .hint(hint),
    ))
}

/// The innermost bracket that nothing closes.
fn unclosed<'a>(code: &'a [Token]) -> Option<&'a Token<'a>> {
    let mut open: Vec<&Token> = Vec::new();
    for token in code {
        match (open.last().map(|last| last.text), token.text) {
            (_, "(" | "[" | "{") => open.push(token),
            (Some("("), ")") | (Some("["), "]") | (Some("{"), "}") => _ = open.pop(),
            (_, ")" | "]" | "}") => return None,
            (Some("(" | "["), ";") => break,
            _ => {}
        }
    }
    open.pop()
}

pub fn refuse_negated_power(script: &Source, code: &[Token]) -> Result<(), Diagnostic> {
    let certain =
        doubts::negated_powers(code).find(|&minus| minus == 0 || code[minus - 1].text != "}");
    certain.map_or(Ok(()), |minus| {
        Err(doubts::negated_power().at_offset(script, code[minus].start))
    })
}
