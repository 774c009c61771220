//! What the editor knows about the text at the cursor: help, and names to complete.

use std::ops::Range;

use crate::noise::palette;
use crate::scene::Highlight;
use crate::script::builtins::{self, Function, INPUTS, OptionKey};
use crate::script::syntax::tokens::{self, KEYWORDS, Token, TokenKind};

#[derive(Clone, Debug, PartialEq)]
pub struct Help {
    pub signature: String,
    pub text: &'static str,
}

/// The brackets that are open at `offset`, innermost first, as indices into `code`.
fn open_brackets<'a>(code: &'a [Token], offset: usize) -> impl Iterator<Item = usize> + 'a {
    let mut depth = 0;
    (0..code.partition_point(|token| token.start < offset))
        .rev()
        .filter(move |&at| match code[at].text {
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
        .find_map(|at| builtins::find(code[..at].last()?.text))
}

/// The options that may stand at `offset`, if it is in a map: those of the call around it, or of
/// any function where the map stands alone.
fn options_at(code: &[Token], offset: usize) -> Option<Vec<&'static OptionKey>> {
    let bracket = open_brackets(code, offset).next()?;
    if code[bracket].text != "{" || code[..bracket].last()?.text != "#" {
        return None;
    }
    Some(match enclosing_call(code, offset) {
        Some(function) => function.options().collect(),
        None => builtins::all().flat_map(Function::options).collect(),
    })
}

/// Help on the name under the cursor, or else on the call that the cursor is in.
pub fn help_at(text: &str, offset: usize) -> Option<Help> {
    let code = tokens::code(text);
    let is_under = |token: &Token| {
        token.kind == TokenKind::Word && (token.start..=token.end()).contains(&offset)
    };
    let at = code.iter().position(is_under);
    let word = at.map(|at| code[at].text);
    let is_key = at.is_some_and(|at| at > 0 && matches!(code[at - 1].text, "{" | ","));
    let options = options_at(&code, offset).unwrap_or_default();
    if is_key && let Some(option) = options.iter().find(|option| Some(option.name) == word) {
        return Some(Help {
            signature: format!("{}:", option.name),
            text: option.help,
        });
    }
    if let Some(function) = word
        .and_then(builtins::find)
        .or_else(|| enclosing_call(&code, offset))
    {
        let forms: Vec<String> = function
            .forms
            .iter()
            .map(|form| format!("({form})"))
            .collect();
        return Some(Help {
            signature: format!("{}{}", function.name, forms.join(" ")),
            text: function.help,
        });
    }
    let input = INPUTS.iter().find(|input| Some(input.name) == word)?;
    Some(Help {
        signature: input.name.into(),
        text: input.help,
    })
}

/// The start of a name before the cursor, and the names that it may become. `None` where no name
/// is expected.
pub fn completions(text: &str, offset: usize) -> Option<(Range<usize>, Vec<String>)> {
    let start = text[..offset].trim_end_matches(tokens::is_word_part).len();
    let typed = &text[start..offset];
    let code = tokens::code(&text[..start]);
    let in_string = code
        .last()
        .is_some_and(|token| token.text == "\"" && token.end() == start);
    let whole = tokens::code(text);
    let mut names: Vec<&str> = match (in_string, options_at(&code, start)) {
        (true, Some(options)) => {
            let key = code.iter().rev().nth(2)?.text;
            (options.iter().find(|option| option.name == key)?.choices)()
        }
        (true, None) if enclosing_call(&code, start)?.name == "palette" => {
            palette::names().collect()
        }
        (true, None) => csscolorparser::NAMED_COLORS
            .keys()
            .map(|name| name.as_str())
            .collect(),
        (false, Some(options))
            if code
                .last()
                .is_some_and(|token| matches!(token.text, "{" | ",")) =>
        {
            options.iter().map(|option| option.name).collect()
        }
        _ if typed.is_empty() => return None,
        _ => (tokens::declared_names(&whole, &["let", "const", "fn"]).into_iter())
            .chain(INPUTS.iter().map(|input| input.name))
            .chain(builtins::all().map(|function| function.name))
            .collect(),
    };
    let mut seen = std::collections::HashSet::new();
    names.retain(|name| name.starts_with(typed) && seen.insert(*name));
    // A name that is already whole comes round last.
    names.sort_by_key(|name| *name == typed);
    Some((start..offset, names.into_iter().map(String::from).collect()))
}

/// The [`Highlighter`](crate::scene::Highlighter) for scripts.
pub fn highlight(text: &str) -> Box<dyn Iterator<Item = (Range<usize>, Highlight)> + '_> {
    Box::new(tokens::scan(text).filter_map(|token| {
        let highlight = match token.kind {
            TokenKind::Comment => Highlight::Comment,
            TokenKind::String => Highlight::String,
            TokenKind::Number => Highlight::Number,
            TokenKind::Word if KEYWORDS.contains(&token.text) => Highlight::Keyword,
            TokenKind::Word if builtins::find(token.text).is_some() => Highlight::Function,
            TokenKind::Word if INPUTS.iter().any(|input| input.name == token.text) => {
                Highlight::Input
            }
            TokenKind::Word | TokenKind::Symbol => return None,
        };
        Some((token.start..token.end(), highlight))
    }))
}
