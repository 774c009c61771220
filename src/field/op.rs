//! The graph's operations, and the one definition of what each computes.

use super::basis::{self, Kernel};

/// A value that comes from outside the graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    X,
    Y,
    Time,
    Aspect,
    MouseX,
    MouseY,
    /// A stand-in to differentiate by. It is substituted away before a script sees it.
    Probe(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Neg,
    Abs,
    Floor,
    Sqrt,
    Sin,
    Cos,
    Exp,
    Log,
}

impl Unary {
    pub fn apply(self, a: f64) -> f64 {
        match self {
            Self::Neg => -a,
            Self::Abs => a.abs(),
            Self::Floor => a.floor(),
            Self::Sqrt => a.sqrt(),
            Self::Sin => a.sin(),
            Self::Cos => a.cos(),
            Self::Exp => a.exp(),
            Self::Log => a.ln(),
        }
    }
}

/// Comparisons give 1 or 0. `Min` and `Max` pass over a NaN.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Min,
    Max,
    /// A negative base needs a whole exponent, as in C.
    Pow,
    Atan2,
    Less,
    LessOrEqual,
    Equal,
}

impl Binary {
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            // Adding zero drops the sign of a zero, which GPUs need not keep.
            Self::Pow => (a + 0.0).powf(b),
            Self::Atan2 => (a + 0.0).atan2(b + 0.0),
            Self::Less => f64::from(a < b),
            Self::LessOrEqual => f64::from(a <= b),
            Self::Equal => f64::from(a == b),
        }
    }
}

/// A noise lookup. Its arguments are the coordinates, the seed and, if tiled, a period per axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lookup {
    pub kernel: Kernel,
    /// 2 or 3.
    pub axes: u8,
    pub tiled: bool,
}

impl Lookup {
    /// Separates arguments into coordinates, seed and periods (empty unless tiled).
    pub fn split<T: Copy>(self, args: &[T]) -> (&[T], T, &[T]) {
        let axes = usize::from(self.axes);
        (&args[..axes], args[axes], &args[axes + 1..])
    }

    /// The value, then the slope along each axis.
    pub fn apply(self, args: &[f64]) -> [f32; 4] {
        let (at, seed, periods) = self.split(args);
        let narrow =
            |values: &[f64]| std::array::from_fn(|i| values.get(i).map_or(0.0, |&v| v as f32));
        let periods = self.tiled.then(|| narrow(periods));
        basis::sample_point(self.kernel, self.axes, narrow(at), seed as f32, periods)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// An index into the graph's constants: a number is never part of the graph's shape.
    Constant(u32),
    Input(Input),
    Unary(Unary),
    Binary(Binary),
    /// The second argument where the first is not zero, otherwise the third.
    Select,
    Noise(Lookup),
    /// The slope of its argument, a `Noise` node, along one of that lookup's own axes.
    Slope(u8),
}

impl Op {
    pub fn arity(self) -> usize {
        match self {
            Self::Constant(_) | Self::Input(_) => 0,
            Self::Unary(_) | Self::Slope(_) => 1,
            Self::Binary(_) => 2,
            Self::Select => 3,
            Self::Noise(lookup) => usize::from(lookup.axes) * (1 + usize::from(lookup.tiled)) + 1,
        }
    }

    /// Rough cost for one pixel, in additions.
    pub fn cost(self) -> u32 {
        match self {
            Self::Noise(Lookup {
                kernel: Kernel::Cellular,
                axes,
                ..
            }) => 6 * 3u32.pow(axes.into()),
            Self::Noise(Lookup { axes: 2, .. }) => 16,
            Self::Noise(_) => 50,
            Self::Binary(Binary::Pow | Binary::Atan2) => 14,
            Self::Unary(Unary::Sin | Unary::Cos | Unary::Exp | Unary::Log) => 6,
            Self::Slope(_) => 3,
            _ => 1,
        }
    }
}
