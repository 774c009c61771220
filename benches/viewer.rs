//! The program as a whole: its engines side by side, its delays, its idling and its memory.
//! Memory and processor time come from /proc, so this needs Linux.

#[path = "../tests/support/mod.rs"]
#[clippy::msrv = "1.95"]
mod support;

use std::time::{Duration, Instant};

use support::{Desk, Session, median};

const SIZE: (u16, u16) = (200, 50);
const CLOUDS: &str = include_str!("../scenes/clouds.rhai");

fn memory_mb(session: &Session, field: &str) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", session.pid())).unwrap();
    let kib = status
        .lines()
        .find_map(|line| line.strip_prefix(field)?.split_whitespace().next()?.parse::<f64>().ok());
    kib.unwrap() * 1024.0 / 1e6
}

fn processor_seconds(session: &Session) -> f64 {
    let threads = std::fs::read_dir(format!("/proc/{}/task", session.pid())).unwrap().flatten();
    let nanoseconds = |thread: std::fs::DirEntry| {
        std::fs::read_to_string(thread.path().join("schedstat")).ok()?.split(' ').next()?.parse::<f64>().ok()
    };
    threads.filter_map(nanoseconds).sum::<f64>() / 1e9
}

/// Clouds with a patch in the top left corner whose grey tells which script and octaves drew it.
fn marked(grey: usize, extra: &str) -> String {
    let (steps, picture) = CLOUDS.trim_end().rsplit_once('\n').unwrap();
    format!("{steps}\nselect((x < 0.1) & (y > 0.9), ({grey} + 20 * (octaves - 5)) / 255, {picture}{extra})")
}

fn engines(desk: &Desk) {
    let speed = |flags: &str| {
        Some(
            desk.ok(&format!("fbmtui bench clouds {flags} || true"))
                .split(' ')
                .nth(1)?
                .parse::<f64>()
                .unwrap(),
        )
    };
    let cpu = speed("--engine cpu").unwrap();
    println!("clouds at 1920x1080 on the CPU engine: {cpu:.1} Mpixel/s");
    if let Some(gpu) = speed("--engine gpu") {
        println!("  on wgpu: {gpu:.1} Mpixel/s; the CPU engine is {:.1} times as fast", cpu / gpu);
    }
    println!(
        "  10 times the pixels of 608x341 take {:.1} times as long",
        10.0 * speed("--engine cpu --size 608x341").unwrap() / cpu
    );
}

fn scripts() {
    let cost = |lines: usize| {
        let script = format!("let f = x;\n{}0.2 + 0 * f", "f = sin(f) * 0.5 + y;\n".repeat(lines));
        let time = median((0..15).map(|_| {
            let started = Instant::now();
            fbmtui::Sampler::new(&script, None).unwrap().sample(8, 8, 0.0);
            started.elapsed()
        }));
        let desk = Desk::with("a.rhai", script);
        let mut session = desk.open("fbmtui a.rhai --engine cpu --no-panels", (8, 4));
        session.shows_grey(51);
        (time, memory_mb(&session, "VmHWM:"))
    };
    let [(_, base), (short, small), (long, large)] = [0, 2000, 20_000].map(cost);
    let (times, memory) = (long.div_duration_f64(short), (large - base) / (small - base));
    println!(
        "a script of 20,000 lines: {} ms, {times:.1} times the time of 2,000 and {memory:.1} times the memory",
        long.as_millis()
    );
}

