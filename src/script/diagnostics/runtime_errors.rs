//! Errors from a running script, reworded in the manual's terms.

use std::any::type_name;
use std::path::Path;

use rhai::{Engine, EvalAltResult as Error};

use super::habits;
use super::problem::{Problem, Span};
use crate::field::{Matrix, Vector};
use crate::noise::palette;
use crate::scene::{Diagnostic, Param};
use crate::script::builtins::{self, Function};
use crate::script::limits::{MAX_CALL_DEPTH, MAX_ITEMS, MAX_STRING_BYTES};
use crate::script::syntax::tokens::{self, Token, TokenKind};
use crate::script::syntax::{ScriptFile, tree};
use crate::script::value::Condition;
use crate::text::{is_word_part, line_around, nearest};

const NO_BITS: &str = "For a hash, write `random(p)`, or work on `uint(x)`, which has bits";

/// `file` is the index of the script that was running. The error may lie in another.
pub fn explain_runtime_error(
    engine: &Engine,
    files: &[ScriptFile],
    mut file: usize,
    mut error: Error,
) -> Diagnostic {
    // Rhai wraps an error once for each call that it leaves. The innermost position is the best.
    let (mut position, mut in_function) = (error.position(), false);
    loop {
        let (inner, source) = match error {
            Error::ErrorInFunctionCall(name, source, inner, _) => {
                in_function = !tree::is_closure_name(&name);
                (inner, source.parse().ok())
            }
            Error::ErrorInModule(_, inner, _) => (inner, None),
            _ => break,
        };
        if !inner.position().is_none() {
            position = inner.position();
            file = source.filter(|&index| index < files.len()).unwrap_or(file);
        }
        error = *inner;
    }
    // The error of an imported file was explained when that file ended.
    if let Error::ErrorTerminated(value, _) = &error
        && let Some(diagnostic) = value.read_lock::<Diagnostic>()
    {
        return diagnostic.clone();
    }
    let (span, file) = (Span::new(file, position), &files[file]);
    let site = ErrorSite {
        engine,
        files,
        file,
        code: file.code(),
        offset: file.offset_of(position),
        in_function,
    };
    error.clear_position();
    let problem = site.explain(&error);
    match site.misspelt_key().filter(|_| problem.mentions("nothing")) {
        Some(hint) => problem.hint(hint),
        None => problem,
    }
    .into_error(files, span)
}

/// Returns the manual's word for a type that Rhai's errors give by its Rust name.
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

/// The surroundings of an error, from which its cause is guessed.
struct ErrorSite<'a> {
    engine: &'a Engine,
    files: &'a [ScriptFile],
    file: &'a ScriptFile,
    code: Vec<Token<'a>>,
    offset: usize,
    in_function: bool,
}

