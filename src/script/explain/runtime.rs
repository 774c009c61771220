//! Errors from a running script, put in the language's words.

use std::any::type_name;

use rhai::{Engine, EvalAltResult as Error};

use super::habits;
use crate::document::Source;
use crate::field::{Matrix, Vector};
use crate::scene::{Diagnostic, Param};
use crate::script::fault::{Fault, offset_at};
use crate::script::functions;
use crate::script::limits::{MAX_CALL_DEPTH, MAX_ITEMS, MAX_STRING_BYTES};
use crate::script::tokens::{self, Token};
use crate::script::value::Condition;
use crate::text::nearest;

/// `file` is the index of the script that was running; the error may lie in another.
pub fn explain_run(
    engine: &Engine,
    scripts: &[Source],
    mut file: usize,
    mut error: Error,
) -> Diagnostic {
    let (mut position, mut in_function) = (error.position(), false);
    loop {
        let (inner, source) = match error {
            Error::ErrorInFunctionCall(name, source, inner, _) => {
                in_function = !name.starts_with("anon$");
                (inner, source.parse().ok())
            }
            Error::ErrorInModule(_, inner, _) => (inner, None),
            _ => break,
        };
        if !inner.position().is_none() {
            (position, file) = (
                inner.position(),
                source
                    .filter(|&index| index < scripts.len())
                    .unwrap_or(file),
            );
        }
        error = *inner;
    }
    if let Error::ErrorTerminated(value, _) = &error
        && let Some(placed) = value.read_lock::<Diagnostic>()
    {
        return placed.clone();
    }
    let script = &scripts[file];
    let offset = offset_at(script, position);
    let context = Context {
        engine,
        scripts,
        code: tokens::code(&script.text),
        offset,
        in_function,
    };
    context.fault(error).at_offset(script, offset)
}

/// The language's word for a type, which Rhai's errors give by its Rust name.
fn type_word(name: &str) -> &str {
    match name {
        "i64" => "whole number",
        "f64" => "number",
        "bool" => "true or false",
        "()" => "nothing",
        "Fn" => "function",
        _ if name == type_name::<Condition>() => "condition",
        _ if name == type_name::<Vector>() => "field",
        _ if name == type_name::<Matrix>() => "matrix",
        _ if name.contains("ImmutableString") => "string",
        _ if name.to_lowercase().contains("range") => "range",
        _ => name,
    }
}

/// One of Rhai's own sentences, to follow a colon.
pub fn lower_first(text: &str) -> String {
    let mut chars = text.chars();
    chars
        .next()
        .into_iter()
        .flat_map(char::to_lowercase)
        .chain(chars)
        .collect()
}

fn varying_index() -> Fault {
    Fault::new("an index must be a plain whole number, and this one varies by pixel or with time")
        .hint("choose with `switch`, or with an `if` inside a `for` over the items")
}

struct Context<'a> {
    engine: &'a Engine,
    scripts: &'a [Source],
    code: Vec<Token<'a>>,
    offset: usize,
    in_function: bool,
}

