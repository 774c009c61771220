//! Clouds at 160×45 in real pixels, over simulated links, beside half blocks.

#[path = "../tests/support/mod.rs"]
#[clippy::msrv = "1.95"]
mod support;
mod timing;

use std::time::Duration;

use support::graphics::{CELL, Extension};
use support::{Rgb, Sandbox, Session, psnr};
use timing::median;

const SIZE: (u16, u16) = (160, 45);
/// The picture's cells, beside the panels.
const PICTURE: (u16, u16) = (128, 33);
const WINDOW: (usize, usize) = (PICTURE.0 as usize * CELL.0, PICTURE.1 as usize * CELL.1);

fn connect(sandbox: &Sandbox, extension: Extension, mbit: f64, round_trip_ms: u64) -> Session {
    let mut session = sandbox.open("fbmtui clouds --pixels auto --engine cpu", SIZE);
    session.graphics.extension = extension;
    (session.mbit, session.round_trip) = (mbit, Duration::from_millis(round_trip_ms));
    session.run_for(Duration::from_secs(4));
    session
}

/// Returns what the window shows, and its height in pixels. Half blocks are taken to be square.
fn window(session: &Session) -> (Vec<Rgb>, usize) {
    if let Some(real) = session.real_pixels(PICTURE) {
        return (real, WINDOW.1);
    }
    let (halves, height) = (
        session.pixels(PICTURE).unwrap(),
        2 * CELL.0 * usize::from(PICTURE.1),
    );
    let half = |index: usize| {
        halves[index / WINDOW.0 / CELL.0 * usize::from(PICTURE.0) + index % WINDOW.0 / CELL.0]
    };
    ((0..WINDOW.0 * height).map(half).collect(), height)
}

/// Compares a moving picture with the scene at the window's own pixels, at the best-fitting time.
fn best_psnr(sandbox: &Sandbox, session: &mut Session) -> f64 {
    let count = session.frames.len();
    session.until(|session| session.frames.len() > count);
    let ((seen, height), age) = (
        window(session),
        (session.frames[count] - session.frames[0]).as_secs_f64(),
    );
    let at = |time: f64| {
        sandbox.ok(&format!(
            "fbmtui render clouds --engine cpu --size {}x{height} --time {time} -o exact.png",
            WINDOW.0
        ));
        psnr(&seen, &sandbox.pixels("exact.png"))
    };
    (-8..=2)
        .map(|step| at(age + 0.04 * f64::from(step)))
        .fold(0.0, f64::max)
}

/// Returns the median and the longest. When paused, each key comes while a picture sharpens.
fn key_to_panel(session: &mut Session) -> [u128; 2] {
    let times = session.key_latencies(16, 23);
    [median(times.iter().copied()), *times.iter().max().unwrap()].map(|time| time.as_millis())
}

fn main() {
    let sandbox = Sandbox::new();
    println!("picture, link | fps | PSNR | key to panel (median, longest): moving | sharpening");
    for (extension, mbit, round_trip) in [
        (Extension::Neither, 10.0, 40),
        (Extension::Kitty, 10.0, 40),
        (Extension::Sixel, 10.0, 40),
        (Extension::Neither, 2.0, 80),
        (Extension::Kitty, 2.0, 80),
        (Extension::Sixel, 2.0, 80),
    ] {
        let mut session = connect(&sandbox, extension, mbit, round_trip);
        let (fps, moving) = (
            session.frame_rate(Duration::from_secs(6)),
            key_to_panel(&mut session),
        );
        session.press(" ");
        let sharpening = key_to_panel(&mut session);
        drop(session);
        let best_psnr = best_psnr(
            &sandbox,
            &mut connect(&sandbox, extension, mbit, round_trip),
        );
        println!(
            "{extension:?}, {mbit} Mbit/s, {round_trip} ms | {fps:.1} | {best_psnr:.1} dB | {moving:?} ms | {sharpening:?} ms"
        );
    }
}
