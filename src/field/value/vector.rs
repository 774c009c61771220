//! Values of one to four components. A single component is broadcast to the size of a longer vector.

use std::ops::{Add, Deref, DerefMut, Div, Mul, Sub};

use crate::field::{Input, NodeId, Scalar};

/// What a vector's first three components are known to stand for. It changes none of its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Color,
    Normals,
    /// A colour that has already been multiplied by its alpha.
    Premultiplied,
}

#[derive(Clone, Copy, Debug)]
pub struct Vector {
    parts: [Scalar; 4],
    len: usize,
    meaning: Option<Meaning>,
}

impl PartialEq for Vector {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Deref for Vector {
    type Target = [Scalar];

    fn deref(&self) -> &[Scalar] {
        &self.parts[..self.len]
    }
}

impl DerefMut for Vector {
    fn deref_mut(&mut self) -> &mut [Scalar] {
        &mut self.parts[..self.len]
    }
}

impl From<Scalar> for Vector {
    fn from(value: Scalar) -> Self {
        Self::from_fn(1, |_| value)
    }
}

impl From<f64> for Vector {
    fn from(value: f64) -> Self {
        Scalar::Constant(value).into()
    }
}

impl<T: Into<Scalar> + Copy, const N: usize> From<[T; N]> for Vector {
    fn from(parts: [T; N]) -> Self {
        Self::from_fn(N, |axis| parts[axis].into())
    }
}

impl Vector {
    pub fn from_fn(len: usize, mut part: impl FnMut(usize) -> Scalar) -> Self {
        let parts = std::array::from_fn(|axis| if axis < len { part(axis) } else { Scalar::ZERO });
        Self {
            parts,
            len,
            meaning: None,
        }
    }

    pub fn meaning(self) -> Option<Meaning> {
        self.meaning
    }

    pub fn with_meaning(mut self, meaning: Meaning) -> Self {
        self.meaning = Some(meaning);
        self
    }

    /// Takes on the meaning of the vectors that this was calculated from, unless it has its own.
    /// Anything mixed with a colour is a colour, but normals stay normals only among themselves.
    pub fn made_from(mut self, operands: impl IntoIterator<Item = Self>) -> Self {
        if self.len >= 3 && self.meaning.is_none() {
            let long = operands.into_iter().filter(|operand| operand.len >= 3);
            let mixed = long.map(Self::meaning).reduce(|a, b| match (a, b) {
                (Some(Meaning::Color), _) | (_, Some(Meaning::Color)) => Some(Meaning::Color),
                _ => a.and(b),
            });
            self.meaning = mixed.flatten();
        }
        self
    }

    /// The pixel's position.
    pub fn pos() -> Self {
        [Input::X, Input::Y].into()
    }

    /// The step from one pixel to the one above it, in the units of the position.
    pub fn pixel_step_up() -> Self {
        [Input::PixelStep(0, 1), Input::PixelStep(1, 1)].into()
    }

    pub fn nodes(self) -> Vec<NodeId> {
        self.iter().map(|part| part.node()).collect()
    }

    /// A component. A scalar is broadcast, and a vector is zero beyond its end.
    pub fn part(self, axis: usize) -> Scalar {
        self.parts[if self.len == 1 { 0 } else { axis }]
    }

    pub fn map(self, mut apply: impl FnMut(Scalar) -> Scalar) -> Self {
        Self::from_fn(self.len, |axis| apply(self[axis])).made_from([self])
    }

    pub fn zip(self, other: Self, apply: impl Fn(Scalar, Scalar) -> Scalar) -> Self {
        Self::from_fn(self.len.max(other.len), |axis| {
            apply(self.part(axis), other.part(axis))
        })
        .made_from([self, other])
    }

    pub fn mix(self, other: impl Into<Self>, t: Scalar) -> Self {
        self.zip(other.into(), |a, b| a.mix(b, t))
    }

    pub fn dot(self, other: Self) -> Scalar {
        let products = self * other;
        products[1..]
            .iter()
            .fold(products[0], |sum, &product| sum + product)
    }

    pub fn length(self) -> Scalar {
        if self.len == 1 {
            self[0].abs()
        } else {
            self.dot(self).sqrt()
        }
    }

    pub fn normalize(self) -> Self {
        self / self.length()
    }

    pub fn reflect(self, normal: Self) -> Self {
        self - normal * (2.0 * self.dot(normal))
    }

    /// `ratio` is that of the two indices of refraction. The result is zero if the ray cannot pass.
    pub fn refract(self, normal: Self, ratio: Scalar) -> Self {
        let cosine = self.dot(normal);
        let discriminant = 1.0 - ratio.squared() * (1.0 - cosine.squared());
        let bent = self * ratio - normal * (ratio * cosine + discriminant.sqrt());
        bent.map(|part| discriminant.less(0.0).select(0.0, part))
    }

    pub fn cross(self, other: Self) -> Self {
        Self::from_fn(3, |axis| {
            let (next, last) = ((axis + 1) % 3, (axis + 2) % 3);
            self.part(next) * other.part(last) - self.part(last) * other.part(next)
        })
    }

    /// Rotates x and y anticlockwise. A scalar stays as it is.
    pub fn rotate(mut self, angle: Scalar) -> Self {
        if let [x, y, ..] = &mut *self {
            let (sin, cos) = (angle.sin(), angle.cos());
            (*x, *y) = (*x * cos - *y * sin, *x * sin + *y * cos);
        }
        self
    }
}

macro_rules! operator {
    ($name:ident, $method:ident) => {
        impl<T: Into<Vector>> $name<T> for Vector {
            type Output = Vector;

            fn $method(self, other: T) -> Vector {
                self.zip(other.into(), Scalar::$method)
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);