impl ErrorSite<'_> {
    fn explain(&self, error: &Error) -> Problem {
        use Error::*;
        let varying_index = problem!(
            "this index must be a constant whole number, and it varies by pixel or with time",
            "only an array's index may vary, in an expression that changes no other variable"
        );
        match error {
            ErrorRuntime(value, _) | ErrorTerminated(value, _) => {
                match value.read_lock::<Problem>() {
                    Some(problem) => problem.clone(),
                    None => problem!("{value}"),
                }
            }
            ErrorVariableNotFound(name, _) => self.unknown_variable(name),
            ErrorModuleNotFound(name, _) => {
                Problem::unknown("module", name, self.imports().map(|(alias, _)| alias))
                    .or_hint(format!("import it first: `import \"{name}\" as {name};`"))
            }
            ErrorFunctionNotFound(message, _) if message.ends_with("cannot be sorted") => problem!(
                "sorting needs constant numbers, or constant items of one kind",
                "order values that vary by pixel with `min` and `max`"
            ),
            ErrorFunctionNotFound(signature, _) => self.unknown_function(signature),
            ErrorMismatchDataType(needed, found, _)
                if needed == "i64" && type_word(found) == "field" =>
            {
                varying_index
            }
            ErrorMismatchDataType(needed, found, _) if needed == "i64" && found == "f64" => {
                problem!(
                    "this must be a whole number, with no decimal point",
                    "make one with `int(…)`"
                )
            }
            ErrorMismatchDataType(needed, found, _) | ErrorMismatchOutputType(needed, found, _) => {
                let (needed, found) = (type_word(needed), type_word(found));
                problem!("expected: {needed}; found: {found}")
            }
            ErrorIndexingType(signature, _) if signature.ends_with("[field]") => varying_index,
            ErrorIndexingType(signature, _) => {
                let (kind, index) = signature.split_once(" [").unwrap_or((signature, "i64]"));
                // An assignment's signature goes on after the bracket.
                let index = index.split(']').next().unwrap_or_default();
                let (kind, index) = (type_word(kind), type_word(index));
                problem!("this {kind} cannot be indexed by a {index}")
            }
            ErrorAssignmentToConstant(name, _) => self.assigned_constant(name),
            ErrorNonPureMethodCallOnConstant(..) if self.in_function => problem!(
                "a `fn` can read an input, a constant or a top-level variable, but cannot change it",
                "make a copy inside the `fn`, and return that"
            ),
            ErrorNonPureMethodCallOnConstant(..) => problem!(
                "an input or a constant cannot be changed",
                "make a copy first, as in `let p = pos;`"
            ),
            ErrorDotExpr(message, _) => unknown_property(message),
            ErrorFor(_) => problem!(
                "`for` needs a range or an array",
                "write `for i in 0..count {{ … }}`"
            ),
            ErrorStackOverflow(_) => problem!(
                "the script passed the limit of {MAX_CALL_DEPTH} nested calls",
                "does a function call itself without end? For a depth that varies by pixel, write a loop"
            ),
            ErrorDataTooLarge(what, _) if what.contains("string") => {
                problem!("a string passed the limit of {MAX_STRING_BYTES} bytes")
            }
            ErrorDataTooLarge(..) => {
                problem!("an array or map passed the limit of {MAX_ITEMS} items")
            }
            _ => Problem::from_rhai(&error.to_string()),
        }
    }

    /// A map gives nothing for a key that it lacks, so the error comes later, where that is used.
    fn misspelt_key(&self) -> Option<String> {
        let pairs = || self.code.windows(2);
        let keys = Vec::from_iter(
            pairs()
                .filter(|pair| pair[1].text == ":")
                .map(|pair| pair[0].text),
        );
        let line_end = line_around(self.file.text(), self.offset).end;
        let reads = pairs()
            .rev()
            .filter(|pair| pair[0].text == "." && pair[1].start < line_end);
        // A short name is likelier to be a swizzle.
        let names = reads
            .map(|pair| pair[1].text)
            .filter(|name| name.len() > 2)
            .take(20);
        let mut unknown =
            names.filter(|name| !keys.contains(name) && builtins::find(name).is_none());
        unknown.find_map(|name| {
            let near = nearest(name, keys.iter().copied())?;
            Some(format!("no map has `.{name}`: did you mean `.{near}`?"))
        })
    }

    fn has_let(&self, name: &str) -> bool {
        tokens::declared_names(&self.code, &["let"]).contains(&name)
    }

    fn assigned_constant(&self, name: &str) -> Problem {
        if Param::built_in(name).is_some() {
            problem!(
                "`{name}` is a parameter, and cannot be assigned",
                "write `param(\"{name}\", value);`"
            )
        } else if self.in_function && self.has_let(name) {
            problem!(
                "a `fn` can read the top-level `{name}`, but cannot change it",
                "return the new value"
            )
        } else {
            problem!(
                "`{name}` cannot be changed",
                "make a copy first: `let {name} = {name};`"
            )
        }
    }

    fn unknown_variable(&self, name: &str) -> Problem {
        if let Some((alias, name)) = name.split_once("::")
            && let Some((_, module)) = self.imports().find(|(known, _)| *known == alias)
        {
            let known = tokens::declared_names(&module.code(), &["let", "const"]);
            let problem =
                Problem::unknown(&format!("`{alias}` variable"), name, known.iter().copied());
            return match known.contains(&name) {
                true => problem.hint("write `export` before its `let` or `const`"),
                false => problem,
            };
        }
        let problem = problem!("unknown variable `{name}`");
        let variables = tokens::declared_names(&self.code, &["let", "const", "for"]);
        let quoted = format!("\"{name}\"");
        let is_param = |call: &[Token]| call[0].text == "param" && call[2].text == quoted;
        let is_assignment = |pair: &[Token]| pair[0].start == self.offset && pair[1].text == "=";
        let hint = if variables.contains(&name) && self.in_function {
            format!(
                "a `fn` sees only the top-level `let`s made before it is called: move that one up, or pass `{name}` as an argument"
            )
        } else if variables.contains(&name) {
            "its `let` comes later, or inside a block that has ended".into()
        } else if let Some(hint) = self.hint_for_habit(name) {
            hint
        } else if palette::named(name).is_some() {
            format!("a palette's name takes quotes: {quoted}")
        } else if self.code.windows(3).any(is_param) {
            format!("keep the value: `let {name} = param({quoted}, …);`")
        } else if builtins::find(name).is_some() {
            format!("it is a function: write `{name}(…)`")
        } else if let Some(near) = self.nearest_variable(name, variables) {
            format!("did you mean `{near}`?")
        } else if self.code.windows(2).any(is_assignment) {
            format!("write `let {name} = …;`")
        } else {
            return problem;
        };
        problem.hint(hint)
    }

    fn nearest_variable<'a>(&'a self, name: &str, mut known: Vec<&'a str>) -> Option<&'a str> {
        known.extend(builtins::INPUTS.iter().map(|input| input.name));
        // A function's parameters have no keyword before them, so any earlier word in a list counts.
        for pair in self.code.windows(2) {
            let is_listed =
                pair[0].kind == TokenKind::Word && matches!(pair[1].text, "," | ")" | "|");
            if self.in_function && is_listed && pair[0].start < self.offset {
                known.push(pair[0].text);
            }
        }
        nearest(name, known.into_iter().filter(|known| *known != name))
    }

    /// Rhai writes the `signature` as `module::name (type, type)`.
    fn unknown_function(&self, signature: &str) -> Problem {
        let (path, types) = signature.split_once(' ').unwrap_or((signature, "()"));
        let name = path.rsplit("::").next().unwrap_or(path);
        let types = types.strip_prefix('(').unwrap_or(types);
        let types = types.strip_suffix(')').unwrap_or(types).split(", ");
        let types = Vec::from_iter(types.map(type_word)).join(", ");
        if tree::is_closure_name(name) {
            return problem!(
                "this closure cannot be called here",
                "does it have the right number of parameters? A closure from an imported file works only inside that file"
            );
        }
        let wrong_arguments = problem!("`{path}` does not take ({types})");

        let defined: Vec<(&str, &str)> = self.files.iter().flat_map(function_signatures).collect();
        let overloads = defined.iter().filter(|(defined, _)| *defined == name);
        let mut signatures: Vec<String> = overloads.map(|(_, text)| text.to_string()).collect();
        signatures.extend(builtins::find(name).map_or(Vec::new(), Function::signatures));
        if let Some(problem) = self.misplaced_function(path, name) {
            problem
        } else if name == "^" {
            wrong_arguments.hint(format!("for a power, write `**`. {NO_BITS}"))
        } else if matches!(name, "<<" | ">>") {
            wrong_arguments.hint(format!(
                "write `a * 2 ** n` for `a << n`, and `floor(a / 2 ** n)` for `a >> n`. {NO_BITS}"
            ))
        } else if name == "!" {
            wrong_arguments.hint("`!` negates a condition: `!(x > 0.5)`")
        } else if !signatures.is_empty() {
            wrong_arguments.hint(format!("write {}", signatures.join(" or ")))
        } else if let Some(hint) = self.hint_for_habit(name) {
            problem!("unknown function `{name}`", "{hint}")
        } else if !name.starts_with(is_word_part)
            || self.rhai_functions().iter().any(|known| known == name)
        {
            wrong_arguments
        } else if self.has_let(name) {
            problem!(
                "`{name}` is a variable, not a function",
                "sample a field with `{name}.at(p)`, or call a closure with `{name}.call(…)`"
            )
        } else {
            let own = defined.iter().map(|(name, _)| *name);
            let built_in = builtins::all().map(|function| function.name);
            let of_rhai = self.rhai_functions();
            let problem = Problem::unknown("function", name, own.chain(built_in));
            // Rhai's own functions are many, and less likely to be meant.
            match nearest(name, of_rhai.iter().map(String::as_str)) {
                Some(near) => problem.or_hint(format!("did you mean `{near}`?")),
                None => problem,
            }
        }
    }

    /// Explains a call that names the wrong module for its function, or none.
    fn misplaced_function(&self, path: &str, name: &str) -> Option<Problem> {
        let has_it = |file| function_names(file).contains(&name);
        let Some((alias, _)) = path.split_once("::") else {
            let (alias, _) = self.imports().find(|(_, file)| has_it(file))?;
            let is_known = has_it(self.file) || builtins::find(name).is_some();
            return (!is_known)
                .then(|| problem!("`{name}` is in a module", "write `{alias}::{name}(…)`"));
        };
        let (_, module) = self.imports().find(|(known, _)| *known == alias)?;
        let problem =
            Problem::unknown(&format!("`{alias}` function"), name, function_names(module));
        match builtins::find(name) {
            _ if has_it(module) => None,
            Some(_) => Some(problem.hint(format!("it is a built-in: write just `{name}(…)`"))),
            None => Some(problem),
        }
    }

    /// Returns the name and the file of each module that this file imports by a plain string.
    fn imports(&self) -> impl Iterator<Item = (&str, &ScriptFile)> {
        let statements = self
            .code
            .windows(4)
            .filter(|words| words[0].text == "import");
        statements.filter_map(|words| {
            let stem = Path::new(words[1].text.trim_matches('"')).file_stem();
            let is_it =
                |file: &&ScriptFile| file.source().origin.path().and_then(Path::file_stem) == stem;
            Some((words[3].text, self.files.iter().rfind(is_it)?))
        })
    }

    fn hint_for_habit(&self, name: &str) -> Option<String> {
        habits::respelt_name(self.engine, self.file, self.offset)
            .or_else(|| habits::hint_for_name(name).map(String::from))
    }

    /// The names are sorted, so that a tie between two suggestions always ends the same way.
    fn rhai_functions(&self) -> Vec<String> {
        let name = |info: rhai::FuncInfo| Some(info.metadata.name.to_string());
        let mut names = self.engine.collect_fn_metadata(None, name, true);
        names.retain(|name| name.chars().all(is_word_part));
        names.sort();
        names.dedup();
        names
    }
}

