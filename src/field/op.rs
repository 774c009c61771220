//! The graph's operations, and the one definition of what each computes.

use super::Type;
use super::basis::{self, Feature, Kernel, Lattice};

/// A value that comes from outside the graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    X,
    Y,
    Time,
    Aspect,
    MouseX,
    MouseY,
    /// How far x or y (the first index) moves from a pixel to the next across or up (the second).
    /// Passes replace these along with the position.
    Stride(u8, u8),
    /// Samples along one side of a pixel.
    Samples,
    /// A stand-in to differentiate by. It is substituted away before a script sees it.
    Probe(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Neg,
    Not,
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
            Self::Not => f64::from(a == 0.0),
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
    /// Of two conditions. Where the first decides, the second need not have been computed.
    And,
    Or,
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
            Self::And => {
                if a == 0.0 {
                    0.0
                } else {
                    b
                }
            }
            Self::Or => {
                if a == 0.0 {
                    b
                } else {
                    1.0
                }
            }
        }
    }
}

/// A noise lookup. Its arguments are the coordinates, the seed and, if tiled, a period per axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lookup {
    pub kernel: Kernel,
    /// From 2 to 4.
    pub axes: u8,
    pub tiled: bool,
}

impl Lookup {
    /// Separates arguments into coordinates, seed and periods (empty unless tiled).
    pub fn split<T: Copy>(self, args: &[T]) -> (&[T], T, &[T]) {
        let axes = usize::from(self.axes);
        (
            &args[..axes],
            args[axes],
            &args[axes + 1..][..if self.tiled { axes } else { 0 }],
        )
    }

    /// The arguments that are the same for every pixel, given a way to read them.
    #[inline(always)]
    pub fn lattice<T: Copy>(self, args: &[T], value: impl Fn(T) -> f64) -> Lattice {
        let (_, seed, periods) = self.split(args);
        let periods = self.tiled.then(|| {
            std::array::from_fn(|axis| {
                periods
                    .get(axis)
                    .map_or(0.0, |&period| value(period) as f32)
            })
        });
        Lattice::new(value(seed) as f32, periods).with_jitter(value(args[args.len() - 1]) as f32)
    }

    /// The value, then the slope along each axis.
    pub fn apply(self, args: &[f64]) -> [f32; 5] {
        basis::sample_point(
            self.kernel,
            &self.lattice(args, |value| value),
            self.split(args).0,
        )
    }

    /// Its average over all positions, at full jitter; `None` if its values cannot be blended.
    pub fn mean(self) -> Option<f64> {
        match self.kernel {
            Kernel::Value | Kernel::SmoothValue => Some(0.5),
            Kernel::Perlin | Kernel::RotatedPerlin | Kernel::Simplex => Some(0.0),
            Kernel::Random | Kernel::Cells(Feature::Id | Feature::Point(_), _) => None,
            Kernel::Cellular | Kernel::Cells(..) => {
                let lattice = Lattice::new(0.0, None);
                let at = |index: u8| {
                    basis::sample_point(
                        self.kernel,
                        &lattice,
                        &[7.754_877, 3.569_84, 5.414_214].map(|step| step * f64::from(index))
                            [..self.axes.into()],
                    )[0]
                };
                Some(f64::from((0..128).map(at).sum::<f32>()) / 128.0)
            }
        }
    }
}

/// The turns that one pixel has for all its loops. Then it leaves them.
pub const MAX_ITERATIONS: u32 = 16_384;

/// Where in a script a loop was written, as a number that the script's side gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LoopSite(pub u32);

/// Each copy that a pass makes of a loop has its own serial number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LoopId {
    pub serial: u32,
    pub site: LoopSite,
}

/// One of a scene's buffers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BufferId(pub u8);

impl BufferId {
    /// The picture itself. A script's own buffers follow, up to the last.
    pub const PREVIOUS: Self = Self(0);
    pub const LAST: Self = Self(8);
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
    /// One of a loop's values, as it is at the start of a turn.
    Carried(LoopId, u32),
    /// Takes turns, at least one, until its first argument is zero. The other arguments are each
    /// carried value before the first turn, and then each as it is after a turn.
    Loop(LoopId),
    /// One of the values that its argument, a `Loop`, ends with.
    LoopResult(u32),
    /// A channel of a buffer at an x and a y, blended from the four nearest cells. Only engines have buffers.
    Read(BufferId, u8),
    /// The side of a buffer's cells, in the units of `pos`.
    CellSize(BufferId),
}

impl Op {
    /// The type of the result, given the types of the operands.
    pub fn result_type(self, operands: &[Type]) -> Type {
        use Binary::{And, Equal, Less, LessOrEqual, Or};
        match (self, operands) {
            (Self::Unary(Unary::Not), _)
            | (Self::Binary(Less | LessOrEqual | Equal | And | Or), _) => Type::Bool,
            (Self::Select, &[_, if_true, if_false]) if if_true == if_false => if_true,
            _ => Type::Float,
        }
    }

    /// The type that the operand at `index` is converted to, in a node whose type is `result`.
    pub fn operand_type(self, index: usize, result: Type) -> Type {
        match (self, index) {
            (Self::Unary(Unary::Not) | Self::Binary(Binary::And | Binary::Or), _)
            | (Self::Select | Self::Loop(_), 0) => Type::Bool,
            (Self::Select, _) => result,
            _ => Type::Float,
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
            Self::Noise(Lookup {
                kernel: Kernel::Cells(..),
                axes,
                ..
            }) => 15 * 5u32.pow(axes.into()),
            Self::Noise(Lookup { axes: 2, .. }) => 16,
            Self::Noise(Lookup { axes: 4, .. }) => 140,
            Self::Noise(_) => 50,
            Self::Binary(Binary::Pow | Binary::Atan2) => 14,
            Self::Unary(Unary::Sin | Unary::Cos | Unary::Exp | Unary::Log) => 6,
            Self::Slope(_) => 3,
            Self::Read(..) => 12,
            _ => 1,
        }
    }
}
