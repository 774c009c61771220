//! Arithmetic on one scalar of any basic type, and the sums of products that vectors need.

use crate::field::{Conversion, IntegerOp, Scalar, Type, Vector};
use crate::glsl::types::Basic::{self, Bool, Float, Int, Uint};

/// What a constructor such as `int(x)` does.
pub fn convert(value: Scalar, from: Basic, to: Basic) -> Scalar {
    match (from, to) {
        (Int | Uint, Int | Uint) | (Bool | Float, Float) | (Bool, Bool) => value,
        (Bool, Int | Uint) => value.choose(to.constant(1.0), to.constant(0.0)),
        (_, Bool) => equal(value, from.constant(0.0)).logical_not(),
        (Int, Float) => value.convert(Conversion::SignedToFloat),
        (Uint, Float) => value.convert(Conversion::UnsignedToFloat),
        (Float, Int) => value.convert(Conversion::FloatToSigned),
        (Float, Uint) => value.to_unsigned(),
    }
}

pub fn equal(a: Scalar, b: Scalar) -> Scalar {
    match a.type_of() {
        Type::Int => a.integer(IntegerOp::Equal, b),
        _ => a.equal(b),
    }
}

pub fn less(basic: Basic, a: Scalar, b: Scalar) -> Scalar {
    match basic {
        Int => a.integer(IntegerOp::SignedLess, b),
        Uint => a.integer(IntegerOp::UnsignedLess, b),
        Float | Bool => a.less(b),
    }
}

pub fn less_or_equal(basic: Basic, a: Scalar, b: Scalar) -> Scalar {
    match basic {
        Int | Uint => less(basic, b, a).logical_not(),
        Float | Bool => a.less_or_equal(b),
    }
}

pub fn negate(basic: Basic, a: Scalar) -> Scalar {
    match basic {
        Int | Uint => Scalar::Integer(0).integer(IntegerOp::Sub, a),
        Float | Bool => -a,
    }
}

pub fn abs(basic: Basic, a: Scalar) -> Scalar {
    match basic {
        Int => less(basic, a, a.zeroed()).choose(negate(basic, a), a),
        Uint => a,
        Float | Bool => a.abs(),
    }
}

pub fn sign(basic: Basic, a: Scalar) -> Scalar {
    match basic {
        Int | Uint => max(basic, min(basic, a, Int.constant(1.0)), Int.constant(-1.0)),
        Float | Bool => a.sign(),
    }
}

pub fn min(basic: Basic, a: Scalar, b: Scalar) -> Scalar {
    match basic {
        Int | Uint => less(basic, b, a).choose(b, a),
        Float | Bool => a.min(b),
    }
}

pub fn max(basic: Basic, a: Scalar, b: Scalar) -> Scalar {
    match basic {
        Int | Uint => less(basic, a, b).choose(b, a),
        Float | Bool => a.max(b),
    }
}

/// The terms are added from the last to the first, as Mesa adds them. A hash shows the difference.
pub fn dot(a: Vector, b: Vector) -> Scalar {
    let products = a * b;
    let terms = products.iter().copied().rev();
    terms.reduce(|sum, term| sum + term).unwrap_or(Scalar::ZERO)
}

/// A scalar goes with every component of the other operands.
pub fn component(value: &[Scalar], index: usize) -> Scalar {
    value[index.min(value.len() - 1)]
}

pub fn vector(parts: &[Scalar]) -> Vector {
    Vector::from_fn(parts.len(), |axis| parts[axis])
}

/// `matrix * column`, for a matrix of any shape.
pub fn times_column(matrix: &[Scalar], column: &[Scalar]) -> Vector {
    let columns = matrix.chunks(matrix.len() / column.len()).map(vector);
    let terms = columns.zip(column).map(|(column, &factor)| column * factor);
    terms.reduce(|sum, term| sum + term).unwrap_or(0.0.into())
}
