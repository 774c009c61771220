//! Lets set times pass in a session. Only benchmarks do that: a test waits for a condition.
#![allow(dead_code, reason = "each benchmark needs a different part")]

use std::time::{Duration, Instant};

use crate::support::Session;

pub fn median(times: impl Iterator<Item = Duration>) -> Duration {
    let mut times: Vec<Duration> = times.collect();
    times.sort();
    times[times.len() / 2]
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
