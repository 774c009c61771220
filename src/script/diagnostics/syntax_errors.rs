//! Errors for text that does not parse. Rhai often stops some way after the real mistake, so the
//! tokens are searched for a likelier cause.

use rhai::{Engine, LexError, ParseError, ParseErrorType};

use super::habits::{OVERLOAD_HINT, explain_habit};
use super::problem::Problem;
use crate::scene::Diagnostic;
use crate::script::limits::MAX_NESTING;
use crate::script::syntax::ScriptFile;
use crate::script::syntax::tokens::{Token, TokenKind};
use crate::text::{is_word_part, line_around};

pub fn explain_syntax_error(engine: &Engine, file: &ScriptFile, error: &ParseError) -> Diagnostic {
    let (offset, problem) = find_cause(
        engine,
        file,
        error.err_type(),
        file.offset_of(error.position()),
    );
    problem.into_error_at(file, offset)
}

/// Rhai stopped at `offset`. The result has the offset to point at.
fn find_cause(
    engine: &Engine,
    file: &ScriptFile,
    error: &ParseErrorType,
    offset: usize,
) -> (usize, Problem) {
    // The text has no mistake to search for if it has passed a limit.
    if let ParseErrorType::ExprTooDeep | ParseErrorType::BadInput(LexError::Runtime(_)) = error {
        return (offset, reword(error));
    }
    if file.text()[offset..].starts_with("curry(") {
        let problem = problem!(
            "a scene cannot `curry` a function",
            "write a closure, as in `|v| f(3, v)`"
        );
        return (offset, problem);
    }
    let (text, code) = (file.text(), file.code());
    let count_before = |offset: usize| code.partition_point(|token| token.start < offset);
    let line = line_around(text, offset);
    let on_line = &code[count_before(line.start)..count_before(line.end)];
    if let Some(cause) = stray_character(on_line)
        .or_else(|| endless_range(&code, offset))
        .or_else(|| explain_habit(engine, file, offset))
    {
        return cause;
    }
    let previous_end = code[..count_before(offset)].last().map(Token::end);
    if let ParseErrorType::MissingToken(missing, _) = error {
        if missing == ";" && text[offset..].starts_with([')', ']', '}']) {
            let bracket = &text[offset..=offset];
            return (offset, problem!("this `{bracket}` closes nothing"));
        }
        if missing == ";"
            && let Some(end) = previous_end.filter(|&end| end < line.start)
        {
            let problem = problem!(
                "a `;` is missing after this statement",
                "every statement but the last ends with `;`"
            );
            return (end, problem);
        }
        if let Some(Token { start, text, .. }) = unclosed_bracket(&code)
            && start < offset
        {
            return (start, problem!("this `{text}` is never closed"));
        }
    }
    let is_at_end = code.last().is_none_or(|last| offset >= last.end());
    (
        previous_end.filter(|_| is_at_end).unwrap_or(offset),
        reword(error),
    )
}

fn reword(error: &ParseErrorType) -> Problem {
    use ParseErrorType::*;
    match error {
        ExprTooDeep => problem!(
            "the script passed the limit of {MAX_NESTING} levels of nesting",
            "name some of its parts with `let`"
        ),
        UnexpectedEOF => problem!("the script ends in the middle of a statement"),
        BadInput(LexError::UnterminatedString) => problem!("this string is never closed"),
        BadInput(LexError::MalformedChar(_)) => {
            problem!("a string takes double quotes", "write \"text\"")
        }
        BadInput(LexError::StringTooLong(bytes)) => {
            problem!("a string passed the limit of {bytes} bytes")
        }
        LiteralTooLarge(_, items) => problem!("an array or map passed the limit of {items} items"),
        Reserved(word) if word.starts_with(is_word_part) => problem!(
            "`{word}` is reserved, and cannot be used in a scene",
            "if it is a name of yours, write another, such as `{word}_`"
        ),
        Reserved(word) => problem!("`{word}` is reserved, and cannot be used in a scene"),
        FnDuplicatedDefinition(name, _) => problem!(
            "there is already a `fn {name}` with this many parameters",
            "{OVERLOAD_HINT}"
        ),
        MismatchedType(needed, found) => problem!("expected {needed}, not {found}"),
        other => Problem::from_rhai(&other.to_string()),
    }
}

/// In `for i in 0.. { … }`, Rhai takes the body for the range's end and fails further on.
fn endless_range(code: &[Token], error: usize) -> Option<(usize, Problem)> {
    let mut pairs = code.windows(2).filter(|pair| pair[0].start < error);
    let dots = pairs.rfind(|pair| pair[0].text.ends_with("..") && pair[1].text == "{")?[0];
    let problem = problem!(
        "this range has no end",
        "give it one, as in `0..100`, or write `loop`"
    );
    Some((dots.start, problem))
}

/// Names a character that was probably pasted from a web page or a word processor.
fn stray_character(line: &[Token]) -> Option<(usize, Problem)> {
    let is_stray = |c: char| !c.is_ascii() || c.is_control();
    let mut symbols = line.iter().filter(|token| token.kind == TokenKind::Symbol);
    let token = symbols.find(|token| token.text.starts_with(is_stray))?;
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
    let code_point = u32::from(stray);
    let problem = problem!("{name} (U+{code_point:04X}) cannot stand in code", "{hint}");
    Some((token.start, problem))
}

/// Returns the innermost bracket that nothing closes.
fn unclosed_bracket<'a>(code: &[Token<'a>]) -> Option<Token<'a>> {
    let mut open: Vec<Token> = Vec::new();
    for &token in code {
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
