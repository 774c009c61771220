//! Parses the arguments and runs the command that they name.

use std::path::Path;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, Parser};

use super::args::{Cli, Command};
use super::commands::{bench, check, doctor, live, lsp, manual, new, render, shader};
use super::report::{CommandResult, Failure, flush_stdout, print};
use crate::document::{Origin, bundled};
use crate::system::{share_heap_if_limited, signals};
use crate::text::nearest;

/// Runs the command line, and returns the exit code.
pub fn main() -> i32 {
    share_heap_if_limited();
    signals::survive_file_size_limit();
    parse_and_run().map_or_else(Failure::report, |()| 0)
}

fn parse_and_run() -> CommandResult {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) if error.use_stderr() => {
            let message = misplaced_command(&error).unwrap_or_else(|| in_one_line(&error));
            return Err(Failure::Usage(message));
        }
        Err(help) => return flush_stdout(help.print()),
    };
    match cli.command {
        None => live::run(cli.live),
        Some(Command::Render(args)) => render::run(&args),
        Some(Command::Check(args)) => check::run(&args),
        Some(Command::Bench(args)) => bench::run(&args),
        Some(Command::New(args)) => new::run(&args),
        Some(Command::List) => bundled::ALL.iter().try_for_each(|scene| {
            let summary = bundled::summary(scene.text);
            print(format!("{:<20} {summary}", scene.name))
        }),
        Some(Command::Shader(args)) => shader::run(&args),
        Some(Command::Lsp(args)) => lsp::run(&args),
        Some(Command::Doctor) => doctor::run(),
        Some(Command::Completions { shell }) => manual::completions(shell),
        Some(Command::Man) => manual::man(),
    }
}

/// A better message for a command that is misspelt or follows a flag. clap takes such a command
/// for a scene's name, and then blames the next word.
fn misplaced_command(error: &clap::Error) -> Option<String> {
    let cli = Cli::command();
    let commands = || cli.get_subcommands().map(clap::Command::get_name);
    let words: Vec<String> = std::env::args_os()
        .skip(1)
        .map(|word| word.display().to_string())
        .collect();
    if commands().any(|command| command == words[0]) {
        return None;
    }
    let blamed = error
        .get(ContextKind::InvalidArg)
        .map(ContextValue::to_string);
    let is_extra_word = error.kind() == ErrorKind::ArgumentConflict
        || blamed.is_some_and(|it| it.contains("[IMAGE]"));
    if !is_extra_word && error.kind() != ErrorKind::UnknownArgument {
        return None;
    }
    if let Some(command) = commands().find(|command| words.iter().any(|word| word == command)) {
        return Some(format!("`{command}` must come first, before any flag"));
    }
    let is_scene = Origin::find(words[0].as_ref())
        .path()
        .is_none_or(Path::exists);
    match nearest(&words[0], commands()).filter(|_| !is_scene && !words[0].starts_with('-')) {
        Some(command) => Some(format!("unknown command `{}`; did you mean `{command}`?", words[0])),
        None => is_extra_word.then(|| {
            "the live view takes one scene, and then its images; `fbmtui --help` lists the commands".into()
        }),
    }
}

/// clap's message and its tip, without the usage that follows them.
fn in_one_line(error: &clap::Error) -> String {
    let text = error.render().to_string();
    let parts = text.split("\n\n").take_while(|part| {
        !part.starts_with("Usage:") && !part.starts_with("For more information")
    });
    let parts: Vec<String> = parts
        .map(|part| part.split_whitespace().collect::<Vec<&str>>().join(" "))
        .collect();
    parts.join("; ").trim_start_matches("error: ").into()
}
