//! `fbmtui completions` and `fbmtui man`

use std::io::{self, Write};

use clap::CommandFactory;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use crate::app::keys;
use crate::cli::args::{Cli, EXAMPLES};
use crate::cli::report::{CommandResult, flush_stdout};

const ENVIRONMENT: [(&str, &str); 7] = [
    (
        "FBMTUI_JIT",
        "With off, the CPU engine only interprets; with always, it compiles even the smallest picture",
    ),
    ("FBMTUI_PIXELS", "The default for --pixels"),
    (
        "FBMTUI_SIMD",
        "Limits the CPU engine to one of the instruction sets that doctor lists",
    ),
    ("WGPU_BACKEND", "wgpu's back end: vulkan or gl"),
    ("NO_COLOR", "Draws the picture in characters"),
    ("VISUAL, EDITOR", "The editor that E runs"),
    (
        "XDG_STATE_HOME",
        "Drafts of unsaved edits are kept in fbmtui/drafts under this folder",
    ),
];

pub fn completions(shell: clap_complete::Shell) -> CommandResult {
    // clap_complete panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "fbmtui", &mut script);
    flush_stdout(io::stdout().write_all(&script))
}

pub fn man() -> CommandResult {
    flush_stdout(write_man(&mut io::stdout()))
}

/// Writes a single page, which includes every command's flags and the keys.
fn write_man(out: &mut impl Write) -> io::Result<()> {
    let mut cli = Cli::command().disable_help_subcommand(true);
    cli.build();
    let page = Man::new(cli.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_options_section(out)?;
    for command in cli.get_subcommands() {
        let title = format!("FBMTUI {}", command.get_name().to_uppercase());
        let about = command.get_about().unwrap_or_default().to_string();
        let mut heading = Roff::new();
        heading.control("SH", [&title[..]]).text([roman(about)]);
        heading.to_writer(out)?;
        let mut options = Vec::new();
        Man::new(command.clone()).render_options_section(&mut options)?;
        let options = String::from_utf8_lossy(&options).replace(".SH OPTIONS\n", "");
        out.write_all(options.as_bytes())?;
    }
    let mut rest = Roff::new();
    for (heading, rows) in keys::help() {
        rest.control("SH", [format!("KEYS {}", heading.to_uppercase()).as_str()]);
        for (keys, help) in rows {
            define(&mut rest, keys, help);
        }
    }
    rest.control("SH", ["ENVIRONMENT"]);
    for (name, meaning) in ENVIRONMENT {
        define(&mut rest, name, meaning);
    }
    rest.control("SH", ["EXIT STATUS"]).text([roman(
        "0 on success, 1 for a bad scene or file, 2 for bad usage, or 128 plus a signal.",
    )]);
    rest.control("SH", ["EXAMPLES"]).control("nf", []);
    for line in EXAMPLES.lines().skip(1) {
        rest.text([roman(line.trim())]);
    }
    rest.to_writer(out)
}

fn define(page: &mut Roff, term: impl Into<String>, meaning: impl Into<String>) {
    page.control("TP", []).text([bold(term)]);
    page.text([roman(meaning)]);
}
