//! Help on the built-in names, and the names that could complete a word.

use crate::noise::palette;
use crate::scene::assist::{Completions, Help};
use crate::script::builtins::{self, Function, INPUTS, OptionKey};
use crate::script::syntax::tokens::{self, Token};
use crate::text::is_word_part;

/// The strings in these calls are names that the user chooses.
const TAKE_ANY_NAME: [&str; 5] = ["param", "plot", "buffer", "store", "image"];

/// Returns the manual's entry for a name that follows the text `before`.
pub fn describe(before: &str, name: &str) -> Option<Help> {
    let before = tokens::code(before);
    if expects_key(&before)
        && let Some(options) = allowed_options(&before)
    {
        let option = options.iter().find(|option| option.name == name)?;
        return Some(Help::new(vec![format!("{name}:")], option.help));
    }
    let Some(function) = builtins::find(name) else {
        return Some(Help::new(
            vec![name.into()],
            builtins::find_input(name)?.help,
        ));
    };
    Some(Help {
        options: function.options().map(|it| (it.name, it.help)).collect(),
        example: Some(function.example),
        ..Help::new(function.signatures(), function.help)
    })
}

/// The result is `None` where no name is expected.
pub fn completions(text: &str, cursor: usize) -> Option<Completions> {
    let start = text[..cursor].trim_end_matches(is_word_part).len();
    // The text is cut here, so that a string that is being typed ends as a lone quote.
    let before = tokens::code(&text[..start]);
    let in_string = before
        .last()
        .is_some_and(|token| token.text == "\"" && token.end() == start);
    let names = match (in_string, allowed_options(&before)) {
        (true, Some(options)) => {
            let key = before.iter().rev().nth(2)?.text;
            (options.iter().find(|option| option.name == key)?.choices)()
        }
        (true, None) => {
            let is_in_list = before[open_brackets(&before).pop()?].text == "[";
            match enclosing_call(&before)?.name {
                "palette" if !is_in_list => palette::names().collect(),
                name if TAKE_ANY_NAME.contains(&name) => return None,
                _ => builtins::color_names().collect(),
            }
        }
        (false, Some(options)) if expects_key(&before) => {
            options.iter().map(|option| option.name).collect()
        }
        _ => {
            let mut names = tokens::declared_names(&tokens::code(text), &["let", "const", "fn"]);
            names.extend(INPUTS.iter().map(|input| input.name));
            names.extend(builtins::all().map(|function| function.name));
            return Some(Completions::new(text, start..cursor, names, false));
        }
    };
    Some(Completions::new(text, start..cursor, names, true))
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
