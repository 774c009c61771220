//! Help on the name at the cursor, and the names that could complete it.

use std::collections::HashSet;
use std::ops::Range;

use crate::noise::palette;
use crate::script::builtins::{self, Function, INPUTS, OptionKey};
use crate::script::syntax::tokens::{self, Token, TokenKind};
use crate::text::is_word_part;

#[derive(Clone, Debug, PartialEq)]
pub struct Help {
    pub signature: String,
    pub text: &'static str,
}

/// Returns help on the name under the cursor, or else on the call that the cursor is in.
pub fn help_at(text: &str, cursor: usize) -> Option<Help> {
    let code = tokens::code(text);
    let before = &code[..code.partition_point(|token| token.start < cursor)];
    let word_index = code.iter().position(|token| {
        token.kind == TokenKind::Word && (token.start..=token.end()).contains(&cursor)
    });
    let word = word_index.map_or("", |index| code[index].text);
    let help = |signature: String, text| Some(Help { signature, text });
    if word_index.is_some_and(|index| expects_key(&code[..index]))
        && let Some(options) = allowed_options(before)
        && let Some(option) = options.iter().find(|option| option.name == word)
    {
        return help(format!("{word}:"), option.help);
    }
    if let Some(function) = builtins::find(word).or_else(|| enclosing_call(before)) {
        let forms = function.forms.join(") (");
        return help(format!("{}({forms})", function.name), function.help);
    }
    help(word.into(), builtins::find_input(word)?.help)
}

/// Returns the part of a name that is before the cursor, and the names that it may become. The
/// result is `None` where no name is expected.
pub fn completions(text: &str, cursor: usize) -> Option<(Range<usize>, Vec<String>)> {
    let start = text[..cursor].trim_end_matches(is_word_part).len();
    let typed = &text[start..cursor];
    // The text is cut here, so that a string that is being typed ends as a lone quote.
    let before = tokens::code(&text[..start]);
    let in_string = before
        .last()
        .is_some_and(|token| token.text == "\"" && token.end() == start);
    let mut names: Vec<&str> = match (in_string, allowed_options(&before)) {
        (true, Some(options)) => {
            let key = before.iter().rev().nth(2)?.text;
            (options.iter().find(|option| option.name == key)?.choices)()
        }
        (true, None) if enclosing_call(&before)?.name == "palette" => palette::names().collect(),
        (true, None) => builtins::color_names().collect(),
        (false, Some(options)) if expects_key(&before) => {
            options.iter().map(|option| option.name).collect()
        }
        _ if typed.is_empty() => return None,
        _ => {
            let mut names = tokens::declared_names(&tokens::code(text), &["let", "const", "fn"]);
            names.extend(INPUTS.iter().map(|input| input.name));
            names.extend(builtins::all().map(|function| function.name));
            names
        }
    };
    let mut seen = HashSet::new();
    names.retain(|name| name.starts_with(typed) && seen.insert(*name));
    // A name that is already complete is offered last.
    names.sort_by_key(|name| *name == typed);
    Some((start..cursor, names.into_iter().map(String::from).collect()))
}

/// Returns the indices of the brackets that are still open at the end of `code`, innermost last.
fn open_brackets(code: &[Token]) -> Vec<usize> {
    let mut open = Vec::new();
    for (index, token) in code.iter().enumerate() {
        match token.text {
            "(" | "[" | "{" => open.push(index),
            ")" | "]" | "}" => _ = open.pop(),
            _ => {}
        }
    }
    open
}

/// Returns the innermost built-in whose arguments are still open at the end of `code`.
fn enclosing_call(code: &[Token]) -> Option<&'static Function> {
    let brackets = open_brackets(code).into_iter().rev();
    let mut calls = brackets.filter(|&index| code[index].text == "(");
    calls.find_map(|index| builtins::find(code[..index].last()?.text))
}

/// If `code` ends inside a map, returns the options of the call around it. A map that stands alone
/// may be for any function.
fn allowed_options(code: &[Token]) -> Option<Vec<&'static OptionKey>> {
    let bracket = open_brackets(code).pop()?;
    if code[bracket].text != "{" || code[..bracket].last()?.text != "#" {
        return None;
    }
    Some(match enclosing_call(code) {
        Some(function) => function.options().collect(),
        None => builtins::all().flat_map(Function::options).collect(),
    })
}

fn expects_key(code: &[Token]) -> bool {
    matches!(code.last().map(|token| token.text), Some("{" | ","))
}
