//! `fbmtui doctor`

use std::io::{self, IsTerminal};
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

use crate::cli::report::{Done, Failure, say};
use crate::engine::{self, InstructionSet};
use crate::system::{Capture, output_columns};
use crate::term::{
    self, Answers, CAREFUL, Capabilities, ColorMode, Event, Glyphs, NoPixels, Protocol, Reply,
    Terminal, Tolerance,
};
use crate::text::printable;
use crate::ui::wrap::Wrapped;

const PATIENCE: Duration = Duration::from_millis(1500);

struct Findings {
    answers: Answers,
    capabilities: Capabilities,
    pixels: Result<Protocol, NoPixels>,
    round_trip: Option<Duration>,
    size: (u16, u16),
}

pub fn run() -> Done {
    let mut advice: Vec<String> = Vec::new();
    say(format!("fbmtui {}\n", env!("CARGO_PKG_VERSION")))?;
    report_engines(&mut advice)?;
    let variables = ["TERM", "COLORTERM", "LANG", "NO_COLOR"]
        .map(|name| Some(format!("{name}={}", std::env::var(name).ok()?)));
    fact(
        "environment",
        &variables
            .into_iter()
            .flatten()
            .collect::<Vec<String>>()
            .join(" "),
    )?;
    if io::stdin().is_terminal() && io::stdout().is_terminal() {
        let findings =
            ask().map_err(|error| Failure::Work(format!("cannot use the terminal: {error}")))?;
        report_terminal(&findings, &mut advice)?;
    } else {
        fact("terminal", "none: input or output is redirected")?;
        advice.push(
            "Run this in the terminal itself, over SSH with `ssh -t`, to have it tested.".into(),
        );
    }
    say("")?;
    if advice.is_empty() {
        say("Nothing needs attention.")
    } else {
        advice.iter().try_for_each(|line| hanging("- ", line))
    }
}

fn fact(name: &str, value: &str) -> Done {
    hanging(&format!("{name:<17}"), &printable(value))
}

/// In a terminal, the text wraps at words, and stays clear of its `head`.
fn hanging(head: &str, text: &str) -> Done {
    let width = output_columns().map_or(usize::MAX, |columns| {
        columns.saturating_sub(head.len()).max(20)
    });
    let rows = Wrapped { text, width }.rows_from(0);
    let lines: Vec<&str> = rows.map(|row| text[row.span].trim_end()).collect();
    say(head.to_owned()
        + lines
            .join(&format!("\n{}", " ".repeat(head.len())))
            .as_str())
}

fn report_engines(advice: &mut Vec<String>) -> Done {
    let adapters = Capture::quietly(engine::adapters);
    adapters.iter().try_for_each(|(name, is_software)| {
        fact(
            "adapter",
            &format!("{name}{}", if *is_software { ", software" } else { "" }),
        )
    })?;
    match adapters.first() {
        None => fact("adapter", "none; the CPU engine draws everything")?,
        Some((_, true)) => advice.push(
            "The adapter is software, so only light scenes use it. `--engine cpu` draws those too, in less memory.".into(),
        ),
        Some(_) => {}
    }
    let sets: Vec<&str> = InstructionSet::available()
        .iter()
        .map(|set| set.name())
        .collect();
    fact(
        "instruction set",
        &format!(
            "{} (of {})",
            InstructionSet::chosen().name(),
            sets.join(", ")
        ),
    )?;
    fact("threads", &engine::threads().to_string())
}

