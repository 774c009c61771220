//! The fractals. Each is a default basis and a formula.

use super::{Basis, Noise, NoiseError, Options};
use crate::field::{Input, Scalar, Vector};

type NoiseResult = Result<Scalar, NoiseError>;

pub struct Fractal {
    pub basis: Basis,
    pub build: fn(Vector, &Options) -> NoiseResult,
}

pub const FBM: Fractal = Fractal {
    basis: Basis::Value,
    build: fbm,
};

fn fbm(p: Vector, options: &Options) -> NoiseResult {
    options.sum(p, |octave| Ok(octave.amplitude * octave.value()?))
}

pub const TURBULENCE: Fractal = Fractal {
    basis: Basis::Simplex,
    build: turbulence,
};

fn turbulence(p: Vector, options: &Options) -> NoiseResult {
    options.sum(p, |octave| Ok(octave.amplitude * octave.abs()?))
}

pub const RIDGE: Fractal = Fractal {
    basis: Basis::Simplex,
    build: ridge,
};

fn ridge(p: Vector, options: &Options) -> NoiseResult {
    let offset = options.offset.unwrap_or(Scalar::ONE);
    let mut previous = Scalar::ONE;
    options.sum(p, |octave| {
        let crest = octave.crest(offset)?;
        let weighted = options
            .feedback
            .map_or(crest, |feedback| crest * (1.0 + feedback * previous));
        previous = crest;
        Ok(octave.amplitude * weighted)
    })
}

pub const MULTIFRACTAL: Fractal = Fractal {
    basis: Basis::Perlin,
    build: multifractal,
};

fn multifractal(p: Vector, options: &Options) -> NoiseResult {
    options.accumulate(p, Some(Scalar::ONE), |octave, product| {
        Ok(product * octave.gain * octave.signed()?)
    })
}

pub const HETERO_TERRAIN: Fractal = Fractal {
    basis: Basis::Perlin,
    build: hetero_terrain,
};

fn hetero_terrain(p: Vector, options: &Options) -> NoiseResult {
    let offset = options.offset.unwrap_or(0.7.into());
    options.accumulate(p, None, |octave, height| {
        let raised = octave.signed()? + offset;
        Ok(if octave.is_first {
            raised
        } else {
            height * octave.gain * raised
        })
    })
}

pub const HYBRID_MULTIFRACTAL: Fractal = Fractal {
    basis: Basis::Perlin,
    build: hybrid_multifractal,
};

fn hybrid_multifractal(p: Vector, options: &Options) -> NoiseResult {
    let offset = options.offset.unwrap_or(0.7.into());
    let feedback = options.feedback.unwrap_or(Scalar::ONE);
    let mut weight = Scalar::ONE;
    options.sum(p, |octave| {
        let term = weight * octave.gain * (octave.signed()? + offset);
        weight = (feedback * term).saturate();
        Ok(term)
    })
}

pub const RIDGED_MULTIFRACTAL: Fractal = Fractal {
    basis: Basis::Perlin,
    build: ridged_multifractal,
};

fn ridged_multifractal(p: Vector, options: &Options) -> NoiseResult {
    let offset = options.offset.unwrap_or(Scalar::ONE);
    let feedback = options.feedback.unwrap_or(2.0.into());
    let mut weight = Scalar::ONE;
    options.sum(p, |octave| {
        let crest = octave.crest(offset)? * weight;
        weight = (feedback * crest).saturate();
        Ok(octave.gain * crest)
    })
}

pub const ERODED: Fractal = Fractal {
    basis: Basis::SmoothValue,
    build: eroded,
};

fn eroded(p: Vector, options: &Options) -> NoiseResult {
    let options = Options {
        rotate: options.rotate.or(Some((-0.6435).into())),
        ..*options
    };
    let mut steepness = Vector::from(0.0);
    options.sum(p, |octave| {
        let (value, gradient) = octave.noise.gradient_at(octave.p, Noise::at)?;
        let value = octave.faded(value, |means| means.value.into());
        steepness = steepness + octave.faded_gradient(gradient);
        Ok(octave.amplitude * value / (1.0 + steepness.dot(steepness)))
    })
}

pub const FLOW_NOISE: Fractal = Fractal {
    basis: Basis::Flow,
    build: flow_noise,
};

fn flow_noise(p: Vector, options: &Options) -> NoiseResult {
    let mut angle = options.angle.unwrap_or_else(|| Input::Time.into());
    let spin = options.spin.unwrap_or(2.0.into());
    let advect = options.advect.unwrap_or(0.13.into());
    let mut drift = Vector::from(0.0);
    options.sum(p, |octave| {
        let noise = Noise {
            angle,
            ..octave.noise
        };
        let (value, gradient) = noise.gradient_at(octave.p + drift * advect, Noise::signed_at)?;
        let value = octave.faded(value, |means| means.signed.into());
        drift = drift + octave.faded_gradient(gradient) * octave.gain;
        angle = angle * spin;
        Ok(octave.amplitude * value)
    })
}
