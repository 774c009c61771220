//! `fbmtui completions` and `fbmtui man`

use std::io::{self, Write};

use clap::CommandFactory;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use crate::app::keys;
use crate::cli::args::Cli;
use crate::cli::report::{Done, written};

const ENVIRONMENT: [(&str, &str); 6] = [
    ("FBMTUI_PIXELS", "The default for --pixels"),
    (
        "FBMTUI_SIMD",
        "Holds the CPU engine to an instruction set that doctor lists",
    ),
    ("WGPU_BACKEND", "wgpu's back end: vulkan or gl"),
    ("NO_COLOR", "Draws the picture in characters"),
    ("VISUAL, EDITOR", "The editor that E runs"),
    (
        "XDG_STATE_HOME",
        "Holds the drafts of unsaved edits, in fbmtui/drafts",
    ),
];

pub fn completions(shell: clap_complete::Shell) -> Done {
    // clap_complete panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "fbmtui", &mut script);
    written(io::stdout().write_all(&script))
}

pub fn man() -> Done {
    written(write_man(&mut io::stdout()))
}

/// One page, with each command's flags and the keys in it.
fn write_man(out: &mut impl Write) -> io::Result<()> {
    let mut cli = Cli::command().disable_help_subcommand(true);
    cli.build();
    let page = Man::new(cli.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_options_section(out)?;
    for command in cli.get_subcommands() {
        let mut options = Vec::new();
        Man::new(command.clone()).render_options_section(&mut options)?;
        let mut heading = Roff::new();
        heading.control(
            "SH",
            [format!("FBMTUI {}", command.get_name().to_uppercase()).as_str()],
        );
        heading.text([roman(
            command
                .get_about()
                .map(ToString::to_string)
                .unwrap_or_default(),
        )]);
        heading.to_writer(out)?;
        out.write_all(
            String::from_utf8_lossy(&options)
                .replace(".SH OPTIONS\n", "")
                .as_bytes(),
        )?;
    }
    let mut rest = Roff::new();
    for (heading, rows) in keys::help() {
        rest.control("SH", [format!("KEYS {}", heading.to_uppercase()).as_str()]);
        for (keys, help) in rows {
            rest.control("TP", [])
                .text([bold(keys)])
                .text([roman(help)]);
        }
    }
    rest.control("SH", ["ENVIRONMENT"]);
    for (name, meaning) in ENVIRONMENT {
        rest.control("TP", [])
            .text([bold(name)])
            .text([roman(meaning)]);
    }
    rest.control("SH", ["EXIT STATUS"]).text([roman(
        "0 on success, 1 for a bad scene or file, 2 for bad usage, or 128 plus a signal.",
    )]);
    rest.control("SH", ["EXAMPLES"]).control("nf", []);
    for line in cli
        .get_after_help()
        .map(ToString::to_string)
        .unwrap_or_default()
        .lines()
        .skip(1)
    {
        rest.text([roman(line.trim())]);
    }
    rest.to_writer(out)
}
