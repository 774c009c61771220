//! The built-in functions on floats whose formulas are too long for the table.

use super::arithmetic::dot;
use crate::field::{Scalar, Unary, Vector};

/// Small whole powers are products, which is faster, and right for a negative base on any driver.
pub fn pow(base: Scalar, exponent: Scalar) -> Scalar {
    match exponent.as_constant() {
        Some(1.0) => base,
        Some(2.0) => base.squared(),
        Some(3.0) => base.squared() * base,
        Some(4.0) => base.squared().squared(),
        _ if base == Scalar::Constant(2.0) => exponent.unary(Unary::Exp2),
        _ => base.pow(exponent),
    }
}

/// The factors are grouped as Mesa groups them.
pub fn smoothstep(from: Scalar, to: Scalar, x: Scalar) -> Scalar {
    let t = ((x - from) / (to - from)).saturate();
    t * (t * (3.0 - 2.0 * t))
}

pub fn tanh(x: Scalar) -> Scalar {
    // Beyond this the result is ±1 anyway, and the exponential would soon overflow.
    let grown = (2.0 * x.clamp(-10.0, 10.0)).exp();
    (grown - 1.0) / (grown + 1.0)
}

pub fn asinh(x: Scalar) -> Scalar {
    x.sign() * (x.abs() + (x * x + 1.0).sqrt()).log()
}

pub fn length(v: Vector) -> Scalar {
    match *v {
        [only] => only.abs(),
        _ => dot(v, v).sqrt(),
    }
}

pub fn normalize(v: Vector) -> Vector {
    match *v {
        [only] => only.sign().into(),
        _ => v * (1.0 / length(v)),
    }
}

pub fn faceforward([normal, ray, reference]: [Vector; 3]) -> Vector {
    let faces_ray = dot(reference, ray).less(0.0);
    normal.map(|part| faces_ray.choose(part, -part))
}

pub fn reflect([ray, normal]: [Vector; 2]) -> Vector {
    ray - normal * (2.0 * dot(normal, ray))
}

/// The entries of a matrix with this many rows, row by row.
pub fn transpose(matrix: &[Scalar], rows: usize) -> Vec<Scalar> {
    let row = |row: usize| matrix.iter().copied().skip(row).step_by(rows);
    (0..rows).flat_map(row).collect()
}