impl Context<'_> {
    fn fault(&self, mut error: Error) -> Fault {
        error.clear_position();
        match &error {
            Error::ErrorRuntime(value, _) | Error::ErrorTerminated(value, _) => value
                .read_lock::<Fault>()
                .map_or_else(|| Fault::new(value.to_string()), |fault| fault.clone()),
            Error::ErrorVariableNotFound(name, _) => self.unknown_variable(name),
            Error::ErrorFunctionNotFound(complaint, _) if complaint.ends_with("cannot be sorted") => {
                Fault::new("sorting needs plain numbers, or items of one plain kind")
                    .hint("order values that vary by pixel with `min` and `max`")
            }
            Error::ErrorFunctionNotFound(signature, _) => self.unknown_function(signature),
            Error::ErrorMismatchDataType(needed, found, _)
                if needed == "i64" && type_word(found) == "field" =>
            {
                varying_index()
            }
            Error::ErrorMismatchDataType(needed, found, _)
            | Error::ErrorMismatchOutputType(needed, found, _) => Fault::new(format!(
                "expected: {}; found: {}",
                type_word(needed),
                type_word(found)
            )),
            Error::ErrorIndexingType(signature, _) if signature.ends_with("[field]") => {
                varying_index()
            }

            Error::ErrorIndexingType(signature, _) => {
                let (kind, index) = signature.split_once(" [").unwrap_or((signature, "i64]"));
                let (kind, index) = (type_word(kind), type_word(index.trim_end_matches(']')));
                Fault::new(format!("this {kind} cannot be indexed by a {index}"))
            }
            Error::ErrorAssignmentToConstant(name, _) if Param::built_in(name).is_some() => {
                Fault::new(format!("`{name}` is a parameter, and cannot be assigned"))
                    .hint(format!("write `param(\"{name}\", value);`"))
            }
            Error::ErrorAssignmentToConstant(name, _)
                if self.in_function
                    && tokens::declared(&self.code, &["let"]).contains(&name.as_str()) =>
            {
                Fault::new(format!(
                    "a `fn` can read the top-level `{name}`, but cannot change it"
                ))
                .hint("return the new value")
            }
            Error::ErrorAssignmentToConstant(name, _) => {
                Fault::new(format!("`{name}` cannot be changed"))
                    .hint(format!("make a copy first: `let {name} = {name};`"))
            }
            Error::ErrorNonPureMethodCallOnConstant(..) if self.in_function => {
                Fault::new("a `fn` can read an input, a constant or a top-level variable, but cannot change it")
                    .hint("make a copy inside the `fn`, and return that")
            }
            Error::ErrorNonPureMethodCallOnConstant(..) => {
                Fault::new("an input or a constant cannot be changed")
                    .hint("make a copy first, as in `let p = pos;`")
            }
            Error::ErrorDotExpr(message, _) => self.unknown_property(message),
            Error::ErrorFor(_) => Fault::new("`for` needs a range or an array")
                .hint("write `for i in 0..count { … }`"),
            Error::ErrorStackOverflow(_) => Fault::new(format!(
                "the script passed the limit of {MAX_CALL_DEPTH} nested calls"
            ))
            .hint("does a function call itself without end? For a depth that varies by pixel, write a loop"),
            Error::ErrorDataTooLarge(what, _) if what.contains("string") => Fault::new(format!(
                "a string passed the limit of {MAX_STRING_BYTES} bytes"
            )),
            Error::ErrorDataTooLarge(..) => Fault::new(format!(
                "an array or map passed the limit of {MAX_ITEMS} items"
            )),
            _ => Fault::new(lower_first(&error.to_string())),
        }
    }

    fn unknown_variable(&self, name: &str) -> Fault {
        let variables = tokens::declared(&self.code, &["let", "const", "for"]);
        let near = || {
            // Parameters have no keyword before them, so any earlier word may be the one meant.
            let words = self.code.windows(2).filter(|pair| {
                pair[0].start < self.offset && matches!(pair[1].text, "," | ")" | "|")
            });
            let arguments = words
                .filter(|pair| self.in_function && pair[0].class == tokens::Class::Word)
                .map(|pair| pair[0].text);
            let inputs = functions::INPUTS.iter().map(|input| input.name);
            let known = variables
                .iter()
                .copied()
                .chain(inputs)
                .chain(arguments)
                .filter(|known| *known != name);
            nearest(name, known).map(|near| format!("did you mean `{near}`?"))
        };
        let quoted = format!("\"{name}\"");
        let is_param = self
            .code
            .windows(3)
            .any(|call| call[0].text == "param" && call[2].text == quoted);
        let is_assigned = self
            .code
            .windows(2)
            .any(|pair| pair[0].start == self.offset && pair[1].text == "=");
        let hint = match habits::for_name(name) {
            _ if variables.contains(&name) && self.in_function => Some(format!(
                "a `fn` sees only the top-level `let`s made before it is called: move that one up, or pass `{name}` as an argument"
            )),
            _ if variables.contains(&name) => {
                Some("its `let` comes later, or inside a block that has ended".into())
            }
            Some(advice) => Some(advice.into()),
            None if crate::noise::palette::named(name).is_some() => {
                Some(format!("a palette's name takes quotes: {quoted}"))
            }
            None if is_param => Some(format!(
                "keep the value: `let {name} = param({quoted}, …);`"
            )),
            None if functions::find(name).is_some() => {
                Some(format!("it is a function: write `{name}(…)`"))
            }
            None => near().or_else(|| is_assigned.then(|| format!("write `let {name} = …;`"))),
        };
        Fault::new(format!("unknown variable `{name}`")).maybe_hint(hint)
    }

    fn unknown_function(&self, signature: &str) -> Fault {
        let (path, arguments) = signature.split_once(' ').unwrap_or((signature, "()"));
        let name = path.rsplit("::").next().unwrap_or(path);
        let listed = arguments
            .strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')'))
            .unwrap_or(arguments);
        let kinds: Vec<&str> = listed.split(", ").map(type_word).collect();
        let misfit = Fault::new(format!("`{path}` does not take ({})", kinds.join(", ")));
        let defined: Vec<(&str, &str)> = self
            .scripts
            .iter()
            .flat_map(|script| definitions(&script.text))
            .collect();
        let own = defined
            .iter()
            .filter(|(defined, _)| *defined == name)
            .map(|(_, signature)| signature.to_string());
        let signatures: Vec<String> = own
            .chain(
                functions::find(name)
                    .into_iter()
                    .flat_map(|function| function.signatures()),
            )
            .collect();
        let is_rhai_own = || {
            !self
                .engine
                .collect_fn_metadata(
                    None,
                    |info| (info.metadata.name == name).then_some(()),
                    true,
                )
                .is_empty()
        };
        let advice = habits::for_name(name).map(String::from);
        match name {
            "^" => misfit.hint("for a power, write `**`"),
            "!" => misfit.hint("`!` turns a condition round: `!(x > 0.5)`"),
            _ if !signatures.is_empty() => {
                misfit.hint(format!("write {}", signatures.join(" or ")))
            }
            _ if !name.starts_with(tokens::is_word_part) || is_rhai_own() => misfit,
            _ if advice.is_some() => {
                Fault::new(format!("unknown function `{name}`")).maybe_hint(advice)
            }
            _ if tokens::declared(&self.code, &["let"]).contains(&name) => {
                Fault::new(format!("`{name}` is a variable, not a function")).hint(format!(
                    "sample a field with `{name}.at(p)`, or call a closure with `{name}.call(…)`"
                ))
            }
            _ => Fault::unknown(
                "function",
                name,
                defined
                    .iter()
                    .map(|(name, _)| *name)
                    .chain(functions::all().map(|function| function.name)),
            ),
        }
    }

    /// Rhai quotes the property first and the type second.
    fn unknown_property(&self, message: &str) -> Fault {
        let mut quoted = message.split('\'').skip(1).step_by(2);
        let (Some(name), Some(kind)) = (quoted.next(), quoted.next()) else {
            return Fault::new(lower_first(message));
        };
        let fault = Fault::new(format!("this {} has no `.{name}`", type_word(kind)));
        match functions::find(name) {
            Some(_) => fault.hint(format!("it is a function: write `.{name}(…)`")),
            None => fault.hint(
                "a vector has up to four of x, y, z, w (or r, g, b, a), as in `p.x` or `p.yx`",
            ),
        }
    }
}

/// The name and signature of each `fn` in a script.
fn definitions(text: &str) -> Vec<(&str, &str)> {
    let code = tokens::code(text);
    let heads = code
        .windows(2)
        .enumerate()
        .filter(|(_, pair)| pair[0].text == "fn");
    let close = |at: usize| code[at..].iter().find(|token| token.text == ")");
    heads
        .filter_map(|(at, pair)| Some((pair[1].text, text.get(pair[1].start..close(at)?.end())?)))
        .collect()
}
