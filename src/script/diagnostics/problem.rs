//! A message that has no location yet, and the span that gives it one.

use rhai::{Dynamic, EvalAltResult, NativeCallContext, Position};

use crate::scene::Diagnostic;
use crate::script::syntax::{ScriptFile, tokens};
use crate::text::nearest;

/// Makes a [`Problem`] from a message and, optionally, a hint. Both are format strings.
macro_rules! problem {
    ($message:literal $(, $hint:literal)?) => {
        $crate::script::diagnostics::Problem::new(format!($message))$(.hint(format!($hint)))?
    };
}

/// Returns early with a [`problem!`] as the error.
macro_rules! bail {
    ($($text:literal),+) => {
        return Err(problem!($($text),+).into())
    };
}

/// The token that starts at a position in one of a run's files. Rhai records only where things
/// start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    /// This is an index into the run's files, of which the scene is the first.
    pub file: usize,
    pub position: Position,
}

impl Span {
    pub fn new(file: usize, position: Position) -> Self {
        Self { file, position }
    }

    pub fn of_call(context: &NativeCallContext) -> Self {
        Self::new(file_index(context.call_source()), context.call_position())
    }
}

/// Rhai carries a file's index as the name of its source.
pub fn file_index(source: Option<&str>) -> usize {
    source.and_then(|index| index.parse().ok()).unwrap_or(0)
}

/// The text of an error or a warning.
#[derive(Clone, Debug)]
pub struct Problem {
    message: String,
    hint: Option<String>,
    /// The message's `line N` is the line of this span.
    cited: Option<Span>,
    is_about_colors: bool,
}

impl Problem {
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            hint: None,
            cited: None,
            is_about_colors: false,
        }
    }

    /// Takes one of Rhai's own sentences, whose capital would look wrong after a colon.
    pub fn from_rhai(sentence: &str) -> Self {
        let mut chars = sentence.chars();
        let first = chars.next().into_iter().flat_map(char::to_lowercase);
        Self::new(first.chain(chars).collect::<String>())
    }

    /// The hint is the known name that `name` may be a typo for, or else all of them if they are few.
    pub fn unknown<'a>(kind: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let known: Vec<&str> = known.into_iter().collect();
        let problem = Self::new(format!("unknown {kind} `{name}`"));
        match (nearest(name, known.iter().copied()), known.len()) {
            (Some(near), _) => problem.hint(format!("did you mean `{near}`?")),
            (None, 1..=20) => problem.hint(format!("there are: {}", known.join(", "))),
            (None, _) => problem,
        }
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    pub fn mentions(&self, word: &str) -> bool {
        self.message.contains(word)
    }

    /// Adds a hint only if there is none yet.
    pub fn or_hint(mut self, hint: impl Into<String>) -> Self {
        self.hint.get_or_insert(hint.into());
        self
    }

    /// Has the words `line N` in the message name the line of `span`, once the files are at hand.
    pub fn citing(mut self, span: Span) -> Self {
        self.cited = Some(span);
        self
    }

    /// See [`Diagnostic::is_about_colors`].
    pub fn about_colors(mut self) -> Self {
        self.is_about_colors = true;
        self
    }

    /// Wraps the problem so that it can unwind through Rhai.
    pub fn at(self, position: Position) -> Box<EvalAltResult> {
        EvalAltResult::ErrorRuntime(Dynamic::from(self), position).into()
    }

    pub fn into_warning(self, files: &[ScriptFile], span: Span) -> Diagnostic {
        self.into_error(files, span).into_warning()
    }

    pub fn into_error(mut self, files: &[ScriptFile], span: Span) -> Diagnostic {
        if let Some(cited) = self.cited {
            let line = files[cited.file].line_of(cited.position);
            self.message = self.message.replace("line N", &format!("line {line}"));
        }
        let file = &files[span.file];
        self.into_error_at(file, file.offset_of(span.position))
    }

    /// The error covers one token from `offset`, which may lie inside an interpolated string.
    pub fn into_error_at(self, file: &ScriptFile, offset: usize) -> Diagnostic {
        let token = tokens::scan(&file.text()[offset..]).next();
        let end = offset + token.map_or(0, |token| token.end());
        Diagnostic {
            hint: self.hint,
            is_about_colors: self.is_about_colors,
            ..Diagnostic::at(
                file.source(),
                offset..end,
                file.line_at(offset),
                self.message,
            )
        }
    }
}

/// Rhai fills in the position of the call that failed.
impl From<Problem> for Box<EvalAltResult> {
    fn from(problem: Problem) -> Self {
        problem.at(Position::NONE)
    }
}
