//! One number or one field, and GLSL's arithmetic on it.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::field::graph::Octaves;
use crate::field::{Binary, Input, Lookup, Node, NodeId, Op, Precision, Type, Unary, recorder};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scalar {
    /// A number that is known while the script runs. Arithmetic on constants gives a constant.
    Constant(f64),
    /// A constant integer. The methods that take integers are in `integer.rs`.
    Integer(u32),
    Field(NodeId),
}

impl From<f64> for Scalar {
    fn from(value: f64) -> Self {
        Self::Constant(value)
    }
}

impl From<Input> for Scalar {
    fn from(input: Input) -> Self {
        Self::recorded(Op::Input(input), &[])
    }
}

impl Scalar {
    pub const ZERO: Self = Self::Constant(0.0);
    pub const ONE: Self = Self::Constant(1.0);

    /// A constant of any type, from the number in which the host keeps it.
    pub fn constant(of: Type, value: f64) -> Self {
        match of {
            Type::Float | Type::Bool => Self::Constant(value),
            Type::Int => Self::Integer(value as u32),
        }
    }

    pub fn type_of(self) -> Type {
        match self {
            Self::Constant(_) => Type::Float,
            Self::Integer(_) => Type::Int,
            Self::Field(id) => recorder::with_graph(|graph| graph.type_of(id)),
        }
    }

    pub fn as_constant(self) -> Option<f64> {
        match self {
            Self::Constant(value) => Some(value),
            Self::Integer(bits) => Some(bits.into()),
            Self::Field(_) => None,
        }
    }

    pub fn as_field(self) -> Option<NodeId> {
        match self {
            Self::Constant(_) | Self::Integer(_) => None,
            Self::Field(id) => Some(id),
        }
    }

    /// This value's node. A constant gets a new one.
    pub fn node(self) -> NodeId {
        match self {
            Self::Constant(value) => recorder::add_constant(Type::Float, value),
            Self::Integer(bits) => recorder::add_constant(Type::Int, bits.into()),
            Self::Field(id) => id,
        }
    }

    /// Adds a node to the graph, even if all its arguments are constants.
    pub fn recorded(op: Op, args: &[Self]) -> Self {
        Self::Field(recorder::add(Node::new(
            op,
            args.iter().map(|arg| arg.node()),
        )))
    }

    /// Whether this may be a rolled loop's counter, which would be a constant if the loop were unrolled.
    pub fn may_be_counter(self) -> bool {
        let reads_position =
            |(_, node): &(NodeId, Node)| matches!(node.op, Op::Input(Input::X | Input::Y));
        recorder::is_in_rolled_loop() && !Self::varying_nodes(&[self]).iter().any(reads_position)
    }

    /// The nodes under `roots` that a transformation can change, operands first.
    pub fn varying_nodes(roots: &[Self]) -> Vec<(NodeId, Node)> {
        let roots: Vec<NodeId> = roots.iter().filter_map(|root| root.as_field()).collect();
        recorder::varying_nodes(&roots, |_, _| true)
    }

    pub fn arguments(self) -> Vec<Self> {
        let id = self.node();
        recorder::with_graph(|graph| graph[id].args().iter().copied().map(Self::Field).collect())
    }

    pub fn unary(self, op: Unary) -> Self {
        let result = match self {
            Self::Constant(a) => Self::Constant(op.apply(a)),
            _ => Self::recorded(Op::Unary(op), &[self]),
        };
        if op.adds_digits() {
            result.in_precision()
        } else {
            result
        }
    }

    pub fn binary(self, op: Binary, other: impl Into<Self>) -> Self {
        let result = match (self, other.into()) {
            (Self::Constant(a), Self::Constant(b)) => Self::Constant(op.apply(a, b)),
            (a, b) => match shortcut(op, a, b) {
                Some(known) => return known,
                None => Self::recorded(Op::Binary(op), &[a, b]),
            },
        };
        if op.adds_digits() {
            result.in_precision()
        } else {
            result
        }
    }

