//! Clouds at 200×50 with default settings, over simulated links, beside what ratatui's stock back
//! end and chafa send for the same pictures.

#[path = "../tests/support/mod.rs"]
#[clippy::msrv = "1.95"]
mod support;
mod timing;

use std::time::{Duration, Instant};

use ratatui::style::Color;
use ratatui::{Terminal, TerminalOptions, Viewport, layout::Rect};
use ratatui_crossterm::CrosstermBackend;
use support::{Rgb, Sandbox, Session, psnr};
use timing::median;

const SIZE: (u16, u16) = (200, 50);
const SETTLE: Duration = Duration::from_secs(4);
const MEASURE: Duration = Duration::from_secs(8);

fn connect(sandbox: &Sandbox, flags: &str, mbit: f64, round_trip_ms: u64) -> Session {
    let mut session = sandbox.open(&format!("fbmtui clouds {flags}"), SIZE);
    (session.mbit, session.round_trip) = (mbit, Duration::from_millis(round_trip_ms));
    session.run_for(SETTLE);
    session
}

fn exact_frame(sandbox: &Sandbox, time: f64) -> Vec<Rgb> {
    sandbox.ok(&format!(
        "fbmtui render clouds --size 200x100 --samples 2 --engine cpu --time {time} -o exact.png"
    ));
    sandbox.pixels("exact.png")
}

/// Returns frames a second, bytes a frame, and the peak signal-to-noise ratio. Each frame is
/// compared with the exact picture for the moment that it left the program.
fn stream(sandbox: &Sandbox, session: &mut Session) -> (f64, usize, f64) {
    let (started, bytes, frames) = (Instant::now(), session.received.len(), session.frames.len());
    let mut seen = Vec::new();
    while started.elapsed() < MEASURE {
        session.run_for(MEASURE / 20);
        let count = session.frames.len();
        session.until(|session| session.frames.len() > count);
        seen.extend(
            session
                .pixels(SIZE)
                .map(|pixels| (session.frames[count] - session.frames[0], pixels)),
        );
    }
    let frames = session.frames.len() - frames;
    let (fps, bytes) = (
        frames as f64 / started.elapsed().as_secs_f64(),
        (session.received.len() - bytes) / frames,
    );
    let exact: Vec<Rgb> = seen
        .iter()
        .flat_map(|(time, _)| exact_frame(sandbox, time.as_secs_f64()))
        .collect();
    let seen: Vec<Rgb> = seen.into_iter().flat_map(|(_, pixels)| pixels).collect();
    (fps, bytes, psnr(&seen, &exact))
}

/// Returns the bytes that ratatui's own back end sends for a frame.
fn stock_back_end(sandbox: &Sandbox) -> usize {
    let draw = |frames: u32| {
        let mut sent = Vec::new();
        let viewport = Viewport::Fixed(Rect::new(0, 0, SIZE.0, SIZE.1));
        let mut terminal = Terminal::with_options(
            CrosstermBackend::new(&mut sent),
            TerminalOptions { viewport },
        )
        .unwrap();
        for frame in 0..frames {
            let pixels = exact_frame(sandbox, 5.0 + f64::from(frame) / 30.0);
            let draw = |frame: &mut ratatui::Frame| {
                for (index, cell) in frame.buffer_mut().content.iter_mut().enumerate() {
                    let [upper, lower] = [0, 200]
                        .map(|row| pixels[index / 200 * 400 + index % 200 + row])
                        .map(|[r, g, b]| Color::Rgb(r, g, b));
                    cell.set_symbol("▀").set_fg(upper).set_bg(lower);
                }
            };
            terminal.draw(draw).unwrap();
        }
        drop(terminal);
        sent.len()
    };
    (draw(11) - draw(1)) / 10
}

fn main() {
    let sandbox = Sandbox::new();
    println!(
        "link                 | with panels: fps, key to panel, q to shell | --no-panels: fps, a frame, PSNR"
    );
    let mut own = 0;
    for (name, mbit, round_trip) in [
        ("unlimited", f64::INFINITY, 0),
        ("10 Mbit/s, 40 ms", 10.0, 40),
        ("2 Mbit/s, 80 ms", 2.0, 80),
        ("256 kbit/s, 300 ms", 0.256, 300),
    ] {
        let mut session = connect(&sandbox, "", mbit, round_trip);
        let fps = session.frame_rate(MEASURE);
        let key = median(session.key_latencies(15, 7).into_iter());
        session.press("q");
        let quit = session.until(|session| session.has_ended()) + session.round_trip / 2;
        let (bare_fps, bytes, psnr) = stream(
            &sandbox,
            &mut connect(&sandbox, "--no-panels", mbit, round_trip),
        );
        println!(
            "{name:<20} | {fps:>17.1} {:>10} ms {:>8} ms | {bare_fps:>16.1} {:>5.1} KB {psnr:.1} dB",
            key.as_millis(),
            quit.as_millis(),
            bytes as f64 / 1e3
        );
        own = own.max(bytes);
    }
    let stock = stock_back_end(&sandbox);
    let chafa = sandbox
        .run("chafa -f symbols --symbols vhalf -c full -s 200x50 --stretch exact.png")
        .stdout
        .len();
    for (peer, bytes) in [("ratatui's stock back end", stock), ("chafa", chafa)]
        .into_iter()
        .filter(|(_, bytes)| *bytes > 0)
    {
        println!(
            "{peer}: {:.0} KB a frame, {:.1} times ours",
            bytes as f64 / 1e3,
            bytes as f64 / own as f64
        );
    }
}
