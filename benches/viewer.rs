//! The program as a whole: its engines side by side, its delays, its idling and its memory.
//! Memory and processor time come from /proc, so this needs Linux.

#[path = "../tests/support/mod.rs"]
#[clippy::msrv = "1.95"]
mod support;
mod timing;

use std::time::{Duration, Instant};

use support::{Sandbox, Session};
use timing::{median, memory_mb, processor_seconds};

const SIZE: (u16, u16) = (200, 50);
const CLOUDS: &str = include_str!("../scenes/clouds.rhai");

/// Adds a patch in the top left corner, whose grey tells which script and octaves drew the scene.
fn marked(scene: &str, grey: usize, extra: &str) -> String {
    let (steps, picture) = scene.trim_end().rsplit_once('\n').unwrap();
    format!(
        "{steps}\nselect((x < 0.1) & (y > 0.9), ({grey} + 20 * (octaves - 5)) / 255, {picture}{extra})"
    )
}

/// Returns the Mpixel/s that `fbmtui bench` gives.
fn bench(sandbox: &Sandbox, arguments: &str) -> f64 {
    let report = sandbox.ok(&format!("fbmtui bench {arguments}"));
    report.split(' ').nth(1).unwrap().parse().unwrap()
}

fn engines(sandbox: &Sandbox, has_adapter: bool) {
    // The runs alternate, so that all share whatever else the machine does.
    let runs = [
        "--engine cpu",
        "--engine cpu --size 608x341",
        "--engine gpu",
    ];
    let time =
        |flags: &&str| Duration::from_secs_f64(1.0 / bench(sandbox, &format!("clouds {flags}")));
    let rounds = [(); 5].map(|()| {
        runs[..2 + usize::from(has_adapter)]
            .iter()
            .map(time)
            .collect::<Vec<Duration>>()
    });
    let speed = |run: usize| 1.0 / median(rounds.iter().map(|round| round[run])).as_secs_f64();
    println!(
        "clouds at 1920x1080 on the CPU engine: {:.1} Mpixel/s",
        speed(0)
    );
    println!(
        "  10 times the pixels of 608x341 take {:.1} times as long",
        10.0 * speed(1) / speed(0)
    );
    if has_adapter {
        println!(
            "  on wgpu: {:.1} Mpixel/s; the CPU engine is {:.1} times as fast",
            speed(2),
            speed(0) / speed(2)
        );
    }
}

/// Both costs are beyond those of a script of one line.
fn scripts() {
    let sandboxes = [0, 2000, 20_000].map(|lines| {
        Sandbox::with(
            "a.rhai",
            format!(
                "let f = x;\n{}0.2 + 0 * f",
                "f = sin(f) * 0.5 + y;\n".repeat(lines)
            ),
        )
    });
    let time = |sandbox: &Sandbox| {
        let started = Instant::now();
        sandbox.ok("fbmtui render a.rhai --size 8x8 --engine cpu -o - > /dev/null");
        started.elapsed()
    };
    let rounds = [(); 21].map(|()| sandboxes.each_ref().map(time));
    let [base, short, long] = [0, 1, 2].map(|script| {
        let mut session = sandboxes[script].open("fbmtui a.rhai --engine cpu --no-panels", (8, 4));
        session.shows_grey(51);
        [
            median(rounds.iter().map(|round| round[script])).as_secs_f64(),
            memory_mb(&session, "VmHWM:"),
        ]
    });
    let [time, memory] = [0, 1].map(|kind| (long[kind] - base[kind]) / (short[kind] - base[kind]));
    println!(
        "a script of 20,000 lines: {:.0} ms, {time:.1} times the time of 2,000 and {memory:.1} times the memory",
        1e3 * long[0]
    );
}

