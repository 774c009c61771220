//! Playing live: what a flood of values costs, and how soon the language server answers.

#[path = "../tests/support/mod.rs"]
#[clippy::msrv = "1.95"]
mod support;
mod timing;

use std::fs::{self, File};
use std::io::Write;
use std::net::UdpSocket;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use rosc::{OscMessage, OscPacket, encoder};
use support::lsp_client::Client;
use support::{Sandbox, Session};
use timing::{median, memory_mb, processor_seconds};

const SIZE: (u16, u16) = (200, 50);
const FLOOD: f64 = 10_000.0;
/// This is one value for each frame.
const TRICKLE: f64 = 30.0;

/// Sends `rate` values a second, each on its own, while `measure` runs.
fn while_sending<T>(rate: f64, send: &(dyn Fn(f32) + Sync), measure: impl FnOnce() -> T) -> T {
    let is_over = AtomicBool::new(false);
    thread::scope(|scope| {
        scope.spawn(|| {
            let (started, mut sent) = (Instant::now(), 0.0);
            while !is_over.load(Ordering::Relaxed) {
                while sent < rate * started.elapsed().as_secs_f64() {
                    sent += 1.0;
                    send(2.0 + (sent / rate).sin() as f32);
                }
                thread::sleep(Duration::from_micros(200));
            }
        });
        let result = measure();
        is_over.store(true, Ordering::Relaxed);
        result
    })
}

/// Returns the median time to answer a key, and describes the rest.
fn press_keys(session: &mut Session, seconds: u64) -> (f64, String) {
    let (started, busy, frames) = (
        Instant::now(),
        processor_seconds(session),
        session.frames.len(),
    );
    let (mut times, mut memory) = (Vec::new(), Vec::new());
    while started.elapsed().as_secs() < seconds {
        times.extend(session.key_latencies(10, 7));
        memory.push(memory_mb(session, "VmRSS:"));
        session.received.clear();
    }
    let (elapsed, typical) = (
        started.elapsed().as_secs_f64(),
        median(times.iter().copied()).as_secs_f64(),
    );
    let rest = format!(
        "key {:.1} ms, at worst {:.0} ms; {:.0} screens a second; {:.0}% of a core; {:.1} MB at first, {:.1} half-way, {:.1} at the end",
        1e3 * typical,
        1e3 * times.iter().max().unwrap().as_secs_f64(),
        (session.frames.len() - frames) as f64 / elapsed,
        100.0 * (processor_seconds(session) - busy) / elapsed,
        memory[0],
        memory[memory.len() / 2],
        memory[memory.len() - 1]
    );
    (typical, rest)
}

fn values() {
    let (sandbox, socket) = (Sandbox::new(), UdpSocket::bind("127.0.0.1:0").unwrap());
    let port = UdpSocket::bind("127.0.0.1:0")
        .unwrap()
        .local_addr()
        .unwrap()
        .port();
    sandbox.ok("mkfifo values");
    let mut session = sandbox.open(
        &format!("fbmtui clouds --engine cpu --input values --osc {port}"),
        SIZE,
    );
    let pipe = File::create(sandbox.path("values")).unwrap();
    let by_pipe = |value: f32| {
        (&pipe)
            .write_all(format!("swirl {value}\n").as_bytes())
            .unwrap()
    };
    let by_osc = |value: f32| {
        let (addr, args) = ("/swirl".into(), vec![value.into()]);
        let packet = encoder::encode(&OscPacket::Message(OscMessage { addr, args }));
        socket
            .send_to(&packet.unwrap(), ("127.0.0.1", port))
            .unwrap();
    };
    session.run_for(Duration::from_secs(3));
    let (quiet, rest) = press_keys(&mut session, 30);
    println!("no values: {rest}");
    for (name, rate, send, seconds) in [
        ("a pipe", TRICKLE, &by_pipe as &(dyn Fn(f32) + Sync), 30),
        ("a pipe", FLOOD, &by_pipe, 60),
        ("a pipe, all alike", FLOOD, &|_| by_pipe(2.0), 30),
        ("OSC", FLOOD, &by_osc, 60),
    ] {
        let (key, rest) = while_sending(rate, send, || press_keys(&mut session, seconds));
        assert!(
            !session.words().contains("swirl 1.0 "),
            "no value has arrived"
        );
        println!(
            "{rate} a second by {name}: keys take {:.2} times as long; {rest}",
            key / quiet
        );
    }
}

/// Returns the median and the longest of many timings.
fn timed(mut work: impl FnMut(usize)) -> [f64; 2] {
    let time = |round: usize| {
        let started = Instant::now();
        work(round);
        started.elapsed()
    };
    let times: Vec<Duration> = (0..60).map(time).collect();
    [median(times.iter().copied()), *times.iter().max().unwrap()].map(|it| 1e3 * it.as_secs_f64())
}

fn time_diagnostics(client: &mut Client, name: &str, text: &str) -> [f64; 2] {
    client.open(name, text);
    timed(|round| {
        let version = client.change(name, &format!("{text}// {round}"));
        assert!(
            client
                .published(name, |it| it["version"] == version)
                .is_empty()
        );
    })
}

/// Asks about places all over the text.
fn time_requests(client: &mut Client, name: &str, text: &str) -> String {
    let lines = text.lines().count();
    let times = ["hover", "completion", "signatureHelp", "definition"].map(|method| {
        let [typical, worst] =
            timed(|round| _ = client.ask_at(method, name, (round * lines / 60, 7 * round % 40)));
        format!("{method} {typical:.1} ({worst:.1})")
    });
    times.join(", ")
}

fn server() {
    let mut client = Client::new();
    let mut scenes = Vec::new();
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/scenes"))
        .unwrap()
        .flatten()
    {
        let name = entry.file_name().display().to_string();
        client.sandbox.write(&name, fs::read(entry.path()).unwrap());
        scenes.extend(
            fs::read_to_string(entry.path())
                .ok()
                .map(|text| (name, text)),
        );
    }
    scenes.sort_by_key(|(_, text)| text.len());
    println!("the language server, in ms: the median (and the worst) of 60");
    for ending in [".rhai", ".frag"] {
        let (name, text) = scenes
            .iter()
            .rfind(|(name, _)| name.ends_with(ending))
            .unwrap();
        let [check, _] = timed(|_| _ = client.sandbox.ok(&format!("fbmtui check {name}")));
        let [typical, worst] = time_diagnostics(&mut client, name, text);
        println!(
            "{name}: diagnostics {typical:.1} ({worst:.1}), {:.2} times `fbmtui check`",
            typical / check
        );
        println!("  {}", time_requests(&mut client, name, text));
        client.open(
            "runaway.rhai",
            "let s = \"\"; s.pad(60000, 'a'); loop { s.to_upper(); }",
        );
        println!(
            "  beside a runaway script: {}",
            time_requests(&mut client, name, text)
        );
        client.diagnostics("runaway.rhai");
    }
    let times = scenes
        .iter()
        .map(|(name, text)| (time_diagnostics(&mut client, name, text), name));
    let ([typical, worst], name) = times.max_by(|a, b| a.0[0].total_cmp(&b.0[0])).unwrap();
    println!("the slowest diagnostics of any bundled scene, {name}: {typical:.1} ({worst:.1})");
}

fn main() {
    timing::run_parts(&[("server", &server), ("values", &values)]);
}
