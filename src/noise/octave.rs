//! What all fractals weight: their options, and the loop over their octaves.

use super::band_limit::{Fade, footprint_of};
use super::basis::Means;
use super::{Noise, NoiseError};
use crate::field::{Scalar, Vector};

/// An absent option adds nothing to the graph, or takes the fractal's own default.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub noise: Noise,
    /// A fractional part is the weight of one more octave.
    pub octaves: f64,
    pub lacunarity: Scalar,
    pub gain: Scalar,
    pub amplitude: Option<Scalar>,
    pub frequency: Option<Scalar>,
    pub rotate: Option<Scalar>,
    pub shift: Option<Vector>,
    pub offset: Option<Scalar>,
    pub feedback: Option<Scalar>,
    pub angle: Option<Scalar>,
    pub spin: Option<Scalar>,
    pub advect: Option<Scalar>,
    pub seed_step: i32,
    pub antialias: Antialias,
}

#[derive(Clone, Copy, Debug)]
pub enum Antialias {
    Off,
    /// The footprint comes from how fast the position changes between samples.
    On,
    /// The width of a sample, in the units of the position.
    Footprint(Scalar),
}

pub struct Octave {
    pub is_first: bool,
    pub noise: Noise,
    /// The position to sample, pₖ.
    pub p: Vector,
    /// The gain to the power of the index, Gᵏ.
    pub gain: Scalar,
    /// The first octave's amplitude times Gᵏ.
    pub amplitude: Scalar,
    fade: Option<Fade>,
    means: Means,
}

impl Octave {
    /// With antialiasing, this fades `value` towards its mean as the octave gets too fine to see.
    pub fn faded(&self, value: Scalar, mean: impl FnOnce(Means) -> Scalar) -> Scalar {
        self.fade
            .map_or(value, |fade| fade.towards(mean(self.means), value))
    }

    pub fn faded_gradient(&self, gradient: Vector) -> Vector {
        gradient.map(|slope| self.faded(slope, |_| Scalar::ZERO))
    }

    pub fn value(&self) -> Result<Scalar, NoiseError> {
        Ok(self.faded(self.noise.at(self.p)?, |means| means.value.into()))
    }

    pub fn signed(&self) -> Result<Scalar, NoiseError> {
        Ok(self.faded(self.noise.signed_at(self.p)?, |means| means.signed.into()))
    }

    pub fn abs(&self) -> Result<Scalar, NoiseError> {
        let abs = self.noise.signed_at(self.p)?.abs();
        Ok(self.faded(abs, |means| means.abs.into()))
    }

    /// (offset − |n|)², which has a sharp ridge where the noise crosses zero.
    pub fn crest(&self, offset: Scalar) -> Result<Scalar, NoiseError> {
        let crest = (offset - self.noise.signed_at(self.p)?.abs()).squared();
        Ok(self.faded(crest, |means| {
            offset.squared() - offset * (2.0 * means.abs) + means.square
        }))
    }
}

impl Options {
    /// Adds up a term for each octave.
    pub(super) fn sum(
        &self,
        p: Vector,
        mut term: impl FnMut(&Octave) -> Result<Scalar, NoiseError>,
    ) -> Result<Scalar, NoiseError> {
        self.accumulate(p, None, |octave, _| term(octave))
    }

    /// Like [`Self::sum`], but it has a starting value and gives `term` the total so far.
    pub(super) fn accumulate(
        &self,
        p: Vector,
        start: Option<Scalar>,
        mut term: impl FnMut(&Octave, Scalar) -> Result<Scalar, NoiseError>,
    ) -> Result<Scalar, NoiseError> {
        let mut frequency = self.frequency.unwrap_or(Scalar::ONE);
        let footprint = match self.antialias {
            Antialias::Off => None,
            Antialias::On => Some(footprint_of(p)),
            Antialias::Footprint(width) => Some(width),
        };
        let fade = |frequency: Scalar| footprint.map(|width| Fade::new((width * frequency).abs()));
        let means = footprint.map_or(Ok(Means::default()), |_| self.noise.means(p.len()))?;
        let mut octave = Octave {
            is_first: true,
            fade: fade(frequency),
            means,
            noise: self.noise_for(frequency)?,
            p: self.frequency.map_or(p, |frequency| p * frequency),
            gain: Scalar::ONE,
            amplitude: self.amplitude.unwrap_or(0.5.into()),
        };
        let (mut total, mut terms) = (start, Vec::new());
        for index in 0..self.octaves.ceil() as u32 {
            if index > 0 {
                frequency = frequency * self.lacunarity;
                octave = Octave {
                    is_first: false,
                    fade: fade(frequency),
                    means,
                    noise: Noise {
                        seed: (octave.noise.seed + self.seed_step) % Noise::SEEDS,
                        ..self.noise_for(frequency)?
                    },
                    p: self.next_position(octave.p, p, frequency),
                    gain: octave.gain * self.gain,
                    amplitude: octave.amplitude * self.gain,
                };
            }
            let whole = term(&octave, total.unwrap_or(Scalar::ZERO))?;
            let weight = self.octaves - f64::from(index);
            let part = if weight < 1.0 { whole * weight } else { whole };
            total = Some(total.map_or(part, |total| total + part));
            terms.push(part);
        }
        let total = total.unwrap_or(Scalar::ZERO);
        total.note_octaves(&terms);
        Ok(total)
    }

    fn next_position(&self, last: Vector, start: Vector, frequency: Scalar) -> Vector {
        if self.rotate.is_none() && self.shift.is_none() {
            // One product from the start rounds less than a chain of them.
            return start * frequency;
        }
        let scaled = self.rotate.map_or(last, |angle| last.rotate(angle)) * self.lacunarity;
        self.shift.map_or(scaled, |shift| {
            Vector::from_fn(last.len(), |axis| scaled[axis] + shift.part(axis))
        })
    }

    /// A tile holds more cells in a finer octave.
    fn noise_for(&self, frequency: Scalar) -> Result<Noise, NoiseError> {
        let Some(period) = self.noise.period else {
            return Ok(self.noise);
        };
        if self.rotate.is_some_and(|angle| angle != Scalar::ZERO) {
            return Err(NoiseError::CannotTile("a fractal whose `rotate` is not 0"));
        }
        let frequency = frequency.as_constant().ok_or(NoiseError::CannotTile(
            "a fractal whose frequency or lacunarity is a field",
        ))?;
        if frequency == 0.0 {
            return Err(NoiseError::UnevenPeriod(0.0));
        }
        Ok(Noise {
            period: Some(period.map(|size| size * frequency.abs())),
            ..self.noise
        })
    }
}
