//! Which engine draws, where either may: wgpu while it holds the frame rate at full quality, and
//! otherwise the faster.

use std::collections::VecDeque;
use std::time::Duration;

use crate::engine::EngineKind;

const FRAMES: usize = 5;
/// A load that is a verdict at once.
const HOPELESS: f64 = 4.0;
/// Going back to wgpu needs room to spare, or the two would take turns.
const ROOMY: f64 = 0.8;

/// What one frame took.
#[derive(Clone, Copy)]
pub struct Lap {
    pub seconds_a_sample: f64,
    /// The share of real time that the buffers' steps need.
    pub steps: f64,
}

/// What holding the frame rate asks for.
#[derive(Clone, Copy)]
pub struct Pace {
    pub samples: usize,
    pub time: Duration,
}

#[derive(Default)]
pub struct Referee {
    /// Stands for the scene's shape, which turning a parameter mostly keeps.
    cost: u32,
    /// For each side.
    laps: [VecDeque<Lap>; 2],
    has_benched_gpu: bool,
}

impl Referee {
    /// Laps of a scene of another cost do not count.
    pub fn watch(&mut self, cost: u32) {
        if cost != self.cost {
            *self = Self {
                cost,
                ..Self::default()
            };
        }
    }

    pub fn record(&mut self, side: EngineKind, lap: Lap) {
        let laps = &mut self.laps[side as usize];
        laps.push_front(lap);
        laps.truncate(FRAMES);
    }

    pub fn wants_gpu(&mut self, pace: Pace, is_software: bool) -> bool {
        let enough = if self.has_benched_gpu { ROOMY } else { 1.0 };
        self.has_benched_gpu = match (
            self.load(EngineKind::Gpu, pace),
            self.load(EngineKind::Cpu, pace),
        ) {
            (Some(gpu), cpu) => gpu > enough && cpu.is_none_or(|cpu| cpu < gpu),
            // Software has the same cores, so it cannot hold what they cannot, and compiling would take them away.
            (None, cpu) => is_software && cpu.is_some_and(|cpu| cpu > enough),
        };
        !self.has_benched_gpu
    }

    /// The share of the time that there is which a side needs, by its median lap.
    fn load(&self, side: EngineKind, pace: Pace) -> Option<f64> {
        let load = |lap: &Lap| {
            lap.steps + lap.seconds_a_sample * pace.samples as f64 / pace.time.as_secs_f64()
        };
        let mut loads: Vec<f64> = self.laps[side as usize].iter().map(load).collect();
        loads.sort_by(f64::total_cmp);
        (loads.len() > FRAMES / 2 || *loads.first()? > HOPELESS).then(|| loads[loads.len() / 2])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pace(samples: usize) -> Pace {
        Pace {
            samples,
            time: Duration::from_secs(1),
        }
    }

    fn after(cpu: &[f64], gpu: &[f64]) -> Referee {
        let mut referee = Referee::default();
        for (side, laps) in [(EngineKind::Cpu, cpu), (EngineKind::Gpu, gpu)] {
            for lap in laps {
                referee.record(
                    side,
                    Lap {
                        seconds_a_sample: lap / 100.0,
                        steps: 0.0,
                    },
                );
            }
        }
        referee
    }

    #[test]
    fn wgpu_draws_while_it_holds_the_pace_or_is_the_faster() {
        for (cpu, gpu, wanted) in [
            (0.1, &[0.9, 0.9, 0.9][..], true),
            (0.1, &[0.9, 3.0, 0.9], true),
            (0.1, &[1.5, 1.5], true),
            (0.1, &[1.5, 1.5, 1.5], false),
            (2.0, &[1.5, 1.5, 1.5], true),
            (2.0, &[9.0], false),
        ] {
            assert_eq!(
                after(&[cpu; 3], gpu).wants_gpu(pace(100), false),
                wanted,
                "{cpu} and {gpu:?}"
            );
        }
    }

    #[test]
    fn it_comes_back_for_a_much_smaller_picture_or_another_scene() {
        let mut referee = after(&[0.1; 3], &[1.5; 3]);
        assert_eq!(
            [100, 60, 50, 60, 100].map(|samples| referee.wants_gpu(pace(samples), true)),
            [false, false, true, true, false]
        );
        referee.watch(7);
        assert!(referee.wants_gpu(pace(100), true));
    }

    #[test]
    fn software_is_not_tried_where_the_cpu_engine_is_too_slow() {
        assert_eq!(
            [true, false]
                .map(|is_software| after(&[2.0; 3], &[]).wants_gpu(pace(100), is_software)),
            [false, true]
        );
    }
}
