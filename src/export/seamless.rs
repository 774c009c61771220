//! `--loop`: a scene made to repeat, at an even pace and contrast.
//!
//! Both are measured on small pictures over the whole loop, so every part of it gets the same. Only
//! what moves has its contrast restored.

use std::sync::Arc;

use crate::engine::{Cpu, DrawError, Job};
use crate::field::{Inputs, Program, make_periodic};
use crate::picture::{Grid, Planes};

/// The moments at which the loop is measured.
const PHASES: usize = 96;
/// The places at which its lookups are.
const PLACES: usize = 384;
/// The most that a step may be over the median before it is said to show.
const EVEN: f64 = 1.5;

/// The shares of the loop at which a place's motion is judged. They are uneven, so that no wave hides between them.
const GLIMPSES: [f64; 5] = [0.0, 0.17, 0.39, 0.58, 0.83];
/// The motion, in deviations of the picture, at which a place takes the whole correction.
const FULL_MOTION: f64 = 0.25;

pub struct Cycle {
    pub program: Arc<Program>,
    start: f64,
    period: f64,
    /// Of the scene's own pictures.
    deviation: f64,
    /// At each phase and at the end: how much the picture has changed so far, and its contrast.
    changes: Vec<f64>,
    contrasts: Vec<Contrast>,
    pub has_jump: bool,
}

/// For each sample, how much it moves: 0 if it is still, and up to 255.
pub type Motion = Vec<u8>;

#[derive(Clone)]
struct Contrast {
    means: Vec<f64>,
    /// The share of its distance from the mean that a moving value gains.
    gain: f64,
}

/// The job's picture at another time, by another program.
fn draw_at(
    cpu: &mut Cpu,
    job: &Job,
    program: &Arc<Program>,
    time: f64,
) -> Result<Planes, DrawError> {
    let (inputs, mut planes) = (Inputs { time, ..job.inputs }, Planes::default());
    cpu.draw(
        &Job {
            program: program.clone(),
            inputs,
            ..job.clone()
        },
        &mut planes,
    )?;
    Ok(planes)
}

impl Cycle {
    /// `first` is a small job for the first frame. Gives `None` for a scene that repeats already.
    pub fn new(first: &Job, period: f64, clamps: bool) -> Result<Option<Self>, DrawError> {
        let (start, mut cpu) = (first.inputs.time, Cpu::default());
        let mut draw = |program: &Arc<Program>, share: f64| -> Result<Planes, DrawError> {
            let mut planes = draw_at(&mut cpu, first, program, start + share * period)?;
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
        let wanted = own[..8].iter().map(deviation).sum::<f64>() / 8.0;
        if own
            .iter()
            .zip(&own[8..])
            .all(|(a, b)| distance(a, b) <= 1e-3 * wanted + 1e-6)
        {
            return Ok(None);
        }
        let program = Arc::new(
            make_periodic(&first.program, first.inputs, period, &places(&first.grid))
                .ok_or(DrawError::TooLargeToLoop)?,
        );
        let mut cycle = Self {
            program,
            start,
            period,
            deviation: wanted,
            changes: vec![0.0],
            contrasts: Vec::new(),
            has_jump: false,
        };
        let (motion, mut steps, mut last) = (cycle.motion(first)?, Vec::new(), None);
        for phase in 0..=PHASES {
            let mut planes = draw(&cycle.program, phase as f64 / PHASES as f64)?;
            let contrast = Contrast::towards(wanted, &planes, &motion);
            contrast.apply(&mut planes, &motion);
            steps.extend(last.as_ref().map(|last| distance(last, &planes)));
            cycle.contrasts.push(contrast);
            last = Some(planes);
        }
        let mut sorted = steps.clone();
        sorted.sort_by(f64::total_cmp);
        let median = sorted[PHASES / 2];
        // A jump cannot be spread out, so it must not take frames from the rest.
        for step in &steps {
            cycle
                .changes
                .push(cycle.changes[cycle.changes.len() - 1] + step.min(4.0 * median) + 1e-12);
        }
        cycle.has_jump = sorted[PHASES - 1] > 4.0 * EVEN * median;
        Ok(Some(cycle))
    }

    /// Of the job's samples.
    pub fn motion(&self, job: &Job) -> Result<Motion, DrawError> {
        let mut cpu = Cpu::default();
        let mut draw = |share: f64| {
            draw_at(
                &mut cpu,
                job,
                &self.program,
                self.start + share * self.period,
            )
        };
        let (first, mut motion) = (draw(GLIMPSES[0])?, vec![0; job.grid.size().area()]);
        let scale = 255.0 / (FULL_MOTION * self.deviation) as f32;
        for &share in &GLIMPSES[1..] {
            for (before, after) in first.planes.iter().zip(&draw(share)?.planes) {
                for ((most, before), after) in motion.iter_mut().zip(before).zip(after) {
                    *most = u8::max(*most, ((after - before).abs() * scale) as u8);
                }
            }
        }
        Ok(motion)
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

    pub fn restore_contrast(&self, share: f64, planes: &mut Planes, motion: &[u8]) {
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
        .apply(planes, motion);
    }
}

impl Contrast {
    /// What brings the picture's deviation to the `wanted` one, or as near as it can.
    fn towards(wanted: f64, planes: &Planes, motion: &[u8]) -> Self {
        let weights = || motion.iter().map(|&level| f64::from(level) / 255.0);
        let (colors, weight) = (
            colors(planes),
            weights().sum::<f64>().max(f64::MIN_POSITIVE),
        );
        // With a gain of g, the variance grows by 2g × linear + g² × square.
        let (mut means, mut linear, mut square) = (Vec::new(), 0.0, 0.0);
        for plane in colors {
            let weighed = || plane.iter().copied().map(f64::from).zip(weights());
            let mean = weighed().map(|(value, weight)| value * weight).sum::<f64>() / weight;
            for (value, weight) in weighed() {
                let part = weight * (value - mean).powi(2) / (plane.len() * colors.len()) as f64;
                (linear, square) = (linear + part, square + weight * part);
            }
            means.push(mean);
        }
        let lack = wanted.powi(2) - deviation(planes).powi(2);
        let gain = ((linear * linear + square * lack).max(0.0).sqrt() - linear) / square;
        Self {
            means,
            gain: if square > 1e-8 {
                gain.clamp(-0.4, 0.6)
            } else {
                0.0
            },
        }
    }

    fn apply(&self, planes: &mut Planes, motion: &[u8]) {
        for (plane, &mean) in planes.planes.iter_mut().zip(&self.means) {
            for (value, &level) in plane
                .iter_mut()
                .zip(motion)
                .filter(|(value, _)| value.is_finite())
            {
                *value +=
                    ((f64::from(*value) - mean) * self.gain * f64::from(level) / 255.0) as f32;
            }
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

/// Alpha is left out.
fn colors(planes: &Planes) -> &[Vec<f32>] {
    &planes.planes[..planes.planes.len().min(3)]
}

/// From the mean of each colour channel.
fn deviation(planes: &Planes) -> f64 {
    let (colors, count) = (colors(planes), planes.size.area() as f64);
    let variance = |plane: &Vec<f32>| {
        let mean = plane.iter().copied().map(f64::from).sum::<f64>() / count;
        plane
            .iter()
            .map(|&value| (f64::from(value) - mean).powi(2))
            .sum::<f64>()
            / count
    };
    (colors.iter().map(variance).sum::<f64>() / colors.len() as f64).sqrt()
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