    /// Rounds a float to the precision that is being recorded in. Engines do that to varying ones.
    pub fn in_precision(self) -> Self {
        let is_varying = |id: NodeId| recorder::dependencies(id).varying;
        if recorder::precision() == Precision::Double || self.as_field().is_some_and(is_varying) {
            return self;
        }
        self.unary(Unary::ToSingle)
    }

    /// Chooses by this condition. A field is never folded away, so the graph's shape does not
    /// depend on the condition's value.
    pub fn select(self, if_true: impl Into<Self>, if_false: impl Into<Self>) -> Self {
        let args @ [_, a, b] = [self, if_true.into(), if_false.into()];
        if args.iter().all(|arg| arg.as_field().is_none()) {
            self.choose(a, b)
        } else {
            Self::recorded(Op::Select, &args)
        }
    }

    /// This is like [`Self::select`], but it records nothing if the choice is known or makes no difference.
    pub fn choose(self, if_true: Self, if_false: Self) -> Self {
        match self.as_constant() {
            Some(0.0) => if_false,
            None if !if_true.is_same(if_false) => {
                Self::recorded(Op::Select, &[self, if_true, if_false])
            }
            _ => if_true,
        }
    }

    pub fn noise(lookup: Lookup, args: &[Self]) -> Self {
        let constants: Option<Vec<f64>> = args.iter().map(|arg| arg.as_constant()).collect();
        match constants {
            Some(constants) => Self::Constant(lookup.apply(&constants)[0].into()),
            None => Self::recorded(Op::Noise(lookup), args),
        }
    }

    /// Remembers that this is the sum of a fractal's octaves, so that they can be plotted.
    pub fn note_octaves(self, terms: &[Self]) {
        if let Self::Field(original) = self {
            let terms = terms.iter().map(|term| term.node()).collect();
            let octaves = Octaves { original, terms };
            recorder::with_graph(|graph| graph.fractals.insert(original, octaves));
        }
    }

    pub fn abs(self) -> Self {
        self.unary(Unary::Abs)
    }

    pub fn floor(self) -> Self {
        self.unary(Unary::Floor)
    }

    pub fn sqrt(self) -> Self {
        self.unary(Unary::Sqrt)
    }

    pub fn sin(self) -> Self {
        self.unary(match recorder::precision() {
            Precision::Double => Unary::Sin,
            Precision::Single => Unary::FineSin,
        })
    }

    pub fn cos(self) -> Self {
        self.unary(match recorder::precision() {
            Precision::Double => Unary::Cos,
            Precision::Single => Unary::FineCos,
        })
    }

    pub fn exp(self) -> Self {
        self.unary(Unary::Exp)
    }

    pub fn log(self) -> Self {
        self.unary(Unary::Log)
    }

    pub fn min(self, other: impl Into<Self>) -> Self {
        self.binary(Binary::Min, other)
    }

    pub fn max(self, other: impl Into<Self>) -> Self {
        self.binary(Binary::Max, other)
    }

    pub fn pow(self, exponent: impl Into<Self>) -> Self {
        self.binary(Binary::Pow, exponent)
    }

    pub fn atan2(self, x: impl Into<Self>) -> Self {
        self.binary(Binary::Atan2, x)
    }

    pub fn less(self, other: impl Into<Self>) -> Self {
        self.binary(Binary::Less, other)
    }

    pub fn less_or_equal(self, other: impl Into<Self>) -> Self {
        self.binary(Binary::LessOrEqual, other)
    }

    pub fn equal(self, other: impl Into<Self>) -> Self {
        self.binary(Binary::Equal, other)
    }

    /// Prepares this for a comparison with `other` that forgives rounding between constants. Only
    /// in a rolled loop can a field stand for a constant.
    pub fn snapped_to(self, other: Self) -> Self {
        if recorder::is_in_rolled_loop() {
            self.binary(Binary::Snap, other)
        } else {
            self
        }
    }