/// Rhai's `message` quotes the property first and the type second.
fn unknown_property(message: &str) -> Problem {
    let mut quoted = message.split('\'').skip(1).step_by(2);
    let (Some(name), Some(kind)) = (quoted.next(), quoted.next().map(type_word)) else {
        return Problem::from_rhai(message);
    };
    let functions = builtins::all().map(|function| function.name);
    // A short name is likelier to be a swizzle.
    let near = nearest(name, functions).filter(|near| *near == name || name.len() > 4);
    problem!("this {kind} has no `.{name}`").hint(match near {
        _ if kind == "condition" => {
            "take the components before you compare them, as in `p.x > 0`".into()
        }
        _ if (name, kind) == ("length", "array") => "write `.len()`".into(),
        Some(near) if near == name => format!("it is a function: write `.{name}(…)`"),
        Some(near) => format!("did you mean the function `.{near}(…)`?"),
        None => {
            "a vector has up to four of x, y, z, w (or r, g, b, a), as in `p.x` or `p.yx`".into()
        }
    })
}

fn function_names(file: &ScriptFile) -> Vec<&str> {
    tokens::declared_names(&file.code(), &["fn"])
}

/// Returns the name and the signature of each `fn` in a file.
fn function_signatures(file: &ScriptFile) -> Vec<(&str, &str)> {
    let (text, mut signatures) = (file.text(), Vec::new());
    for head in file.code().split(|token| token.text == "fn").skip(1) {
        if let Some(close) = head.iter().find(|token| token.text == ")") {
            signatures.push((head[0].text, &text[head[0].start..close.end()]));
        }
    }
    signatures
}
