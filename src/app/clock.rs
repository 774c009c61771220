//! The scene's time, which moves only when a frame asks it to.

use std::time::Instant;

pub struct Clock {
    pub time: f64,
    pub paused: bool,
    /// When `time` was last brought up to date, while it runs.
    ticked: Option<Instant>,
}

impl Clock {
    pub fn new(time: f64, paused: bool) -> Self {
        Self { time, paused, ticked: None }
    }

    pub fn advance(&mut self, now: Instant) {
        if let Some(last) = self.ticked.replace(now) {
            self.time += now.saturating_duration_since(last).as_secs_f64();
        }
    }

    /// Leaves out the time until the next `advance`.
    pub fn rest(&mut self) {
        self.ticked = None;
    }
}
