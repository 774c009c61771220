//! Warnings that come from a script's text, or from the picture that it ends with.

use super::declarations::{Declarations, Suspect};
use super::fault::Fault;
use super::tokens::{self, Class};
use crate::field::{self, Vector};

/// With their offsets, in order.
pub fn in_text(text: &str) -> Vec<(usize, Fault)> {
    let all: Vec<tokens::Token> = tokens::scan(text).collect();
    let exclusive_ors = all
        .windows(2)
        .filter(|pair| pair[0].text == "^" && pair[1].text == "=")
        .map(|pair| {
            (
                pair[0].start,
                Fault::new("`^=` is an exclusive or").hint("for a power, write `**=`"),
            )
        });
    let open_comment = all.last().filter(|last| last.class == Class::Comment && tokens::is_unclosed(last.text)).map(|comment| {
        let fault = Fault::new("this comment is never closed, so it hides the rest of the script");
        (comment.start, fault.hint("close it with `*/`. Comments nest, so every `/*` inside it, even in `//*/`, needs its own"))
    });
    let code = tokens::code(text);
    let powers = negated_powers(&code)
        .filter(|&minus| minus > 0 && code[minus - 1].text == "}")
        .map(|minus| (code[minus].start, negated_power()));
    let mut found: Vec<(usize, Fault)> = exclusive_ors.chain(open_comment).chain(powers).collect();
    found.sort_by_key(|(offset, _)| *offset);
    found
}

pub fn negated_power() -> Fault {
    Fault::new("a minus before `**` can be read in two ways")
        .hint("write `-(a ** b)` or `(-a) ** b`")
}

/// Rhai reads `-x ** 2` as `(-x) ** 2`, which nobody who writes a bell curve means. Gives the index
/// of each such minus, with those after a `}`, which may also subtract.
pub fn negated_powers<'a>(code: &'a [tokens::Token]) -> impl Iterator<Item = usize> + 'a {
    (0..code.len())
        .filter(|&at| code[at].text == "**")
        .filter_map(|power| {
            let (mut start, mut depth) = (power, 0);
            while let Some(token) = code[..start].last() {
                match token.text {
                    ")" | "]" => depth += 1,
                    "(" | "[" if depth > 0 => depth -= 1,
                    text if depth > 0 || text == "." || text == "::" || token.ends_value() => {}
                    _ => break,
                }
                start -= 1;
            }
            let [before @ .., minus] = &code[..start] else {
                return None;
            };
            (minus.text == "-" && before.last().is_none_or(|token| !token.ends_value()))
                .then_some(before.len())
        })
}

pub fn turned_color() -> Fault {
    Fault::new("`rotate` turns a colour's red and green, and not its picture")
        .hint("write `.spin(angle)`")
}

pub fn in_picture(picture: Vector, state: &mut Declarations) {
    let is_flat = picture
        .iter()
        .filter_map(|part| part.as_field())
        .all(|id| !field::varies(id).place);
    for (spot, suspect) in std::mem::take(&mut state.suspects) {
        match suspect {
            Suspect::NoiseAtPoint(name, number) if is_flat && state.plots.is_empty() => {
                let fault = Fault::new(format!(
                    "this is `{name}` at the one position {number}, so the picture is flat"
                ));
                state.warn(
                    spot,
                    fault.hint(format!(
                        "write `{name}().scale({number})`, or `{name}(pos * {number})`"
                    )),
                );
            }
            Suspect::Turned(turned) if turned == picture => state.warn(spot, turned_color()),
            _ => {}
        }
    }
}

pub fn dropped_receiver(function: &str) -> Fault {
    Fault::new(format!("the script's `{function}` has no parameter for what stands before the dot, so that is dropped"))
        .hint("`a.f(b)` is `f(a, b)`: give the function one more parameter")
}
