//! `--loop`: a scene made to repeat, at an even pace and contrast.
//!
//! Both are measured on small pictures over the whole loop, so every part of it gets the same.

use std::sync::Arc;

use crate::engine::{Cpu, DrawError, Job};
use crate::field::{Inputs, Program, looped};
use crate::picture::{Grid, Planes};

/// The moments at which the loop is measured.
const PHASES: usize = 96;
/// The places at which its lookups are.
const PLACES: usize = 384;
/// The most that a step may be over the median before it is said to show.
const EVEN: f64 = 1.5;

pub struct Cycle {
    pub program: Arc<Program>,
    start: f64,
    period: f64,
    /// At each phase and at the end: how much the picture has changed so far, and its contrast.
    changes: Vec<f64>,
    contrasts: Vec<Contrast>,
    pub has_jump: bool,
}

#[derive(Clone)]
struct Contrast {
    means: Vec<f64>,
    gain: f64,
}

impl Cycle {
    /// `first` is a small job for the first frame. Gives `None` for a scene that repeats already.
    pub fn new(first: &Job, period: f64, clamps: bool) -> Result<Option<Self>, DrawError> {
        let (start, mut cpu) = (first.inputs.time, Cpu::default());
        let mut draw = |program: &Arc<Program>, share: f64| -> Result<Planes, DrawError> {
            let mut planes = Planes::default();
            cpu.draw(
                &Job {
                    program: program.clone(),
                    inputs: Inputs {
                        time: start + share * period,
                        ..first.inputs
                    },
                    ..first.clone()
                },
                &mut planes,
            )?;
            for value in planes.planes.iter_mut().flatten() {
                *value = if !value.is_finite() {
                    0.0
                } else if clamps {
                    value.clamp(0.0, 1.0)
                } else {
                    *value
                };
            }
            Ok(planes)
        };
        let own: Vec<Planes> = (0..=16)
            .map(|step| draw(&first.program, f64::from(step) / 8.0))
            .collect::<Result<_, _>>()?;
        let wanted = own[..8].iter().map(|planes| spread(planes).1).sum::<f64>() / 8.0;
        if own
            .iter()
            .zip(&own[8..])
            .all(|(a, b)| distance(a, b) <= 1e-3 * wanted + 1e-6)
        {
            return Ok(None);
        }
        let program = Arc::new(
            looped(&first.program, first.inputs, period, &places(&first.grid))
                .ok_or(DrawError::TooLargeToLoop)?,
        );
        let (mut contrasts, mut changes, mut steps, mut last) =
            (Vec::new(), vec![0.0], Vec::new(), None);
        for phase in 0..=PHASES {
            let mut planes = draw(&program, phase as f64 / PHASES as f64)?;
            let (means, deviation) = spread(&planes);
            let contrast = Contrast {
                means,
                gain: if deviation > 1e-4 {
                    (wanted / deviation).clamp(0.6, 1.6)
                } else {
                    1.0
                },
            };
            contrast.apply(&mut planes);
            steps.extend(last.as_ref().map(|last| distance(last, &planes)));
            contrasts.push(contrast);
            last = Some(planes);
        }
        let mut sorted = steps.clone();
        sorted.sort_by(f64::total_cmp);
        let median = sorted[PHASES / 2];
        // A jump cannot be spread out, so it must not take frames from the rest.
        for step in &steps {
            changes.push(changes[changes.len() - 1] + step.min(4.0 * median) + 1e-12);
        }
        Ok(Some(Self {
            program,
            start,
            period,
            changes,
            contrasts,
            has_jump: sorted[PHASES - 1] > 4.0 * EVEN * median,
        }))
    }

    /// The phase, counted in measured moments, at which `share` of the loop's change has happened.
    fn phase(&self, share: f64) -> (usize, f64) {
        let change = share * self.changes[PHASES];
        let before = self
            .changes
            .partition_point(|&so_far| so_far <= change)
            .clamp(1, PHASES)
            - 1;
        (
            before,
            (change - self.changes[before]) / (self.changes[before + 1] - self.changes[before]),
        )
    }

    pub fn time(&self, share: f64) -> f64 {
        let (before, beyond) = self.phase(share);
        self.start + self.period * (before as f64 + beyond) / PHASES as f64
    }

    pub fn restore_contrast(&self, share: f64, planes: &mut Planes) {
        let (before, beyond) = self.phase(share);
        let ([a, b], mix) = (
            [&self.contrasts[before], &self.contrasts[before + 1]],
            |a: f64, b: f64| a + (b - a) * beyond,
        );
        Contrast {
            means: a
                .means
                .iter()
                .zip(&b.means)
                .map(|(&a, &b)| mix(a, b))
                .collect(),
            gain: mix(a.gain, b.gain),
        }
        .apply(planes);
    }
}

impl Contrast {
    fn apply(&self, planes: &mut Planes) {
        for (plane, &mean) in planes.planes.iter_mut().zip(&self.means) {
            plane
                .iter_mut()
                .for_each(|value| *value = (mean + (f64::from(*value) - mean) * self.gain) as f32);
        }
    }
}

pub fn places(grid: &Grid) -> Vec<[f32; 2]> {
    let all = grid
        .ys
        .iter()
        .flat_map(|&y| grid.xs.iter().map(move |&x| [x, y]));
    all.step_by((grid.size().area() / PLACES) | 1).collect()
}

/// The mean of each colour channel, and the deviation from those.
fn spread(planes: &Planes) -> (Vec<f64>, f64) {
    let colors = &planes.planes[..planes.planes.len().min(3)];
    let count = planes.size.area() as f64;
    let means: Vec<f64> = colors
        .iter()
        .map(|plane| plane.iter().copied().map(f64::from).sum::<f64>() / count)
        .collect();
    let squares: f64 = colors
        .iter()
        .zip(&means)
        .flat_map(|(plane, mean)| {
            plane
                .iter()
                .map(move |&value| (f64::from(value) - mean).powi(2))
        })
        .sum();
    (means, (squares / count / colors.len() as f64).sqrt())
}

fn distance(a: &Planes, b: &Planes) -> f64 {
    let gaps = a
        .planes
        .iter()
        .flatten()
        .zip(b.planes.iter().flatten())
        .map(|(a, b)| f64::from((a - b).abs()));
    gaps.sum::<f64>() / (a.size.area() * a.planes.len()) as f64
}
