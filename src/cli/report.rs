//! A command's output, its failures and their exit codes.

use std::fmt::Display;
use std::io::{self, Write};

use crate::document::OpenError;
use crate::engine::DrawError;
use crate::scene::Diagnostic;
use crate::text::printable;

#[derive(Debug)]
pub enum Failure {
    Script(Diagnostic),
    /// A file cannot be used, or an engine cannot draw.
    Runtime(String),
    Usage(String),
    /// The program ends with this code and prints nothing more.
    Exit(i32),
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
        Self::Runtime(error.to_string())
    }
}

impl Failure {
    pub fn by_signal(signal: i32) -> Self {
        Self::Exit(128 + signal)
    }

    /// Prints what went wrong, and returns the exit code.
    pub fn report(self) -> i32 {
        let (text, code) = match self {
            Self::Script(error) => (error.to_string(), 1),
            Self::Runtime(message) => (with_program_name(&message), 1),
            Self::Usage(message) => (with_program_name(&message), 2),
            Self::Exit(code) => return code,
        };
        eprint(text);
        code
    }
}

pub fn with_program_name(message: &str) -> String {
    format!("fbmtui: {}", printable(message))
}

pub type CommandResult = Result<(), Failure>;

/// Completes a write to standard output. A closed pipe ends the program quietly, with success.
pub fn flush_stdout(result: io::Result<()>) -> CommandResult {
    result
        .and_then(|()| io::stdout().flush())
        .map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::Exit(0),
            _ => Failure::Runtime(format!("cannot write to standard output: {error}")),
        })
}

/// Prints a line. Unlike `println!`, this does not panic if the write fails.
pub fn print(line: impl Display) -> CommandResult {
    flush_stdout(writeln!(io::stdout(), "{line}"))
}

pub fn eprint(line: impl Display) {
    writeln!(io::stderr(), "{line}").ok();
}
