//! Keeps up the frame rate in a heavy scene, with fewer samples first and then fewer pixels.

use std::collections::VecDeque;
use std::time::Duration;

use crate::picture::Size;

/// Averaging and converting a sample costs this much, in the units of a program's cost.
const OVERHEAD: f64 = 40.0;
/// Until an engine has been timed, it is assumed to get through this much cost in a second.
const ASSUMED_SPEED: f64 = 4e9;
const FRAMES_KEPT: usize = 7;
const SCALE_DIVISORS: [f64; 12] = [
    1.0, 1.3, 1.6, 2.0, 2.5, 3.2, 4.0, 5.5, 8.0, 12.0, 20.0, 40.0,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Quality {
    pub size: Size,
    /// Each pixel has the square of this many samples.
    pub samples: usize,
}

impl Quality {
    pub fn total_samples(self) -> usize {
        self.size.area() * self.samples.pow(2)
    }

    fn work(self, cost: u32) -> f64 {
        self.total_samples() as f64 * (f64::from(cost) + OVERHEAD)
    }

    /// Compares the number of samples along one side.
    pub fn percent_of(self, full: Self) -> usize {
        100 * self.size.height * self.samples / (full.size.height * full.samples)
    }

    pub fn coarsest(self) -> Self {
        self.levels().last().unwrap_or(self)
    }

    /// Yields this quality, and then each lower one.
    fn levels(self) -> impl Iterator<Item = Self> {
        let shrunk = move |divisor: f64| {
            let shrink = |side: usize| (side as f64 / divisor).ceil() as usize;
            let (width, height) = (shrink(self.size.width), shrink(self.size.height));
            let size = Size { width, height };
            Self { size, samples: 1 }
        };
        let supersampled = (2..=self.samples).map(move |samples| Self { samples, ..self });
        supersampled.rev().chain(SCALE_DIVISORS.map(shrunk))
    }
}

/// Chooses a quality from one engine's recent speed.
#[derive(Default)]
pub struct QualityController {
    speeds: VecDeque<f64>,
    level: usize,
}

impl QualityController {
    pub fn record(&mut self, quality: Quality, cost: u32, took: Duration) {
        let speed = quality.work(cost) / took.as_secs_f64().max(1e-6);
        self.speeds.push_front(speed);
        self.speeds.truncate(FRAMES_KEPT);
    }

    /// Records a picture that was abandoned. Its progress is unknown, so a quarter is assumed.
    pub fn record_overrun(&mut self, quality: Quality, cost: u32, took: Duration) {
        self.speeds.clear();
        self.record(quality, cost, 4 * took);
    }

    /// Returns the median, so that one slow frame changes nothing.
    fn speed(&self) -> f64 {
        let mut speeds = Vec::from(self.speeds.clone());
        speeds.sort_by(f64::total_cmp);
        *speeds.get(speeds.len() / 2).unwrap_or(&ASSUMED_SPEED)
    }

    /// Returns how many samples can be drawn in `time`.
    pub fn samples_in(&self, time: Duration, cost: u32) -> usize {
        (self.speed() * time.as_secs_f64() / (f64::from(cost) + OVERHEAD)) as usize
    }

    /// Returns the best quality that fits in `time`. Going up needs a margin, to avoid flicker.
    pub fn choose(&mut self, full: Quality, cost: u32, time: Duration) -> Quality {
        let affordable = self.speed() * time.as_secs_f64();
        let levels: Vec<Quality> = full.levels().collect();
        let fits = |level: &usize| {
            levels[*level].work(cost) <= affordable * if *level < self.level { 0.8 } else { 1.0 }
        };
        self.level = (0..levels.len()).find(fits).unwrap_or(levels.len() - 1);
        levels[self.level]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FULL: Quality = Quality {
        size: Size {
            width: 200,
            height: 100,
        },
        samples: 2,
    };
    const FRAME: Duration = Duration::from_millis(25);

    fn choice_when_full_takes(millis: u64) -> Quality {
        let mut controller = QualityController::default();
        controller.record(FULL, 500, Duration::from_millis(millis));
        controller.choose(FULL, 500, FRAME)
    }

    #[test]
    fn samples_go_before_resolution() {
        assert_eq!(choice_when_full_takes(20), FULL);
        assert_eq!(choice_when_full_takes(80), Quality { samples: 1, ..FULL });
        assert_eq!(
            choice_when_full_takes(390),
            Quality {
                size: Size {
                    width: 100,
                    height: 50
                },
                samples: 1
            }
        );
    }

    #[test]
    fn one_slow_frame_changes_nothing() {
        let mut controller = QualityController::default();
        for millis in [10, 10, 900] {
            controller.record(FULL, 500, Duration::from_millis(millis));
        }
        assert_eq!(controller.choose(FULL, 500, FRAME), FULL);
    }
}
