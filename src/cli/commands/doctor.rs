//! `fbmtui doctor`

use std::io::{self, IsTerminal};
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

use crate::cli::report::{CommandResult, Failure, print};
use crate::engine::{self, InstructionSet, Tiering};
use crate::system::{Capture, output_columns};
use crate::term::{
    self, Capabilities, ColorMode, Event, FALLBACK_RATE, Glyphs, PixelsUnavailable, Protocol,
    Replies, Reply, Terminal, Tolerance,
};
use crate::text::printable;
use crate::ui::wrap::Wrapped;

/// How long the terminal has to answer.
const REPLY_TIMEOUT: Duration = Duration::from_millis(1500);

struct TerminalInfo {
    replies: Replies,
    capabilities: Capabilities,
    pixels: Result<Protocol, PixelsUnavailable>,
    round_trip: Option<Duration>,
    size: (u16, u16),
}

pub fn run() -> CommandResult {
    let mut advice: Vec<String> = Vec::new();
    print(format!("fbmtui {}\n", env!("CARGO_PKG_VERSION")))?;
    report_engines(&mut advice)?;
    let variables = ["TERM", "COLORTERM", "LANG", "NO_COLOR"]
        .map(|name| Some(format!("{name}={}", std::env::var(name).ok()?)));
    let variables: Vec<String> = variables.into_iter().flatten().collect();
    print_row("environment", &variables.join(" "))?;
    if io::stdin().is_terminal() && io::stdout().is_terminal() {
        let info = query_terminal()
            .map_err(|error| Failure::Runtime(format!("cannot use the terminal: {error}")))?;
        report_terminal(&info)?;
        advice.extend(terminal_advice(&info));
    } else {
        print_row("terminal", "none: input or output is redirected")?;
        advice.push(
            "Run this in the terminal itself, over SSH with `ssh -t`, to have it tested.".into(),
        );
    }
    print("")?;
    if advice.is_empty() {
        print("Nothing needs attention.")
    } else {
        advice
            .iter()
            .try_for_each(|line| print_indented("- ", line))
    }
}

fn print_row(name: &str, value: &str) -> CommandResult {
    print_indented(&format!("{name:<17}"), &printable(value))
}

/// Prints `head` and then `text`. In a terminal, the text wraps with a hanging indent.
fn print_indented(head: &str, text: &str) -> CommandResult {
    let width = output_columns().map_or(usize::MAX, |columns| {
        columns.saturating_sub(head.len()).max(20)
    });
    let rows = Wrapped::prose(text, width).rows_from(0);
    let lines: Vec<&str> = rows.map(|row| text[row.span].trim_end()).collect();
    let line_break = format!("\n{}", " ".repeat(head.len()));
    print(format!("{head}{}", lines.join(&line_break)))
}

fn report_engines(advice: &mut Vec<String>) -> CommandResult {
    let adapters = Capture::quietly(engine::adapters);
    for (name, is_software) in &adapters {
        let kind = if *is_software { ", software" } else { "" };
        print_row("adapter", &format!("{name}{kind}"))?;
    }
    match adapters.first() {
        None => print_row("adapter", "none; the CPU engine draws everything")?,
        Some((_, true)) => advice.push(
            "The adapter is software, so only light scenes use it. `--engine cpu` draws those too, in less memory.".into(),
        ),
        Some(_) => {}
    }
    let sets = InstructionSet::available().into_iter();
    let names: Vec<&str> = sets.map(InstructionSet::name).collect();
    let (chosen, all) = (InstructionSet::chosen().name(), names.join(", "));
    print_row("instruction set", &format!("{chosen} (of {all})"))?;
    let jit = match InstructionSet::chosen().jit() {
        _ if Tiering::chosen() == Tiering::Interpreted => {
            "off; the interpreter runs, because FBMTUI_JIT is off".into()
        }
        Ok(code) => format!("on; the CPU engine compiles scenes to {code} code"),
        Err(reason) => format!("off; the interpreter runs, because {reason}"),
    };
    print_row("JIT", &jit)?;
    print_row("threads", &engine::threads().to_string())
}

