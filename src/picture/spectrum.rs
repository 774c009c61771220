//! The power spectrum of rows of samples.

use std::f64::consts::TAU;

/// The number of samples in a row.
pub const SAMPLES: usize = 4096;

/// The mean power of some rows, at each whole number of cycles in a row.
pub struct Spectrum(Vec<f64>);

impl Spectrum {
    /// Rows with a non-finite value are left out.
    pub fn of(values: &[f32]) -> Self {
        // Without a Hann window, the jump from a row's end to its start would add a slope of −2.
        let window: Vec<f64> = (0..SAMPLES)
            .map(|index| 0.5 - 0.5 * (TAU * index as f64 / SAMPLES as f64).cos())
            .collect();
        let rows: Vec<&[f32]> = values
            .chunks_exact(SAMPLES)
            .filter(|row| row.iter().all(|value| value.is_finite()))
            .collect();
        let window_power: f64 = window.iter().map(|weight| weight * weight).sum();
        let scale = 2.0 / (rows.len() * SAMPLES) as f64 / window_power;
        let mut power = vec![0.0; SAMPLES / 2];
        for row in rows {
            let mean = row.iter().copied().map(f64::from).sum::<f64>() / SAMPLES as f64;
            let mut windowed: [f32; SAMPLES] = std::array::from_fn(|index| {
                ((f64::from(row[index]) - mean) * window[index]) as f32
            });
            let waves = microfft::real::rfft_4096(&mut windowed);
            for (sum, wave) in power.iter_mut().zip(waves).skip(1) {
                *sum += scale * f64::from(wave.re).hypot(wave.im.into()).powi(2);
            }
        }
        Self(power)
    }

    /// The geometric mean of the frequencies, weighted by power. A flat field has none.
    pub fn centre(&self) -> Option<f64> {
        let bins = self.0.iter().enumerate().skip(1);
        let weighted = bins.map(|(cycles, power)| power * (cycles as f64).ln());
        let centre = (weighted.sum::<f64>() / self.0.iter().sum::<f64>()).exp();
        centre.is_finite().then_some(centre)
    }

    /// The log₁₀ of the mean power in a band around `cycles`, whose top is `width` times its bottom.
    pub fn level(&self, cycles: f64, width: f64) -> f64 {
        let (from, to) = (cycles / width.sqrt(), cycles * width.sqrt());
        let (from, to) = (from.min(cycles - 0.5), to.max(cycles + 0.5));
        let (mut sum, mut weights) = (0.0, 0.0);
        for bin in (from.round() as usize).max(1)..=(to.round() as usize).min(self.0.len() - 1) {
            let weight = to.min(bin as f64 + 0.5) - from.max(bin as f64 - 0.5);
            (sum, weights) = (sum + weight * self.0[bin], weights + weight);
        }
        (sum / weights).log10()
    }
}

/// The least-squares line through some points, as its slope and its intercept.
pub fn fit_line(points: &[[f64; 2]]) -> (f64, f64) {
    let [x, y] = [0, 1]
        .map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64);
    let covariance: f64 = points.iter().map(|p| (p[0] - x) * (p[1] - y)).sum();
    let variance: f64 = points.iter().map(|p| (p[0] - x).powi(2)).sum();
    let slope = covariance / variance;
    (slope, y - slope * x)
}
