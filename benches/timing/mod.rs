//! Lets set times pass in a session. Only benchmarks do that: a test waits for a condition.
#![allow(dead_code, reason = "each benchmark needs a different part")]

use std::time::{Duration, Instant};

use crate::support::Session;

/// Runs the parts of a benchmark that the command line names, or else all of them.
pub fn run_parts(parts: &[(&str, &dyn Fn())]) {
    let wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    parts
        .iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name))
        .for_each(|(_, part)| part());
}

pub fn median(times: impl Iterator<Item = Duration>) -> Duration {
    let mut times: Vec<Duration> = times.collect();
    times.sort();
    times[times.len() / 2]
}

/// This and the next read /proc, so they need Linux.
pub fn memory_mb(session: &Session, field: &str) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", session.pid())).unwrap();
    let kib = status.lines().find_map(|line| {
        line.strip_prefix(field)?
            .split_whitespace()
            .next()?
            .parse::<f64>()
            .ok()
    });
    kib.unwrap() * 1024.0 / 1e6
}

pub fn processor_seconds(session: &Session) -> f64 {
    let threads = std::fs::read_dir(format!("/proc/{}/task", session.pid()))
        .unwrap()
        .flatten();
    let nanoseconds = |thread: std::fs::DirEntry| {
        std::fs::read_to_string(thread.path().join("schedstat"))
            .ok()?
            .split(' ')
            .next()?
            .parse::<f64>()
            .ok()
    };
    threads.filter_map(nanoseconds).sum::<f64>() / 1e9
}

impl Session {
    pub fn run_for(&mut self, time: Duration) {
        let started = Instant::now();
        self.until(|_| started.elapsed() >= time);
    }

    /// Measures from the first to the last of the frames that arrive in `time`.
    pub fn frame_rate(&mut self, time: Duration) -> f64 {
        let before = self.frames.len();
        self.run_for(time);
        match self.frames[before..] {
            [first, .., last] => {
                (self.frames.len() - before - 1) as f64 / (last - first).as_secs_f64()
            }
            _ => 0.0,
        }
    }

    /// Presses a key `count` times, and returns how long the panel took to show each. The pauses
    /// grow by `step_ms`, so that the keys do not fall in step with the frames.
    pub fn key_latencies(&mut self, count: u64, step_ms: u64) -> Vec<Duration> {
        let keys = [("G", "gain 0.55"), ("g", "gain 0.50")].into_iter().cycle();
        let measure = |(index, (key, words))| {
            self.run_for(Duration::from_millis(300 + step_ms * index));
            self.press(key);
            self.shows(words)
        };
        (0..count).zip(keys).map(measure).collect()
    }
}
