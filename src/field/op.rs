//! The graph's operations, and the one definition of what each computes.

use super::basis::{self, Feature, Kernel, Lattice};
use super::{Conversion, IntegerOp, Precision, Sampling, TextureId, Type};

/// A value that comes from outside the graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    X,
    Y,
    Time,
    Aspect,
    MouseX,
    MouseY,
    /// One of the four numbers of [`Pointer::drag`](super::Pointer::drag).
    Drag(u8),
    /// The picture's height in its own pixels, whatever the zoom and the quality that it is drawn at.
    Height,
    /// How far the position moves from one pixel to the next. The first index picks x or y, and the
    /// second picks the step across or up. A transformation replaces these along with the position.
    PixelStep(u8, u8),
    /// The number of samples along one side of a pixel.
    Samples,
    /// A placeholder to differentiate by. It is substituted away before a script sees it.
    Placeholder(u8),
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
    /// These two are what a shader gets. They are right to a last bit, which its hashes magnify.
    /// Engines may miss the two above by a few, and saved scripts have those values.
    FineSin,
    FineCos,
    Exp,
    Log,
    /// Unlike formulas with `Exp` and `Log`, these two are exact for powers of two.
    Exp2,
    Log2,
    /// Halves are rounded to the even number.
    RoundEven,
    /// Rounds to single precision, so it changes only what the host computes.
    ToSingle,
}

impl Unary {
    pub fn apply(self, a: f64) -> f64 {
        match self {
            Self::Neg => -a,
            Self::Not => f64::from(a == 0.0),
            Self::Abs => a.abs(),
            Self::Floor => a.floor(),
            Self::Sqrt => a.sqrt(),
            Self::Sin | Self::FineSin => a.sin(),
            Self::Cos | Self::FineCos => a.cos(),
            Self::Exp => a.exp(),
            Self::Log => a.ln(),
            Self::Exp2 => a.exp2(),
            Self::Log2 => a.log2(),
            Self::RoundEven => a.round_ties_even(),
            Self::ToSingle => f64::from(a as f32),
        }
    }

    /// Whether the result may have more digits than the operand.
    pub fn adds_digits(self) -> bool {
        use Unary::*;
        self.is_wave() || matches!(self, Sqrt | Exp | Log | Exp2 | Log2)
    }

    pub fn is_wave(self) -> bool {
        matches!(self, Self::Sin | Self::Cos | Self::FineSin | Self::FineCos)
    }
}

/// Comparisons give 1 or 0. `Min` and `Max` ignore a NaN.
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
    /// Where the first operand decides the result, the second need not have been computed.
    And,
    Or,
    /// The first operand. When `program::table` finds that both are constants and [`nearly_equal`],
    /// it takes the second instead, so that a comparison of the two forgives rounding.
    Snap,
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
            Self::And if a == 0.0 => 0.0,
            Self::Or if a != 0.0 => 1.0,
            Self::And | Self::Or => b,
            Self::Snap => a,
        }
    }

    /// Whether the result may have more digits than the operands.
    pub fn adds_digits(self) -> bool {
        use Binary::*;
        matches!(self, Add | Sub | Mul | Div | Pow | Atan2)
    }
}

/// Whether two doubles differ only by rounding, as `0.1 * 3` and `0.3` do.
pub fn nearly_equal(a: f64, b: f64) -> bool {
    let size = a.abs().max(b.abs());
    // A sum that should be zero, such as 1 less ten tenths, is tiny and has few binary digits.
    let is_zero = a * b == 0.0 && size <= f64::EPSILON && (size * 2f64.powi(64)).fract() == 0.0;
    is_zero || size.is_finite() && (a - b).abs() <= f64::EPSILON * (4.0 * size).min(size.max(1.0))
}

