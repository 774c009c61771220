//! One number or one field, and GLSL's arithmetic on it.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::field::graph::Octaves;
use crate::field::{Binary, Input, Lookup, Node, NodeId, Op, Unary, recorder};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scalar {
    /// Known while the script runs. Arithmetic on plain numbers stays plain.
    Constant(f64),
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

    pub fn as_constant(self) -> Option<f64> {
        match self {
            Self::Constant(value) => Some(value),
            Self::Field(_) => None,
        }
    }

    pub fn as_field(self) -> Option<NodeId> {
        match self {
            Self::Constant(_) => None,
            Self::Field(id) => Some(id),
        }
    }

    /// This value's node; a plain number becomes a constant.
    pub fn node(self) -> NodeId {
        match self {
            Self::Constant(value) => recorder::add_constant(value),
            Self::Field(id) => id,
        }
    }

    pub(in crate::field) fn recorded(op: Op, args: &[Self]) -> Self {
        Self::Field(recorder::add(Node::new(
            op,
            args.iter().map(|arg| arg.node()),
        )))
    }

    pub(in crate::field) fn arguments(self) -> Vec<Self> {
        let id = self.node();
        recorder::with_graph(|graph| graph[id].args().iter().copied().map(Self::Field).collect())
    }

    pub fn unary(self, op: Unary) -> Self {
        match self {
            Self::Constant(a) => Self::Constant(op.apply(a)),
            Self::Field(_) => Self::recorded(Op::Unary(op), &[self]),
        }
    }

    pub fn binary(self, op: Binary, other: impl Into<Self>) -> Self {
        match (self, other.into()) {
            (Self::Constant(a), Self::Constant(b)) => Self::Constant(op.apply(a, b)),
            (a, b) => Self::recorded(Op::Binary(op), &[a, b]),
        }
    }

    /// Chooses by this condition. Fields are never folded away, so the shape ignores the choice.
    pub fn select(self, if_true: impl Into<Self>, if_false: impl Into<Self>) -> Self {
        match [self, if_true.into(), if_false.into()] {
            [
                Self::Constant(condition),
                a @ Self::Constant(_),
                b @ Self::Constant(_),
            ] => {
                if condition != 0.0 {
                    a
                } else {
                    b
                }
            }
            args => Self::recorded(Op::Select, &args),
        }
    }

    pub fn noise(lookup: Lookup, args: &[Self]) -> Self {
        match args
            .iter()
            .map(|arg| arg.as_constant())
            .collect::<Option<Vec<f64>>>()
        {
            Some(plain) => Self::Constant(lookup.apply(&plain)[0].into()),
            None => Self::recorded(Op::Noise(lookup), args),
        }
    }

    /// Remembers that this is the sum of a fractal's octaves, so that they can be plotted.
    pub fn note_octaves(self, terms: &[Self]) {
        if let Self::Field(sum) = self {
            let terms = terms.iter().map(|term| term.node()).collect();
            recorder::with_graph(|graph| {
                graph.fractals.insert(
                    sum,
                    Octaves {
                        original: sum,
                        terms,
                    },
                )
            });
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
        self.unary(Unary::Sin)
    }

    pub fn cos(self) -> Self {
        self.unary(Unary::Cos)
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

    /// Conditions are 1 or 0. Unlike numbers, plain ones are folded away.
    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Constant(known), rest) | (rest, Self::Constant(known)) => {
                if known == 0.0 {
                    Self::ZERO
                } else {
                    rest
                }
            }
            _ => self.binary(Binary::And, other),
        }
    }

    pub fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Constant(known), rest) | (rest, Self::Constant(known)) => {
                if known == 0.0 {
                    rest
                } else {
                    Self::ONE
                }
            }
            _ => self.binary(Binary::Or, other),
        }
    }

    pub fn negated(self) -> Self {
        self.unary(Unary::Not)
    }

    /// Whether they are the very same number or node; a NaN is itself.
    pub fn is(self, other: Self) -> bool {
        self == other
            || self.as_constant().is_some_and(f64::is_nan)
                && other.as_constant().is_some_and(f64::is_nan)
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
        self.atan2(self.other_leg())
    }

    pub fn acos(self) -> Self {
        self.other_leg().atan2(self)
    }

    /// √(1 − x²), in the form that stays accurate near ±1.
    fn other_leg(self) -> Self {
        ((1.0 - self) * (1.0 + self)).sqrt()
    }

    pub fn sign(self) -> Self {
        Self::ZERO.less(self) - self.less(0.0)
    }

    pub fn ceil(self) -> Self {
        -(-self).floor()
    }

    /// Halves go away from zero.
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

    pub fn mix(self, other: Self, share: Self) -> Self {
        self * (1.0 - share) + other * share
    }

    pub fn smoothstep(self, from: Self, to: Self) -> Self {
        let t = ((self - from) / (to - from)).saturate();
        t * t * (3.0 - 2.0 * t)
    }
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