fn delays(desk: &Desk, engine: &str) {
    desk.write("a.rhai", marked(100, ""));
    let open = || desk.open(&format!("fbmtui a.rhai --paused --engine {engine}"), SIZE);
    let first = median((0..9).map(|_| {
        let mut session = open();
        session.until(|session| session.pixels((160, 37)).is_some());
        session.started.elapsed()
    }));
    let mut session = open();
    session.carry_for(Duration::from_secs(3));
    let mut after = |change: &mut dyn FnMut(&mut Session, usize)| {
        median((1..=12).map(|turn| {
            session.carry_for(Duration::from_millis(200));
            change(&mut session, turn % 2);
            session.shows_grey(100 + 20 * (turn % 2) as u8)
        }))
    };
    let save = after(&mut |_, odd| desk.write("a.rhai", marked(100 + 20 * odd, [" * 1", ""][odd])));
    let octaves = after(&mut |session, odd| session.press(["o", "O"][odd]));
    let mut opening = "e";
    let typing = after(&mut |session, odd| {
        session.press(std::mem::take(&mut opening));
        session.press(["\x1a", "\x1b[200~let octaves = 6;\x1b[201~"][odd]);
    });
    let [first, save, octaves, typing] = [first, save, octaves, typing].map(|time| time.as_millis());
    println!(
        "--engine {engine}: first picture {first} ms; to the picture from a save {save} ms, from O {octaves} ms, from typing {typing} ms"
    );
    session.carry_for(Duration::from_secs(3));
    let (before, bytes) = (processor_seconds(&session), session.received.len());
    session.carry_for(Duration::from_secs(5));
    println!(
        "  paused: {:.2}% of a core, {} bytes sent",
        (processor_seconds(&session) - before) * 20.0,
        session.received.len() - bytes
    );
}

fn memory(engine: &str) {
    let desk = Desk::with("a.rhai", marked(0, ""));
    let mut session = desk.open(&format!("fbmtui a.rhai --engine {engine} --tolerance 0"), SIZE);
    session.carry_for(Duration::from_secs(3));
    let mut readings = vec![format!("{:.1} at the start", memory_mb(&session, "VmRSS:"))];
    for reload in 1..=1000 {
        // Every twentieth is of a new shape.
        let shape: String = (0..6).map(|bit| [" * 1", " + 0"][(reload / 20) >> bit & 1]).collect();
        desk.write("a.rhai", marked(reload % 200, &shape));
        session.shows_grey((reload % 200) as u8);
        session.received.clear();
        readings.extend(
            [250, 500, 750, 1000]
                .contains(&reload)
                .then(|| format!("{:.1} after {reload}", memory_mb(&session, "VmRSS:"))),
        );
    }
    println!("--engine {engine}, resident MB: {}", readings.join(", "));
}

fn frame_rates(desk: &Desk) {
    let measure = |flags: &str, settle: u64| {
        let mut session = desk.open(&format!("fbmtui {flags}"), SIZE);
        session.carry_for(Duration::from_millis(settle));
        let fps = session.frame_rate(Duration::from_secs(2));
        let status = session.text().lines().last().unwrap_or_default().to_owned();
        (fps, status)
    };
    let (fps, status) = measure("clouds", 4000);
    println!("clouds at 200x50: {fps:.1} frames a second; {}", status.trim());
    println!(
        "each scene at 200x50 on the CPU engine: frames a second live, and as the engine alone could draw them"
    );
    for name in desk.ok("fbmtui list").lines().filter_map(|line| line.split(' ').next()) {
        let (fps, status) = measure(&format!("{name} --engine cpu"), 700);
        let mpixels: f64 = desk
            .ok(&format!("fbmtui bench {name} --engine cpu --size 400x200"))
            .split(' ')
            .nth(1)
            .unwrap()
            .parse()
            .unwrap();
        let live = if status.contains("still") {
            "still".into()
        } else {
            format!("{fps:.1}{}", if status.contains('%') { " (lowered)" } else { "" })
        };
        println!("  {name:<20}{live:>6}{:>8.0}", mpixels * 1e6 / (400.0 * 200.0));
    }
}

fn main() {
    let desk = Desk::new();
    let has_adapter = desk.run("fbmtui render fbm --size 1x1 --engine gpu -o a.png").status.success();
    let parts: [(&str, &dyn Fn()); 5] = [
        ("engines", &|| engines(&desk)),
        ("scripts", &scripts),
        ("delays", &|| ["cpu", "auto"].iter().for_each(|engine| delays(&Desk::new(), engine))),
        ("memory", &|| ["cpu"].into_iter().chain(has_adapter.then_some("gpu")).for_each(memory)),
        ("frames", &|| frame_rates(&desk)),
    ];
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    parts
        .iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name))
        .for_each(|(_, part)| part());
}
