//! Measures the frames and bytes that are sent each second while the picture moves.

use std::time::Instant;

/// A reading averages over this many seconds. The first is shorter, so that it appears soon.
const INTERVAL: f64 = 1.0;
const FIRST_INTERVAL: f64 = 0.3;

#[derive(Clone, Copy, Debug, Default)]
pub struct Throughput {
    pub fps: f64,
    pub bytes_per_second: f64,
}

#[derive(Default)]
pub struct Meter {
    /// The interval began when a picture was sent. That picture counts towards the interval before.
    since: Option<Instant>,
    frames: u32,
    bytes: usize,
    reading: Throughput,
}

impl Meter {
    pub fn reading(&self) -> Throughput {
        self.reading
    }

    pub fn count(&mut self, now: Instant, bytes: usize, is_picture: bool) {
        let Some(since) = self.since else {
            self.since = is_picture.then_some(now);
            return;
        };
        self.frames += u32::from(is_picture);
        self.bytes += bytes;
        let seconds = (now - since).as_secs_f64();
        let is_first = self.reading.fps == 0.0;
        if is_picture && seconds >= if is_first { FIRST_INTERVAL } else { INTERVAL } {
            self.reading.fps = f64::from(self.frames) / seconds;
            self.reading.bytes_per_second = self.bytes as f64 / seconds;
            (self.since, self.frames, self.bytes) = (Some(now), 0, 0);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn the_first_reading_is_as_accurate_as_the_later_ones() {
        let (mut meter, start) = (Meter::default(), Instant::now());
        for frame in 0..10 {
            // The first picture is sent whole.
            let bytes = if frame == 0 { 90_000 } else { 1000 };
            meter.count(start + frame * Duration::from_millis(250), bytes, true);
            let Throughput {
                fps,
                bytes_per_second,
            } = meter.reading();
            let expected = if frame < 2 { (0.0, 0.0) } else { (4.0, 4000.0) };
            assert_eq!((fps, bytes_per_second), expected);
        }
    }
}
