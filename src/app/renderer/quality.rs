//! Keeping the frame rate in a heavy scene: fewer samples first, then fewer pixels.

use std::collections::VecDeque;
use std::time::Duration;

use crate::picture::Size;

/// Averaging and converting a sample, in the units of a program's cost.
const OVERHEAD: f64 = 40.0;
/// Cost a second to assume of an engine that has not been timed.
const FIRST_GUESS: f64 = 4e9;
const SHRINKS: [f64; 12] = [
    1.0, 1.3, 1.6, 2.0, 2.5, 3.2, 4.0, 5.5, 8.0, 12.0, 20.0, 40.0,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Quality {
    pub size: Size,
    pub samples: usize,
}

impl Quality {
    pub fn samples_in_all(self) -> usize {
        self.size.area() * self.samples.pow(2)
    }

    fn work(self, cost: u32) -> f64 {
        self.samples_in_all() as f64 * (f64::from(cost) + OVERHEAD)
    }

    /// How fine it is, along one side.
    pub fn percent_of(self, full: Self) -> usize {
        100 * self.size.height * self.samples / (full.size.height * full.samples)
    }

    pub fn coarsest(self) -> Self {
        self.ladder().last().unwrap_or(self)
    }

    /// This quality, then each lower one.
    fn ladder(self) -> impl Iterator<Item = Self> {
        let shrunk = move |by: f64| {
            let [width, height] =
                [self.size.width, self.size.height].map(|side| (side as f64 / by).ceil() as usize);
            Self {
                size: Size { width, height },
                samples: 1,
            }
        };
        (2..=self.samples)
            .rev()
            .map(move |samples| Self { samples, ..self })
            .chain(SHRINKS.map(shrunk))
    }
}

/// One engine's recent speed.
#[derive(Default)]
pub struct Governor {
    speeds: VecDeque<f64>,
    rung: usize,
}

impl Governor {
    pub fn record(&mut self, quality: Quality, cost: u32, took: Duration) {
        if self.speeds.len() == 7 {
            self.speeds.pop_front();
        }
        self.speeds
            .push_back(quality.work(cost) / took.as_secs_f64().max(1e-6));
    }

    /// A picture was given up after `took`. How far it had to go is unknown, so assume much.
    pub fn record_overrun(&mut self, quality: Quality, cost: u32, took: Duration) {
        self.speeds.clear();
        self.record(quality, cost, 4 * took);
    }

    /// The median, so that one hiccup changes nothing.
    fn speed(&self) -> f64 {
        let mut speeds = Vec::from(self.speeds.clone());
        speeds.sort_by(f64::total_cmp);
        speeds.get(speeds.len() / 2).copied().unwrap_or(FIRST_GUESS)
    }

    /// The samples that can be drawn in `time`.
    pub fn samples_in(&self, time: Duration, cost: u32) -> usize {
        (self.speed() * time.as_secs_f64() / (f64::from(cost) + OVERHEAD)) as usize
    }

    /// The best quality that fits in `time`. Going back up needs room to spare, or it would flicker.
    pub fn choose(&mut self, full: Quality, cost: u32, time: Duration) -> Quality {
        let affordable = self.speed() * time.as_secs_f64();
        let ladder: Vec<Quality> = full.ladder().collect();
        let fits = |rung: &usize| {
            ladder[*rung].work(cost) <= affordable * if *rung < self.rung { 0.8 } else { 1.0 }
        };
        self.rung = (0..ladder.len()).find(fits).unwrap_or(ladder.len() - 1);
        ladder[self.rung]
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
        let mut governor = Governor::default();
        governor.record(FULL, 500, Duration::from_millis(millis));
        governor.choose(FULL, 500, FRAME)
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
        let mut governor = Governor::default();
        for millis in [10, 10, 900] {
            governor.record(FULL, 500, Duration::from_millis(millis));
        }
        assert_eq!(governor.choose(FULL, 500, FRAME), FULL);
    }
}
