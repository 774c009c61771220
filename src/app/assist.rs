//! What the editor knows about the text at the cursor: help, and names to complete.

use std::ops::Range;

use crate::noise::{Basis, palette};
use crate::scene::functions::{self, Function, INPUTS, OPTIONS};
use crate::scene::tokens::{self, Class, Token};
use crate::ui::editor::Footer;

/// The brackets that are open at `offset`, innermost first, as indices into `code`.
fn open_brackets<'a>(code: &'a [Token], offset: usize) -> impl Iterator<Item = usize> + 'a {
    let mut depth = 0;
    (0..code.partition_point(|token| token.start < offset)).rev().filter(move |&at| match code[at].text {
        ")" | "]" | "}" => {
            depth += 1;
            false
        }
        "(" | "[" | "{" => {
            depth -= 1;
            let is_open = depth < 0;
            depth = depth.max(0);
            is_open
        }
        _ => false,
    })
}

/// The innermost of our functions whose arguments hold `offset`.
fn enclosing_call(code: &[Token], offset: usize) -> Option<&'static Function> {
    open_brackets(code, offset)
        .filter(|&at| code[at].text == "(")
        .find_map(|at| functions::find(code[..at].last()?.text))
}

/// Help on the name under the cursor, or else on the call that the cursor is in.
pub fn help_at(text: &str, offset: usize) -> Option<Footer> {
    let code = tokens::code(text);
    let word = code
        .iter()
        .find(|token| token.class == Class::Word && (token.start..=token.end()).contains(&offset))
        .map(|token| token.text);
    let input = || INPUTS.iter().find(|input| Some(input.name) == word);
    match word.and_then(functions::find).or_else(|| enclosing_call(&code, offset)) {
        Some(function) => {
            let forms: Vec<String> = function.forms.iter().map(|form| format!("({form})")).collect();
            Some(Footer::Help {
                signature: format!("{}{}", function.name, forms.join(" ")),
                help: function.help.into(),
            })
        }
        None => input().map(|input| Footer::Help { signature: input.name.into(), help: input.help.into() }),
    }
}

/// The start of a name before the cursor, and the names that it may become. `None` where no name
/// is expected.
pub fn completions(text: &str, offset: usize) -> Option<(Range<usize>, Vec<String>)> {
    let start = text[..offset].trim_end_matches(tokens::is_word_part).len();
    let typed = &text[start..offset];
    let code = tokens::code(&text[..start]);
    let in_string = code.last().is_some_and(|token| token.text == "\"" && token.end() == start);
    let in_map = open_brackets(&code, start)
        .next()
        .is_some_and(|at| at > 0 && (code[at - 1].text, code[at].text) == ("#", "{"));
    let whole = tokens::code(text);
    let mut names: Vec<&str> = match (in_string, in_map) {
        (true, true) => Basis::NAMED.iter().map(|(name, _)| *name).collect(),
        (true, false) if enclosing_call(&code, start)?.name == "palette" => palette::names().collect(),
        (true, false) => csscolorparser::NAMED_COLORS.keys().map(|name| name.as_str()).collect(),
        (false, true) if code.last().is_some_and(|token| matches!(token.text, "{" | ",")) => {
            OPTIONS.into_iter().chain(["offset", "feedback", "angle", "spin", "advect"]).collect()
        }
        _ if typed.is_empty() => return None,
        _ => (tokens::declared(&whole, &["let", "const", "fn"]).into_iter())
            .chain(INPUTS.iter().map(|input| input.name))
            .chain(functions::all().map(|function| function.name))
            .collect(),
    };
    let mut seen = std::collections::HashSet::new();
    names.retain(|name| name.starts_with(typed) && seen.insert(*name));
    // A name that is already whole comes round last.
    names.sort_by_key(|name| *name == typed);
    Some((start..offset, names.into_iter().map(String::from).collect()))
}