    /// A condition is 1 or 0. Unlike a number, a constant condition is folded away.
    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::ZERO, _) | (_, Self::ZERO) => Self::ZERO,
            (Self::Constant(_), rest) | (rest, Self::Constant(_)) => rest,
            _ => self.binary(Binary::And, other),
        }
    }

    pub fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::ZERO, rest) | (rest, Self::ZERO) => rest,
            (Self::Constant(_), _) | (_, Self::Constant(_)) => Self::ONE,
            _ => self.binary(Binary::Or, other),
        }
    }

    pub fn logical_not(self) -> Self {
        self.unary(Unary::Not)
    }

    /// Whether they are the same number or the same node. Here a NaN is the same as itself.
    pub fn is_same(self, other: Self) -> bool {
        let is_nan = |scalar: Self| scalar.as_constant().is_some_and(f64::is_nan);
        self == other || is_nan(self) && is_nan(other)
    }

    pub fn trunc(self) -> Self {
        self.sign() * self.abs().floor()
    }

    pub fn squared(self) -> Self {
        self * self
    }

    pub fn tan(self) -> Self {
        self.sin() / self.cos()
    }

    pub fn asin(self) -> Self {
        self.atan2(self.cosine_from_sine())
    }

    pub fn acos(self) -> Self {
        self.cosine_from_sine().atan2(self)
    }

    /// This is √(1 − x²), in the form that stays accurate near ±1.
    fn cosine_from_sine(self) -> Self {
        ((1.0 - self) * (1.0 + self)).sqrt()
    }

    pub fn sign(self) -> Self {
        Self::ZERO.less(self) - self.less(0.0)
    }

    pub fn ceil(self) -> Self {
        -(-self).floor()
    }

    /// Halves are rounded away from zero.
    pub fn round(self) -> Self {
        let size = self.abs();
        self.sign() * (size.floor() + Self::Constant(0.5).less_or_equal(size.fract()))
    }

    pub fn fract(self) -> Self {
        self - self.floor()
    }

    /// The result has the sign of `divisor`.
    pub fn modulo(self, divisor: Self) -> Self {
        self - divisor * (self / divisor).floor()
    }

    pub fn clamp(self, low: impl Into<Self>, high: impl Into<Self>) -> Self {
        self.max(low).min(high)
    }

    pub fn saturate(self) -> Self {
        self.clamp(0.0, 1.0)
    }

    pub fn mix(self, other: Self, t: Self) -> Self {
        self * (1.0 - t) + other * t
    }

    pub fn smoothstep(self, from: Self, to: Self) -> Self {
        let t = ((self - from) / (to - from)).saturate();
        t * t * (3.0 - 2.0 * t)
    }
}

/// Shader compilers drop these operations, even where an operand might be NaN, and shaders rely on it.
fn shortcut(op: Binary, a: Scalar, b: Scalar) -> Option<Scalar> {
    let result = match (op, a, b) {
        (Binary::Add, Scalar::ZERO, other) | (Binary::Add | Binary::Sub, other, Scalar::ZERO) => {
            other
        }
        (Binary::Mul, Scalar::ONE, other) | (Binary::Mul | Binary::Div, other, Scalar::ONE) => {
            other
        }
        (Binary::Mul, Scalar::ZERO, _) | (Binary::Mul, _, Scalar::ZERO) => Scalar::ZERO,
        _ => return None,
    };
    (recorder::precision() == Precision::Single).then_some(result)
}

impl Neg for Scalar {
    type Output = Self;

    fn neg(self) -> Self {
        self.unary(Unary::Neg)
    }
}

macro_rules! operator {
    ($name:ident, $method:ident) => {
        impl<T: Into<Scalar>> $name<T> for Scalar {
            type Output = Scalar;

            fn $method(self, other: T) -> Scalar {
                self.binary(Binary::$name, other)
            }
        }

        impl $name<Scalar> for f64 {
            type Output = Scalar;

            fn $method(self, other: Scalar) -> Scalar {
                Scalar::Constant(self).binary(Binary::$name, other)
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);
