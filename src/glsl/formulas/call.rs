//! What the body of a built-in function has to work with.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::arithmetic::{component, vector};
use crate::field::{Matrix, Quad, Scalar, Vector};
use crate::glsl::problem::{Problem, Span};
use crate::glsl::tree::Signature;
use crate::glsl::types::{Basic, Value};

/// What the calls of one shader share.
#[derive(Default)]
pub struct Context {
    quad: RefCell<Quad>,
    /// A sampler's value is its index here.
    samplers: RefCell<Vec<String>>,
    /// Where each sampler was first read.
    reads: RefCell<BTreeMap<u32, Span>>,
}

impl Context {
    pub fn sampler(&self, name: &str) -> Scalar {
        let mut samplers = self.samplers.borrow_mut();
        let known = samplers.iter().position(|it| it == name);
        let index = known.unwrap_or_else(|| {
            samplers.push(name.into());
            samplers.len() - 1
        });
        Scalar::Integer(index as u32)
    }

    pub fn warnings(&self) -> Vec<Problem> {
        let samplers = self.samplers.borrow();
        let warn = |(&index, span): (&u32, &Span)| {
            let name = samplers
                .get(index as usize)
                .map_or("this sampler".into(), |it| format!("`{it}`"));
            span.problem(format!("{name} has no image, so it is black"))
        };
        self.reads.borrow().iter().map(warn).collect()
    }
}

pub struct Call<'a> {
    /// These have the types of the signature's parameters.
    pub arguments: &'a [Value],
    pub signature: &'a Signature,
    pub context: &'a Context,
    pub span: Span,
}

impl Call<'_> {
    /// The basic type of an argument.
    pub fn basic(&self, index: usize) -> Basic {
        self.signature.parameters[index]
            .1
            .basic()
            .unwrap_or(Basic::Float)
    }

    pub fn vectors<const N: usize>(&self) -> [Vector; N] {
        std::array::from_fn(|index| vector(&self.arguments[index]))
    }

    pub fn square_matrix(&self) -> Matrix {
        let size = self.arguments[0].len().isqrt();
        Matrix::from_fn(size, |column, row| self.arguments[0][column * size + row])
    }

    /// Applies a formula to each component.
    pub fn each<const N: usize>(&self, formula: impl Fn([Scalar; N]) -> Scalar) -> Value {
        let parts =
            |index| std::array::from_fn(|argument| component(&self.arguments[argument], index));
        (0..self.signature.result.len())
            .map(|index| formula(parts(index)))
            .collect()
    }

    pub fn difference(&self, axis: u8) -> Vector {
        let [field] = self.vectors();
        self.context.quad.borrow_mut().difference(field, axis)
    }

    /// Reads a sampler that has no image, which OpenGL makes opaque black.
    pub fn sample(&self) -> Value {
        let index = self.arguments[0][0].as_integer().unwrap_or(u32::MAX);
        self.context
            .reads
            .borrow_mut()
            .entry(index)
            .or_insert(self.span);
        [0.0, 0.0, 0.0, 1.0].map(Scalar::Constant).into()
    }
}

pub fn returns(vector: impl Into<Vector>) -> Value {
    vector.into()[..].into()
}