/// A noise lookup. Its arguments are the coordinates, the seed and, if tiled, a period per axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lookup {
    pub kernel: Kernel,
    /// The number of coordinates, from 2 to 4.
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

    /// The lattice that the uniform arguments describe. `value` reads an argument.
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

    /// Gives the value, and then the derivative along each axis.
    pub fn apply(self, args: &[f64]) -> [f32; 5] {
        basis::sample_point(
            self.kernel,
            &self.lattice(args, |value| value),
            self.split(args).0,
        )
    }

    /// The average over all positions, at full jitter. It is `None` if the values cannot be blended.
    pub fn mean(self) -> Option<f64> {
        match self.kernel {
            Kernel::Value | Kernel::SmoothValue => Some(0.5),
            Kernel::Perlin | Kernel::RotatedPerlin | Kernel::Simplex => Some(0.0),
            Kernel::Random | Kernel::Cells(Feature::Id | Feature::Point(_), _) => None,
            Kernel::Cellular | Kernel::Cells(..) => {
                let lattice = Lattice::new(0.0, None);
                let steps = &[7.754_877, 3.569_84, 5.414_214][..self.axes.into()];
                let at = |index: u8| {
                    let position: Vec<f64> =
                        steps.iter().map(|step| step * f64::from(index)).collect();
                    basis::sample_point(self.kernel, &lattice, &position)[0]
                };
                Some(f64::from((0..128).map(at).sum::<f32>()) / 128.0)
            }
        }
    }
}

/// Where a loop was written, as a number that the front end gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LoopSite(pub u32);

/// Each copy that a transformation makes of a loop has its own serial number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LoopId {
    pub serial: u32,
    pub site: LoopSite,
    pub precision: Precision,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// An index into the graph's constants. The number itself is not part of the graph's shape, so
    /// a new parameter value needs no new shader.
    Constant(u32),
    Input(Input),
    Unary(Unary),
    Binary(Binary),
    Integer(IntegerOp),
    Convert(Conversion),
    /// The second argument where the first is not zero, otherwise the third.
    Select,
    Noise(Lookup),
    /// The derivative of its argument, a `Noise` node, along one of that lookup's own axes.
    Gradient(u8),
    /// One of a loop's values, as it is at the start of an iteration.
    Carried(LoopId, u32, Type),
    /// A do-while loop, which goes on while its first argument is true. The other arguments are
    /// the initial value of each carried value, and then the next value of each.
    Loop(LoopId),
    /// One of the values that its argument, a `Loop`, ends with.
    LoopResult(u32),
    /// The entry at an index of [`Program::table`](super::Program::table), or the last entry if the index is past it.
    /// Pixels that are in the same iteration have the same index, so an engine may look it up once.
    Table,
    /// A channel of a texture. Its arguments are an x, a y and, unless that is 0, a mip level.
    Sample(Sampling, u8),
    /// The side of a texture's texels along an axis, in the units of its coordinates.
    TexelSize(TextureId, u8),
}

impl Op {
    pub fn is_comparison(self) -> bool {
        use Binary::{Equal, Less, LessOrEqual};
        matches!(self, Self::Binary(Less | LessOrEqual | Equal))
    }

    /// The type of the result, given the types of the operands. Only the graph knows that of a
    /// `Constant` or a `LoopResult`.
    pub fn result_type(self, operands: &[Type]) -> Type {
        match (self, operands) {
            _ if self.is_comparison() => Type::Bool,
            (Self::Unary(Unary::Not) | Self::Binary(Binary::And | Binary::Or), _) => Type::Bool,
            (Self::Integer(op), _) => op.result_type(),
            (Self::Convert(conversion), _) => conversion.types().1,
            (Self::Carried(.., carried), _) => carried,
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
            (Self::Integer(_), _) => Type::Int,
            (Self::Convert(conversion), _) => conversion.types().0,
            _ => Type::Float,
        }
    }

    /// The rough cost for one pixel, in additions. Above 1, it also says that engines approximate the
    /// result, so a loop's table must hold it.
    pub fn cost(self) -> u32 {
        match self {
            Self::Noise(lookup) => match (lookup.kernel, lookup.axes.into()) {
                (Kernel::Cellular, axes) => 6 * 3u32.pow(axes),
                (Kernel::Cells(..), axes) => 15 * 5u32.pow(axes),
                (_, 2) => 16,
                (_, 3) => 50,
                _ => 140,
            },
            Self::Binary(Binary::Pow | Binary::Atan2) => 14,
            Self::Unary(op) if op.is_wave() => 6,
            Self::Unary(Unary::Exp | Unary::Log | Unary::Exp2 | Unary::Log2) => 6,
            Self::Integer(IntegerOp::SignedDiv | IntegerOp::UnsignedDiv) => 14,
            Self::Gradient(_) => 3,
            Self::Sample(..) => 12,
            _ => 1,
        }
    }
}