fn delays(sandbox: &Sandbox, engine: &str) {
    sandbox.write("a.rhai", marked(CLOUDS, 100, ""));
    let open = || sandbox.open(&format!("fbmtui a.rhai --paused --engine {engine}"), SIZE);
    let first = median((0..9).map(|_| {
        let mut session = open();
        session.until(|session| session.pixels((160, 37)).is_some());
        session.started.elapsed()
    }));
    let mut session = open();
    session.run_for(Duration::from_secs(3));
    let mut after = |change: &mut dyn FnMut(&mut Session, usize)| {
        median((1..=12).map(|round| {
            session.run_for(Duration::from_millis(200));
            change(&mut session, round % 2);
            session.shows_grey(100 + 20 * (round % 2) as u8)
        }))
    };
    let save = after(&mut |_, odd| {
        sandbox.write("a.rhai", marked(CLOUDS, 100 + 20 * odd, [" * 1", ""][odd]))
    });
    let octaves = after(&mut |session, odd| session.press(["o", "O"][odd]));
    let mut opening = "e";
    let typing = after(&mut |session, odd| {
        session.press(std::mem::take(&mut opening));
        session.press(["\x1a", "\x1b[200~let octaves = 6;\x1b[201~"][odd]);
    });
    let [first, save, octaves, typing] =
        [first, save, octaves, typing].map(|time| time.as_millis());
    println!(
        "--engine {engine}: first picture {first} ms; to the picture from a save {save} ms, from O {octaves} ms, from typing {typing} ms"
    );
    session.run_for(Duration::from_secs(3));
    let (before, bytes) = (processor_seconds(&session), session.received.len());
    session.run_for(Duration::from_secs(5));
    println!(
        "  paused: {:.2}% of a core, {} bytes sent",
        (processor_seconds(&session) - before) * 20.0,
        session.received.len() - bytes
    );
}

