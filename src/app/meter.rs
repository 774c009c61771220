//! Frames and bytes a second, while the picture moves.

use std::time::Instant;

/// The seconds that a reading is taken over. The first comes sooner.
const FIRST_READING: f64 = 0.3;
const READING: f64 = 1.0;

#[derive(Clone, Copy, Debug, Default)]
pub struct Traffic {
    pub fps: f64,
    pub bytes_per_second: f64,
}

pub struct Meter {
    since: Instant,
    frames: u32,
    bytes: usize,
    reading: Traffic,
}

impl Meter {
    pub fn new(now: Instant) -> Self {
        Self {
            since: now,
            frames: 0,
            bytes: 0,
            reading: Traffic::default(),
        }
    }

    pub fn reading(&self) -> Traffic {
        self.reading
    }

    pub fn count(&mut self, now: Instant, bytes: usize, is_picture: bool) {
        self.frames += u32::from(is_picture);
        self.bytes += bytes;
        let seconds = (now - self.since).as_secs_f64();
        if is_picture
            && seconds
                >= if self.reading.fps == 0.0 {
                    FIRST_READING
                } else {
                    READING
                }
        {
            let reading = Traffic {
                fps: f64::from(self.frames) / seconds,
                bytes_per_second: self.bytes as f64 / seconds,
            };
            *self = Self {
                reading,
                ..Self::new(now)
            };
        }
    }
}
