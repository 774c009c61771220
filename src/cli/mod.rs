//! The command line: arguments, a file for each command, and exit codes.

mod args;
mod bench;
mod check;
mod doctor;
mod live;
mod manual;
mod new;
mod parse;
mod render;
mod shader;

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use args::{Cli, Command, Set};
use clap::{CommandFactory, Parser};

use crate::document::{Document, Origin, bundled};
use crate::engine::{Choice, Engine, GpuError};
use crate::script::{self, Diagnostic, Scene, Settings};
use crate::system::{Cancel, Capture, signals};
use crate::words::printable;

#[derive(Debug)]
enum Failure {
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

impl From<crate::document::OpenError> for Failure {
    fn from(error: crate::document::OpenError) -> Self {
        Self::Script(error.into())
    }
}

impl From<GpuError> for Failure {
    fn from(error: GpuError) -> Self {
        Self::Work(error.to_string())
    }
}

impl Failure {
    fn by_signal(signal: i32) -> Self {
        Self::Quiet(128 + signal)
    }

    /// Says what went wrong, and returns the exit code.
    fn report(self) -> i32 {
        let one_line = |message: &str| format!("fbmtui: {}", printable(message));
        let (text, code) = match self {
            Self::Script(error) => (error.to_string(), 1),
            Self::Work(message) => (one_line(&message), 1),
            Self::Usage(message) => (one_line(&message), 2),
            Self::Quiet(code) => return code,
        };
        warn(text);
        code
    }
}

type Done = Result<(), Failure>;

/// Runs the command line, and returns the exit code.
pub fn main() -> i32 {
    signals::survive_file_size_limit();
    parse_and_run().map_or_else(Failure::report, |()| 0)
}

fn parse_and_run() -> Done {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) if error.use_stderr() => {
            return Err(Failure::Usage(misplaced_command(&error).unwrap_or_else(|| in_one_line(&error))));
        }
        Err(help) => return written(help.print()),
    };
    match cli.command {
        None => live::run(cli.live),
        Some(Command::Render(args)) => render::run(&args),
        Some(Command::Check(args)) => check::run(&args),
        Some(Command::Bench(args)) => bench::run(&args),
        Some(Command::New(args)) => new::run(&args),
        Some(Command::List) => bundled::ALL
            .iter()
            .try_for_each(|scene| say(format!("{:<20} {}", scene.name, bundled::summary(scene.text)))),
        Some(Command::Shader(args)) => shader::run(&args),
        Some(Command::Doctor) => doctor::run(),
        Some(Command::Completions { shell }) => manual::completions(shell),
        Some(Command::Man) => manual::man(),
    }
}

/// clap takes a misspelt or late command for a scene, and then blames the next word.
fn misplaced_command(error: &clap::Error) -> Option<String> {
    let cli = Cli::command();
    let commands = || cli.get_subcommands().map(clap::Command::get_name);
    let words: Vec<String> = std::env::args_os().skip(1).map(|word| word.display().to_string()).collect();
    if error.kind() != clap::error::ErrorKind::ArgumentConflict
        || commands().any(|command| command == words[0])
    {
        return None;
    }
    Some(
        match (
            commands().find(|command| words.iter().any(|word| word == command)),
            crate::words::nearest(&words[0], commands()),
        ) {
            (Some(command), _) => format!("`{command}` must come first, before any flag"),
            (None, Some(command)) => format!("unknown command `{}`; did you mean `{command}`?", words[0]),
            (None, None) => "the live view takes one scene; `fbmtui --help` lists the commands".into(),
        },
    )
}

/// clap's complaint and its tip, without the usage that follows them.
fn in_one_line(error: &clap::Error) -> String {
    let text = error.render().to_string();
    let parts = text
        .split("\n\n")
        .take_while(|part| !part.starts_with("Usage:") && !part.starts_with("For more information"));
    let parts: Vec<String> =
        parts.map(|part| part.split_whitespace().collect::<Vec<&str>>().join(" ")).collect();
    parts.join("; ").trim_start_matches("error: ").into()
}

/// A reader that has gone away is no error.
fn written(result: io::Result<()>) -> Done {
    result.and_then(|()| io::stdout().flush()).map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::Quiet(0),
        _ => Failure::Work(format!("cannot write to standard output: {error}")),
    })
}

fn say(line: impl Display) -> Done {
    written(writeln!(io::stdout(), "{line}"))
}

fn warn(line: impl Display) {
    writeln!(io::stderr(), "{line}").ok();
}

impl Set {
    fn settings(&self) -> Settings {
        self.pairs.iter().cloned().collect()
    }

    fn check(&self, scene: &Scene) -> Done {
        self.settings().check(&scene.params).map_err(|error| Failure::Usage(error.to_string()))
    }
}

/// Reads and runs a scene, passing on what it prints.
fn load(name: &Path, set: &Set) -> Result<(Origin, Scene), Failure> {
    let document = Document::open(Origin::find(name))?;
    let outcome = script::run(&document.source(), &set.settings(), &Cancel::default());
    outcome.log.iter().for_each(|line| warn(printable(line)));
    let scene = outcome.scene?;
    set.check(&scene)?;
    Ok((document.origin, scene))
}

fn start_engine(choice: Choice) -> Result<Engine, GpuError> {
    Capture::quietly(|| Engine::start(choice))
}
