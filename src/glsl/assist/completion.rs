//! Help on the built-in names, and the names that could complete a word.

use crate::glsl::formulas::builtins;
use crate::glsl::inputs;
use crate::glsl::syntax::scanner::{Kind, scan};
use crate::glsl::syntax::words::KEYWORDS;
use crate::glsl::types::Type;
use crate::scene::assist::{Completions, Help};
use crate::text::is_word_part;

const OUTPUT: &str = "gl_FragColor";

/// Returns the manual's entry for a name.
pub fn describe(name: &str) -> Option<Help> {
    if let Some(input) = inputs::find(name) {
        let signature = format!("{} {name}", input.usual_type());
        return Some(Help::new(vec![signature], input.help));
    }
    if name == OUTPUT {
        let text = "The pixel's colour, which `main` writes. The fourth component is the opacity.";
        return Some(Help::new(vec![format!("vec4 {name}")], text));
    }
    let builtin = builtins::find(name)?;
    let lists = builtin.usage.split('(').skip(1);
    let signatures = lists.map(|list| format!("{name}({}", list.trim_end()));
    Some(Help::new(signatures.collect(), builtin.help))
}

/// The shader's own names come first. The result is `None` after a number.
pub fn completions(text: &str, cursor: usize) -> Option<Completions> {
    let start = text[..cursor].trim_end_matches(is_word_part).len();
    if text[start..cursor].starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let own = scan(text).filter(|it| it.kind == Kind::Word && it.start != start);
    let types = Type::names();
    let mut names: Vec<&str> = own.map(|it| it.text).collect();
    names.extend(builtins::ALL.iter().map(|builtin| builtin.name()));
    names.extend(inputs::ALL.iter().map(|input| input.name));
    names.push(OUTPUT);
    names.extend(types.iter().map(String::as_str));
    names.extend(KEYWORDS.map(|(word, _)| word));
    Some(Completions::new(text, start..cursor, names, false))
}