fn query_terminal() -> io::Result<TerminalInfo> {
    let (sender, events) = channel();
    let options = term::Options {
        overrides: term::Overrides::default(),
        tolerance: Tolerance::EXACT,
        bandwidth: None,
        fps: 30.0,
    };
    let mut terminal = Terminal::open(options, move |event| _ = sender.send(event))?;
    let (deadline, mut knows_multiplexer) = (Instant::now() + REPLY_TIMEOUT, false);
    while !knows_multiplexer || !terminal.has_answered() {
        match events.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
            Ok(Event::Reply(reply)) => {
                knows_multiplexer |= matches!(reply, Reply::Multiplexer(_));
                terminal.handle_reply(reply);
            }
            Ok(Event::Ended(_)) | Err(_) => break,
            Ok(_) => {}
        }
    }
    let area = terminal.area();
    Ok(TerminalInfo {
        replies: terminal.replies(),
        capabilities: terminal.capabilities(),
        pixels: terminal.pixel_protocol(),
        round_trip: terminal.round_trip(),
        size: (area.width, area.height),
    })
}

fn report_terminal(info: &TerminalInfo) -> CommandResult {
    let (replies, (columns, rows)) = (&info.replies, info.size);
    let multiplexer = replies
        .multiplexer
        .name
        .map(|name| format!(", inside {name}"));
    let multiplexer = multiplexer.unwrap_or_default();
    print_row("terminal", &format!("{columns}x{rows}{multiplexer}"))?;

    let confirmed = |holds: bool| if holds { "yes" } else { "not confirmed" };
    let width = replies.glyph_width.map(|cells| format!("{cells} cell(s)"));
    let summary = format!(
        "24-bit colour: {}; a palette that can be set: {}; half block: {}",
        confirmed(replies.true_color),
        confirmed(replies.settable_palette),
        width.as_deref().unwrap_or("no answer"),
    );
    print_row("answers", &summary)?;

    let in_ms = |trip: Duration| format!("{:.1} ms", 1e3 * trip.as_secs_f64());
    let round_trip = info.round_trip.map_or("no answer".into(), in_ms);
    print_row("round trip", &round_trip)?;

    let pixels = match (&info.pixels, replies.pixels.cell_size(replies.multiplexer)) {
        (Ok(kind), Some(cell)) => format!("{}, {cell} to a cell; x switches to them", kind.name()),
        (Ok(kind), None) => format!("{}; x switches to them", kind.name()),
        (Err(reason), _) => format!("none: {reason}"),
    };
    print_row("real pixels", &pixels)?;

    let Capabilities { color, glyphs, .. } = info.capabilities;
    let flags = format!("--color {} --glyphs {}", color.name(), glyphs.name());
    print_row("will use", &flags)?;
    for color in [ColorMode::True, ColorMode::Palette256, ColorMode::Palette16] {
        let strip = term::test_strip(color, columns.saturating_sub(18).min(62));
        print(format!("{:<17}{strip}", color.name()))?;
    }
    Ok(())
}

fn terminal_advice(info: &TerminalInfo) -> impl Iterator<Item = String> {
    let multiplexer = &info.replies.multiplexer;
    let lacks_true_color = info.capabilities.color != ColorMode::True;
    let is_tmux = multiplexer.name == Some("tmux");
    let limit = format!(
        "Traffic is held to {} Mbit/s; if the link can take more, say so with `--bandwidth 10mbit`.",
        FALLBACK_RATE.0 * 8e-6
    );
    let advice = [
        (info.round_trip.is_none(), format!("The terminal does not answer, so the link cannot be measured. {limit}")),
        (multiplexer.hides_link, format!("{} hides the link beyond it. {limit}", multiplexer.name.unwrap_or_default())),
        (lacks_true_color, "If the truecolor strip is a smooth rainbow, use `--color truecolor` or set COLORTERM=truecolor.".into()),
        (lacks_true_color && is_tmux, "tmux passes 24-bit colour on after `set -as terminal-features ',*:RGB'`.".into()),
        (lacks_true_color && !is_tmux && multiplexer.true_color == Some(false),
            "GNU screen 4 has only 256 colours. In screen 5, put `truecolor on` in .screenrc and use `--color truecolor`.".into()),
        (info.capabilities.glyphs != Glyphs::Half, "Half blocks seem not to work here. With a UTF-8 terminal and locale, the picture is twice as fine.".into()),
        (info.round_trip.is_some_and(|trip| trip.as_millis() > 250), "The round trip is long, and no key can show sooner than that.".into()),
        (info.size.0 < 80 || info.size.1 < 24, "Below 80x24, panels give way to the picture.".into()),
    ];
    advice
        .into_iter()
        .filter_map(|(applies, line)| applies.then_some(line))
}