fn memory(engine: &str) {
    let sandbox = Sandbox::with("a.rhai", marked(CLOUDS, 0, ""));
    let mut session = sandbox.open(
        &format!("fbmtui a.rhai --engine {engine} --tolerance 0"),
        SIZE,
    );
    session.run_for(Duration::from_secs(3));
    let mut readings = vec![format!("{:.1} at the start", memory_mb(&session, "VmRSS:"))];
    for reload in 1..=1000 {
        // Every twentieth is of a new shape.
        let shape: String = (0..6)
            .map(|bit| [" * 1", " + 0"][(reload / 20) >> bit & 1])
            .collect();
        sandbox.write("a.rhai", marked(CLOUDS, reload % 200, &shape));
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

fn frame_rates(sandbox: &Sandbox) {
    let measure = |flags: &str, settle: u64| {
        let mut session = sandbox.open(&format!("fbmtui {flags}"), SIZE);
        session.run_for(Duration::from_millis(settle));
        let fps = session.frame_rate(Duration::from_secs(2));
        let status = session.text().lines().last().unwrap_or_default().to_owned();
        (fps, status)
    };
    let (fps, status) = measure("clouds", 4000);
    println!(
        "clouds at 200x50: {fps:.1} frames a second; {}",
        status.trim()
    );
    println!(
        "each scene at 200x50 on the CPU engine: frames a second live, and as the engine alone could draw them"
    );
    for name in sandbox
        .ok("fbmtui list")
        .lines()
        .filter_map(|line| line.split(' ').next())
    {
        let (fps, status) = measure(&format!("{name} --engine cpu"), 700);
        let mpixels = bench(sandbox, &format!("{name} --engine cpu --size 400x200"));
        let live = if status.contains("still") {
            "still".into()
        } else {
            format!(
                "{fps:.1}{}",
                if status.contains('%') {
                    " (lowered)"
                } else {
                    ""
                }
            )
        };
        println!(
            "  {name:<20}{live:>6}{:>8.0}",
            mpixels * 1e6 / (400.0 * 200.0)
        );
    }
}

fn loops(sandbox: &Sandbox) {
    sandbox.write("eroded.rhai", "eroded().landscape()");
    for name in ["flyover", "eroded.rhai", "raymarch", "cumulus"] {
        let mut session = sandbox.open(&format!("fbmtui {name} --engine cpu"), SIZE);
        session.run_for(Duration::from_secs(2));
        let fps = session.frame_rate(Duration::from_secs(6));
        let status = session.text().lines().last().unwrap_or_default().to_owned();
        let fineness = status
            .split(' ')
            .find(|word| word.ends_with('%'))
            .unwrap_or("100%");
        println!(
            "{name} at 200x50: {fps:.1} frames a second, at {fineness} of 2 samples along a pixel's side, in {:.0} MB",
            memory_mb(&session, "VmHWM:")
        );
    }
    let [short, long] = [12, 4000].map(|bound| {
        sandbox.write("a.rhai", format!("let t = 0; for i in 0..{bound} {{ t += 1 + 0.01 * noise(pos + t); if t > 9.5 {{ break; }} }} t"));
        bench(sandbox, "a.rhai --engine cpu")
    });
    println!(
        "a loop that leaves after 10 iterations takes {:.2} times as long with a bound of 4,000 as with 12",
        short / long
    );
    let flyover = include_str!("../scenes/flyover.rhai");
    sandbox.write("a.rhai", marked(flyover, 100, ""));
    let mut session = sandbox.open("fbmtui a.rhai --engine cpu --paused", SIZE);
    let save = median((1..=12).map(|round| {
        session.run_for(Duration::from_millis(400));
        sandbox.write("a.rhai", marked(flyover, 100 + 20 * (round % 2), ""));
        session.shows_grey(100 + 20 * (round % 2) as u8)
    }));
    println!(
        "from a save of flyover to the picture: {} ms",
        save.as_millis()
    );
}

fn buffers(sandbox: &Sandbox) {
    let clock = |session: &Session| -> f64 {
        session
            .words()
            .rsplit_once(" s ")
            .unwrap()
            .0
            .rsplit(' ')
            .next()
            .unwrap()
            .parse()
            .unwrap()
    };
    for name in ["smoke", "erosion", "coral", "trails"] {
        let mut session = sandbox.open(&format!("fbmtui {name} --engine cpu"), SIZE);
        session.run_for(Duration::from_secs(4));
        let (started, before, busy, early) = (
            Instant::now(),
            clock(&session),
            processor_seconds(&session),
            memory_mb(&session, "VmRSS:"),
        );
        let fps = session.frame_rate(Duration::from_secs(15));
        let seconds = started.elapsed().as_secs_f64();
        println!(
            "{name} at 200x50: {fps:.1} frames a second{}, {:.2} of real time, {:.0}% of a core; {early:.0} MB at first, {:.0} MB at most",
            if session.words().contains('%') {
                " (lowered)"
            } else {
                ""
            },
            (clock(&session) - before) / seconds,
            100.0 * (processor_seconds(&session) - busy) / seconds,
            memory_mb(&session, "VmHWM:")
        );
    }
}

fn main() {
    let sandbox = Sandbox::new();
    let has_adapter = sandbox
        .run("fbmtui render fbm --size 1x1 --engine gpu -o a.png")
        .status
        .success();
    let parts: [(&str, &dyn Fn()); 7] = [
        ("buffers", &|| buffers(&sandbox)),
        ("loops", &|| loops(&sandbox)),
        ("engines", &|| engines(&sandbox, has_adapter)),
        ("scripts", &scripts),
        ("delays", &|| {
            ["cpu", "auto"]
                .iter()
                .for_each(|engine| delays(&Sandbox::new(), engine))
        }),
        ("memory", &|| {
            ["cpu"]
                .into_iter()
                .chain(has_adapter.then_some("gpu"))
                .for_each(memory)
        }),
        ("frames", &|| frame_rates(&sandbox)),
    ];
    timing::run_parts(&parts);
}
