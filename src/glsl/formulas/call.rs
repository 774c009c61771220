//! What the body of a built-in function has to work with.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::arithmetic::{component, vector};
use super::sampler::{Binding, Sampler};
use crate::field::{BufferId, Footprints, Matrix, Quad, Scalar, TextureId, Vector};
use crate::glsl::problem::{Problem, Span};
use crate::glsl::tree::Signature;
use crate::glsl::types::{Basic, Value};

/// What the calls of one pass share.
#[derive(Default)]
pub struct Context {
    quad: RefCell<Quad>,
    footprints: RefCell<Footprints>,
    /// A sampler's value is its index here, plus 1. So one that was never set is none of them.
    samplers: Vec<Sampler>,
    /// Where each sampler was first read, by its value.
    reads: RefCell<BTreeMap<u32, Span>>,
}

impl Context {
    pub fn new(samplers: Vec<Sampler>) -> Self {
        Self {
            samplers,
            ..Self::default()
        }
    }

    /// Returns each sampler with its value.
    pub fn samplers(&self) -> impl Iterator<Item = (&Sampler, Scalar)> {
        self.samplers.iter().zip((1..).map(Scalar::Integer))
    }

    pub fn sampler_named(&self, name: &str) -> Option<(&Sampler, Scalar)> {
        self.samplers().find(|(sampler, _)| sampler.name == name)
    }

    pub(super) fn sampler_at(&self, value: Scalar) -> Option<&Sampler> {
        self.samplers
            .get(value.as_integer()?.checked_sub(1)? as usize)
    }

    pub(super) fn pixel_steps(&self, position: Vector) -> [Vector; 2] {
        self.footprints.borrow_mut().steps(position)
    }

    /// The buffers that have been read, in the order of their samplers.
    pub fn buffers_read(&self) -> Vec<BufferId> {
        let buffer_of = |&value: &u32| match self
            .sampler_at(Scalar::Integer(value))?
            .binding?
            .sampling
            .texture
        {
            TextureId::Buffer(id) => Some(id),
            TextureId::Image(_) => None,
        };
        self.reads.borrow().keys().filter_map(buffer_of).collect()
    }

    pub fn warnings(&self) -> Vec<Problem> {
        let warning_for =
            |(&value, &span): (&u32, &Span)| match self.sampler_at(Scalar::Integer(value)) {
                Some(sampler) => Some(Problem {
                    span,
                    ..sampler.warning.clone()?
                }),
                None => Some(span.problem("this sampler has no image, so it is black")),
            };
        self.reads.borrow().iter().filter_map(warning_for).collect()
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

    /// Notes that the first argument is read, and returns its texture if it has one.
    pub fn read_sampler(&self) -> Option<Binding> {
        let value = self.arguments[0][0];
        let mut reads = self.context.reads.borrow_mut();
        reads
            .entry(value.as_integer().unwrap_or(0))
            .or_insert(self.span);
        self.context.sampler_at(value)?.binding
    }
}

pub fn returns(vector: impl Into<Vector>) -> Value {
    vector.into()[..].into()
}
