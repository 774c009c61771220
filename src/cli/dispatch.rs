//! From the arguments to a command.

use clap::{CommandFactory, Parser};

use super::args::{Cli, Command};
use super::commands::{bench, check, doctor, live, manual, new, render, shader};
use super::report::{Done, Failure, say, written};
use crate::document::bundled;
use crate::system::signals;
use crate::text::nearest;

/// Runs the command line, and returns the exit code.
pub fn main() -> i32 {
    signals::survive_file_size_limit();
    parse_and_run().map_or_else(Failure::report, |()| 0)
}

fn parse_and_run() -> Done {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) if error.use_stderr() => {
            return Err(Failure::Usage(
                misplaced_command(&error).unwrap_or_else(|| in_one_line(&error)),
            ));
        }
        Err(help) => return written(help.print()),
    };
    match cli.command {
        None => live::run(cli.live),
        Some(Command::Render(args)) => render::run(&args),
        Some(Command::Check(args)) => check::run(&args),
        Some(Command::Bench(args)) => bench::run(&args),
        Some(Command::New(args)) => new::run(&args),
        Some(Command::List) => bundled::ALL.iter().try_for_each(|scene| {
            say(format!(
                "{:<20} {}",
                scene.name,
                bundled::summary(scene.text)
            ))
        }),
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
    let words: Vec<String> = std::env::args_os()
        .skip(1)
        .map(|word| word.display().to_string())
        .collect();
    if error.kind() != clap::error::ErrorKind::ArgumentConflict
        || commands().any(|command| command == words[0])
    {
        return None;
    }
    Some(
        match (
            commands().find(|command| words.iter().any(|word| word == command)),
            nearest(&words[0], commands()),
        ) {
            (Some(command), _) => format!("`{command}` must come first, before any flag"),
            (None, Some(command)) => {
                format!("unknown command `{}`; did you mean `{command}`?", words[0])
            }
            (None, None) => {
                "the live view takes one scene; `fbmtui --help` lists the commands".into()
            }
        },
    )
}

/// clap's complaint and its tip, without the usage that follows them.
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
