//! Help on the name at the cursor, and the names that could complete it.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::glsl::formulas::builtins::{self, Builtin};
use crate::glsl::inputs;
use crate::glsl::syntax::scanner::{Kind, Lexeme, scan};
use crate::glsl::syntax::words::KEYWORDS;
use crate::glsl::types::Type;
use crate::text::is_word_part;

/// Returns the usage and the description of the name under the cursor, or else of the call that
/// the cursor is in.
pub fn help_at(text: &str, cursor: usize) -> Option<(String, &'static str)> {
    let code: Vec<Lexeme> = scan(text)
        .filter(Lexeme::is_code)
        .take_while(|it| it.start <= cursor)
        .collect();
    let at_cursor = code
        .iter()
        .rfind(|it| it.kind == Kind::Word && it.end() >= cursor);
    let word = at_cursor.map_or("", |word| word.text);
    if let Some(input) = inputs::find(word) {
        return Some((format!("{} {word}", input.usual_type()), input.help));
    }
    let before = &code[..code.partition_point(|it| it.start < cursor)];
    let builtin = builtins::find(word).or_else(|| enclosing_call(before))?;
    Some((builtin.usage.into(), builtin.help))
}

/// Returns the innermost built-in whose arguments are still open at the end of `code`.
fn enclosing_call(code: &[Lexeme]) -> Option<&'static Builtin> {
    let mut open = Vec::new();
    for pair in code.windows(2) {
        match pair[1].text {
            "(" => open.push(pair[0].text),
            ")" => _ = open.pop(),
            ";" | "{" | "}" => open.clear(),
            _ => {}
        }
    }
    open.into_iter().rev().find_map(builtins::find)
}

/// Returns the part of a name that is before the cursor, and the names that it may become. The
/// shader's own come first.
pub fn completions(text: &str, cursor: usize) -> Option<(Range<usize>, Vec<String>)> {
    let start = text[..cursor].trim_end_matches(is_word_part).len();
    let typed = Some(&text[start..cursor])
        .filter(|typed| typed.starts_with(|c: char| !c.is_ascii_digit()))?;
    let own = scan(text).filter(|it| it.kind == Kind::Word && it.start != start);
    let types = Type::names();
    let mut names: Vec<&str> = own.map(|it| it.text).collect();
    names.extend(builtins::ALL.iter().map(|builtin| builtin.name()));
    names.extend(
        inputs::ALL
            .iter()
            .map(|input| input.name)
            .chain(["gl_FragColor"]),
    );
    names.extend(
        types
            .iter()
            .map(String::as_str)
            .chain(KEYWORDS.map(|(word, _)| word)),
    );
    let mut seen = FxHashSet::default();
    names.retain(|name| name.starts_with(typed) && seen.insert(*name));
    // A name that is already complete is offered last.
    names.sort_by_key(|name| *name == typed);
    Some((start..cursor, names.into_iter().map(String::from).collect()))
}
