//! What a command says, and the code that it ends with.

use std::fmt::Display;
use std::io::{self, Write};

use crate::document::OpenError;
use crate::engine::DrawError;
use crate::scene::Diagnostic;
use crate::text::printable;

#[derive(Debug)]
pub enum Failure {
    Script(Diagnostic),
    /// A bad file, or an engine that cannot draw.
    Work(String),
    Usage(String),
    /// Nothing is left to say; this is the exit code.
    Quiet(i32),
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Self::Script(error)
    }
}

impl From<OpenError> for Failure {
    fn from(error: OpenError) -> Self {
        Self::Script(error.into())
    }
}

impl From<DrawError> for Failure {
    fn from(error: DrawError) -> Self {
        Self::Work(error.to_string())
    }
}

impl Failure {
    pub fn by_signal(signal: i32) -> Self {
        Self::Quiet(128 + signal)
    }

    /// Says what went wrong, and returns the exit code.
    pub fn report(self) -> i32 {
        let (text, code) = match self {
            Self::Script(error) => (error.to_string(), 1),
            Self::Work(message) => (signed(&message), 1),
            Self::Usage(message) => (signed(&message), 2),
            Self::Quiet(code) => return code,
        };
        warn(text);
        code
    }
}

/// One line that says which program it is from.
pub fn signed(message: &str) -> String {
    format!("fbmtui: {}", printable(message))
}

pub type Done = Result<(), Failure>;

/// A reader that has gone away is no error.
pub fn written(result: io::Result<()>) -> Done {
    result
        .and_then(|()| io::stdout().flush())
        .map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::Quiet(0),
            _ => Failure::Work(format!("cannot write to standard output: {error}")),
        })
}

pub fn say(line: impl Display) -> Done {
    written(writeln!(io::stdout(), "{line}"))
}

pub fn warn(line: impl Display) {
    writeln!(io::stderr(), "{line}").ok();
}