fn ask() -> io::Result<Findings> {
    let (sender, events) = channel();
    let options = term::Options {
        overrides: term::Overrides::default(),
        tolerance: Tolerance::EXACT,
        bandwidth: None,
        fps: 30.0,
    };
    let mut terminal = Terminal::open(options, move |event| _ = sender.send(event))?;
    let (deadline, mut knows_relay) = (Instant::now() + PATIENCE, false);
    while !knows_relay || terminal.round_trip().is_none() {
        match events.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
            Ok(Event::Reply(reply)) => {
                knows_relay |= matches!(reply, Reply::Relay(_));
                terminal.learn(reply);
            }
            Ok(Event::Ended(_)) | Err(_) => break,
            Ok(_) => {}
        }
    }
    let area = terminal.area();
    Ok(Findings {
        answers: terminal.answers(),
        capabilities: terminal.capabilities(),
        pixels: terminal.offer(),
        round_trip: terminal.round_trip(),
        size: (area.width, area.height),
    })
}

fn report_terminal(
    Findings {
        answers,
        capabilities,
        pixels,
        round_trip,
        size,
    }: &Findings,
    advice: &mut Vec<String>,
) -> Done {
    fact(
        "terminal",
        &format!(
            "{}x{}{}",
            size.0,
            size.1,
            answers
                .relay
                .name
                .map(|name| format!(", inside {name}"))
                .unwrap_or_default()
        ),
    )?;
    let confirmed = |holds: bool| if holds { "yes" } else { "not confirmed" };
    let width = answers
        .glyph_width
        .map_or("no answer".into(), |cells| format!("{cells} cell(s)"));
    fact(
        "answers",
        &format!(
            "24-bit colour: {}; a palette that can be set: {}; half block: {width}",
            confirmed(answers.true_color),
            confirmed(answers.own_palette),
        ),
    )?;
    fact(
        "round trip",
        &round_trip.map_or("no answer".into(), |trip| {
            format!("{:.1} ms", 1e3 * trip.as_secs_f64())
        }),
    )?;
    let cell = answers
        .pixels
        .cell
        .map(|cell| format!(", {cell} to a cell"))
        .unwrap_or_default();
    fact(
        "real pixels",
        &match pixels {
            Ok(protocol) => format!("{}{cell}; x switches to them", protocol.name()),
            Err(reason) => format!("none: {reason}"),
        },
    )?;
    fact(
        "will use",
        &format!(
            "--color {} --glyphs {}",
            capabilities.color.name(),
            capabilities.glyphs.name()
        ),
    )?;
    for color in [ColorMode::True, ColorMode::Palette256, ColorMode::Palette16] {
        say(format!(
            "{:<17}{}",
            color.name(),
            term::test_strip(color, size.0.saturating_sub(18).min(62))
        ))?;
    }
    let careful = format!(
        "Traffic is held to {} Mbit/s; if the link can take more, say so with `--bandwidth 10mbit`.",
        CAREFUL.0 * 8e-6
    );
    let findings = [
        (round_trip.is_none(), format!("The terminal does not answer, so the link cannot be measured. {careful}")),
        (answers.relay.hides_link, format!("{} hides the link beyond it. {careful}", answers.relay.name.unwrap_or_default())),
        (capabilities.color != ColorMode::True, "If the truecolor strip is a smooth rainbow, use `--color truecolor` or set COLORTERM=truecolor.".into()),
        (capabilities.color != ColorMode::True && answers.relay.name == Some("tmux"), "tmux passes 24-bit colour on after `set -as terminal-features ',*:RGB'`.".into()),
        (capabilities.color != ColorMode::True && answers.relay.name != Some("tmux") && answers.relay.true_color == Some(false),
            "GNU screen 4 has only 256 colours. In screen 5, put `truecolor on` in .screenrc and use `--color truecolor`.".into()),
        (capabilities.glyphs != Glyphs::Half, "Half blocks seem not to work here. With a UTF-8 terminal and locale, the picture is twice as fine.".into()),
        (round_trip.is_some_and(|trip| trip.as_millis() > 250), "The round trip is long, and no key can show sooner than that.".into()),
        (size.0 < 80 || size.1 < 24, "Below 80x24, panels give way to the picture.".into()),
    ];
    advice.extend(
        findings
            .into_iter()
            .filter(|(applies, _)| *applies)
            .map(|(_, line)| line),
    );
    Ok(())
}
