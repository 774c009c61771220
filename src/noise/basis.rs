//! The basis functions, in one to four dimensions. Each is built from the graph's noise lookups.

use super::pass;
use crate::field::basis::{Feature, Kernel, Metric};
use crate::field::{
    Input, Inputs, Lookup, Reference, Scalar, Vector, derivative, program_of, substitute,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Basis {
    Value,
    /// Value noise with the quintic blend.
    SmoothValue,
    Perlin,
    Simplex,
    Cellular,
    /// Cellular noise with a chosen feature, metric and jitter.
    Cells(Feature, Metric, f64),
    Random,
    /// A third coordinate is the angle.
    Flow,
    /// Any scalar field.
    Field(Scalar),
}

impl Basis {
    pub const NAMED: [(&str, Self); 8] = [
        ("value", Self::Value),
        ("noise", Self::Value),
        ("perlin", Self::Perlin),
        ("simplex", Self::Simplex),
        ("snoise", Self::Simplex),
        ("cellular", Self::Cellular),
        ("random", Self::Random),
        ("flow", Self::Flow),
    ];
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum NoiseError {
    #[error("{0} cannot tile, so it takes no `period`")]
    CannotTile(&'static str),
    #[error(
        "a `period` must span a whole number of cells, from 1 to 4 million, and this one spans {0}"
    )]
    UnevenPeriod(f64),
    #[error("a field has only x and y, so as a basis it takes no 3D or 4D position")]
    FieldIn3d,
    #[error("{0} takes a position of at most 3 components")]
    NotIn4d(&'static str),
}

/// A basis with its seed and tiling, ready to be sampled.
#[derive(Clone, Copy, Debug)]
pub struct Noise {
    pub basis: Basis,
    pub seed: i32,
    /// The size of a tile on each axis; zero on an axis that does not wrap.
    pub period: Option<[f64; 4]>,
    /// How far `Flow` has rotated its gradients.
    pub angle: Scalar,
}

/// A noise's averages over all positions. They stand in for an octave that is too fine to see.
#[derive(Clone, Copy, Default)]
pub struct Means {
    pub value: f64,
    /// The mean of [`Noise::signed_at`]. The next two are of its absolute value and its square.
    pub signed: f64,
    pub abs: f64,
    pub square: f64,
}

/// Above this, single precision cannot wrap an index exactly.
const MAX_PERIOD: f64 = 4_194_304.0;

impl Noise {
    /// The graph stores a seed as an `f32`, which holds this many whole numbers exactly.
    pub const SEEDS: i32 = 1 << 24;

    pub fn new(basis: Basis, seed: i32) -> Self {
        Self {
            basis,
            seed,
            period: None,
            angle: Scalar::ZERO,
        }
    }

    pub fn at(self, p: Vector) -> Result<Scalar, NoiseError> {
        self.check_period(p.len())?;
        Ok(match (self.basis, &*p) {
            (Basis::Field(_), [_, _, _, ..]) => return Err(NoiseError::FieldIn3d),
            (Basis::Cellular | Basis::Cells(..), [_, _, _, _]) => {
                return Err(NoiseError::NotIn4d("cellular noise"));
            }
            (Basis::Flow, [_, _, _, _]) => return Err(NoiseError::NotIn4d("flow noise")),
            (Basis::Cells(feature, metric, _), _) => {
                self.lookup(Kernel::Cells(feature, metric), &p)
            }
            // Triangles fit no square tile. This section of the 3D lattice lies evenly between its layers.
            (Basis::Simplex, &[x, y]) if self.period.is_some() => Self {
                period: self.period.map(|[across, up, ..]| [across, up, 0.0, 0.0]),
                ..self
            }
            .lookup(Kernel::Simplex, &[x, y, 0.25.into()]),
            (Basis::Field(field), _) => pass::at(field.into(), p)[0],
            (Basis::Perlin, &[x]) => {
                let (f, near, far) = self.ramps(x);
                2.0 * near.mix(far, f * f * f * (f * (f * 6.0 - 15.0) + 10.0))
            }
            (Basis::Simplex, &[x]) => {
                let (f, near, far) = self.ramps(x);
                let falloff = |distance: Scalar| (1.0 - distance.squared()).squared().squared();
                // Two unit ramps meet at 2 · 0.5 · 0.75⁴.
                (near * falloff(f) + far * falloff(f - 1.0)) * (256.0 / 81.0)
            }
            (Basis::Flow, _) => {
                let angle = p.get(2).map_or(self.angle, |&extra| extra + self.angle);
                let plane = &p[..p.len().min(2)];
                self.lookup(Kernel::Perlin, plane) * angle.cos()
                    + self.lookup(Kernel::RotatedPerlin, plane) * angle.sin()
            }
            (Basis::Value, _) => self.lookup(Kernel::Value, &p),
            (Basis::SmoothValue, _) => self.lookup(Kernel::SmoothValue, &p),
            (Basis::Perlin, _) => self.lookup(Kernel::Perlin, &p),
            (Basis::Simplex, _) => self.lookup(Kernel::Simplex, &p),
            (Basis::Cellular, _) => self.lookup(Kernel::Cellular, &p),
            (Basis::Random, _) => self.lookup(Kernel::Random, &p),
        })
    }

    /// Estimates the means by sampling.
    pub fn means(self, axes: usize) -> Result<Means, NoiseError> {
        const COUNT: u16 = 2048;
        let noise = Self {
            period: None,
            seed: 0,
            angle: Scalar::ZERO,
            ..self
        };
        let (pos, mut means) = (Vector::pos(), Means::default());
        let position = Vector::from_fn(axes, |axis| {
            let (x, y) = (pos[0], pos[1]);
            [x, y, x * 0.618 + y, x - y * 0.414][axis]
        });
        let program = program_of(&[
            noise.at(position)?.node(),
            noise.signed_at(position)?.node(),
        ]);
        let mut reference = Reference::new(&program, Inputs::at(0.0));
        // A field's loops can take long, and this cannot be interrupted.
        let count = if program.graph.has_loops() { 16 } else { COUNT };
        for index in (0..count).map(f32::from) {
            let values = reference.at([1.754_877_7 * index, 0.569_840_3 * index]);
            let [value, signed] = [values[0], values[1]].map(|value| {
                if value.is_finite() {
                    f64::from(value) / f64::from(count)
                } else {
                    0.0
                }
            });
            means.value += value;
            means.signed += signed;
            means.abs += signed.abs();
            means.square += signed * signed * f64::from(count);
        }
        // Where symmetry gives the exact mean, it replaces the estimate.
        match self.basis {
            Basis::Value | Basis::SmoothValue => (means.value, means.signed) = (0.5, 0.0),
            Basis::Perlin | Basis::Simplex | Basis::Flow => {
                (means.value, means.signed) = (0.0, 0.0)
            }
            _ => {}
        }
        Ok(means)
    }

    /// The value centred on zero. Value noise n becomes 2n − 1, and the other bases are unchanged.
    pub fn signed_at(self, p: Vector) -> Result<Scalar, NoiseError> {
        let value = self.at(p)?;
        Ok(if matches!(self.basis, Basis::Value | Basis::SmoothValue) {
            2.0 * value - 1.0
        } else {
            value
        })
    }

    /// The value of `sample`, and its gradient with respect to `p`, whatever `p` is made from.
    pub fn gradient_at(
        self,
        p: Vector,
        sample: fn(Self, Vector) -> Result<Scalar, NoiseError>,
    ) -> Result<(Scalar, Vector), NoiseError> {
        let placeholder = |axis: usize| Input::Placeholder(axis as u8);
        let probes: Vec<(Input, Scalar)> = (0..p.len())
            .map(|axis| (placeholder(axis), p[axis]))
            .collect();
        let value = sample(
            self,
            Vector::from_fn(p.len(), |axis| placeholder(axis).into()),
        )?;
        // Flow's third coordinate is an angle, not a direction in space.
        let in_space = |axis: usize| self.basis != Basis::Flow || axis < 2;
        let gradient = Vector::from_fn(p.len(), |axis| {
            if in_space(axis) {
                derivative(value, placeholder(axis))
            } else {
                Scalar::ZERO
            }
        });
        let value = substitute(value.into(), &probes)[0];
        Ok((value, substitute(gradient, &probes)))
    }

    fn check_period(self, axes: usize) -> Result<(), NoiseError> {
        let Some(period) = self.period else {
            return Ok(());
        };
        match self.basis {
            Basis::Simplex if axes > 3 => {
                return Err(NoiseError::CannotTile("simplex noise in 4D"));
            }
            Basis::Random => return Err(NoiseError::CannotTile("`random`")),
            Basis::Field(_) => return Err(NoiseError::CannotTile("a fractal over a field")),
            _ => {}
        }
        let fits = |cells: f64| {
            cells == 0.0
                || (cells - cells.round()).abs() < 1e-6 && (0.5..=MAX_PERIOD).contains(&cells)
        };
        match period[..axes].iter().find(|&&cells| !fits(cells)) {
            Some(&cells) => Err(NoiseError::UnevenPeriod(cells)),
            None => Ok(()),
        }
    }

    /// 1D noise is the section of 2D noise at y = 0.
    fn lookup(self, kernel: Kernel, p: &[Scalar]) -> Scalar {
        let axes = p.len().max(2);
        let mut args = p.to_vec();
        args.resize(axes, Scalar::ZERO);
        args.push(f64::from(self.seed).into());
        let periods = self.period.iter().flat_map(|period| &period[..axes]);
        args.extend(periods.map(|cells| Scalar::Constant(cells.round())));
        if let Basis::Cells(.., jitter) = self.basis {
            args.push(jitter.into());
        }
        let lookup = Lookup {
            kernel,
            axes: axes as u8,
            tiled: self.period.is_some(),
        };
        Scalar::noise(lookup, &args)
    }

    /// Returns the parts of 1D gradient noise: the position in the cell, and a random ramp from each end.
    fn ramps(self, x: Scalar) -> (Scalar, Scalar, Scalar) {
        let (cell, f) = (x.floor(), x.fract());
        let slope = |end: Scalar| 2.0 * self.lookup(Kernel::Value, &[end]) - 1.0;
        (f, slope(cell) * f, slope(cell + 1.0) * (f - 1.0))
    }
}
