//! Chooses the engine under `--engine auto`: wgpu while it holds the frame rate at full quality,
//! and otherwise the faster of the two.
//!
//! An engine's *load* is the time that it needs for a frame divided by the time that there is.

use std::collections::VecDeque;
use std::time::Duration;

use crate::engine::EngineKind;

const FRAMES_KEPT: usize = 5;
/// One frame with a load above this is enough to judge an engine by.
const DECISIVE_LOAD: f64 = 4.0;
/// Going back to wgpu needs a load below this, or the two engines would alternate.
const RETURN_LOAD: f64 = 0.8;

#[derive(Clone, Copy)]
pub struct FrameTiming {
    pub seconds_per_sample: f64,
    /// The buffers' steps needed this fraction of real time.
    pub simulation_load: f64,
}

/// To hold the frame rate, an engine must draw this many samples in this time.
#[derive(Clone, Copy)]
pub struct FrameBudget {
    pub samples: usize,
    pub time: Duration,
}

#[derive(Default)]
pub struct EngineSelector {
    /// The cost identifies a scene well enough, and adjusting a parameter seldom changes it.
    cost: u32,
    /// Each `EngineKind` has its own.
    timings: [VecDeque<FrameTiming>; 2],
    is_gpu_demoted: bool,
}

impl EngineSelector {
    /// Forgets the timings if the cost has changed, because they are of another scene.
    pub fn set_scene_cost(&mut self, cost: u32) {
        if cost != self.cost {
            *self = Self::default();
            self.cost = cost;
        }
    }

    pub fn record(&mut self, kind: EngineKind, timing: FrameTiming) {
        let timings = &mut self.timings[kind as usize];
        timings.push_front(timing);
        timings.truncate(FRAMES_KEPT);
    }

    pub fn wants_gpu(&mut self, budget: FrameBudget, is_software: bool) -> bool {
        let was_demoted = self.is_gpu_demoted;
        let limit = if was_demoted { RETURN_LOAD } else { 1.0 };
        let cpu = self.load(EngineKind::Cpu, budget);
        self.is_gpu_demoted = match self.load(EngineKind::Gpu, budget) {
            Some(gpu) => gpu > limit && cpu.is_none_or(|cpu| cpu < gpu),
            // A software adapter runs on the same cores as the CPU engine. If those are too slow,
            // it will be too, and compiling its shaders would take them away.
            None => is_software && cpu.is_some_and(|cpu| cpu > limit),
        };
        !self.is_gpu_demoted
    }

    /// Returns an engine's median load, or `None` if too few frames have been timed.
    fn load(&self, kind: EngineKind, budget: FrameBudget) -> Option<f64> {
        let rate = budget.samples as f64 / budget.time.as_secs_f64();
        let load = |it: &FrameTiming| it.simulation_load + it.seconds_per_sample * rate;
        let mut loads: Vec<f64> = self.timings[kind as usize].iter().map(load).collect();
        loads.sort_by(f64::total_cmp);
        (loads.len() > FRAMES_KEPT / 2 || *loads.first()? > DECISIVE_LOAD)
            .then(|| loads[loads.len() / 2])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn budget(samples: usize) -> FrameBudget {
        FrameBudget {
            samples,
            time: Duration::from_secs(1),
        }
    }

    fn after(cpu: &[f64], gpu: &[f64]) -> EngineSelector {
        let mut selector = EngineSelector::default();
        for (kind, timings) in [(EngineKind::Cpu, cpu), (EngineKind::Gpu, gpu)] {
            for timing in timings {
                selector.record(
                    kind,
                    FrameTiming {
                        seconds_per_sample: timing / 100.0,
                        simulation_load: 0.0,
                    },
                );
            }
        }
        selector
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
                after(&[cpu; 3], gpu).wants_gpu(budget(100), false),
                wanted,
                "{cpu} and {gpu:?}"
            );
        }
    }

    #[test]
    fn wgpu_comes_back_for_a_much_smaller_picture_or_another_scene() {
        let mut selector = after(&[0.1; 3], &[1.5; 3]);
        assert_eq!(
            [100, 60, 50, 60, 100].map(|samples| selector.wants_gpu(budget(samples), true)),
            [false, false, true, true, false]
        );
        selector.set_scene_cost(7);
        assert!(selector.wants_gpu(budget(100), true));
    }

    #[test]
    fn software_is_not_tried_where_the_cpu_engine_is_too_slow() {
        assert_eq!(
            [true, false]
                .map(|is_software| after(&[2.0; 3], &[]).wants_gpu(budget(100), is_software)),
            [false, true]
        );
    }
}
