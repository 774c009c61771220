//! Warnings that come from a script's text, or from the picture that it ends with.

use super::declarations::{Declarations, Suspect};
use super::fault::Fault;
use super::tokens;
use crate::field::{self, Vector};

/// With their offsets, in order.
pub fn in_text(text: &str, code: &[tokens::Token]) -> Vec<(usize, Fault)> {
    let exclusive_ors = code
        .windows(2)
        .filter(|pair| pair[0].text == "^" && pair[1].text == "=")
        .map(|pair| {
            (
                pair[0].start,
                Fault::new("`^=` is an exclusive or").hint("for a power, write `**=`"),
            )
        });
    let code_end = code.last().map_or(0, tokens::Token::end);
    let open_comment = tokens::scan(&text[code_end..])
        .find(|comment| tokens::is_unclosed(comment.text))
        .map(|comment| (code_end + comment.start, open_comment()));
    let powers = negated_powers(code)
        .filter(|&minus| minus > 0 && code[minus - 1].text == "}")
        .map(|minus| (code[minus].start, negated_power()));
    let mut found: Vec<(usize, Fault)> = exclusive_ors.chain(open_comment).chain(powers).collect();
    found.sort_by_key(|(offset, _)| *offset);
    found
}

fn open_comment() -> Fault {
    Fault::new("this comment is never closed, so it hides the rest of the script").hint(
        "close it with `*/`. Comments nest, so every `/*` inside it, even in `//*/`, needs its own",
    )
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
        .all(|id| !field::dependencies(id).pixel);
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
