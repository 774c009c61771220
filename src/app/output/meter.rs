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

#[derive(Default)]
pub struct Meter {
    /// When the picture that began this reading was sent. It belongs to the reading before.
    since: Option<Instant>,
    frames: u32,
    bytes: usize,
    reading: Traffic,
}

impl Meter {
    pub fn reading(&self) -> Traffic {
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
        let span = if self.reading.fps == 0.0 {
            FIRST_READING
        } else {
            READING
        };
        if is_picture && seconds >= span {
            *self = Self {
                reading: Traffic {
                    fps: f64::from(self.frames) / seconds,
                    bytes_per_second: self.bytes as f64 / seconds,
                },
                since: Some(now),
                ..Self::default()
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn the_first_reading_is_as_true_as_the_later_ones() {
        let (mut meter, start) = (Meter::default(), Instant::now());
        for frame in 0..10 {
            // The first picture is sent whole.
            let bytes = if frame == 0 { 90_000 } else { 1000 };
            meter.count(start + frame * Duration::from_millis(250), bytes, true);
            let Traffic {
                fps,
                bytes_per_second,
            } = meter.reading();
            let expected = if frame < 2 { (0.0, 0.0) } else { (4.0, 4000.0) };
            assert_eq!((fps, bytes_per_second), expected);
        }
    }
}
