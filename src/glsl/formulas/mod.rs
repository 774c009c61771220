//! The rules for each operator, constructor and built-in function: which types it takes, and what
//! it computes.
//!
//! A rule gives a [`Formula`](super::tree::Formula), which works on scalars of any kind. On
//! constants it computes the result, and on fields it records nodes. So one definition serves
//! constant expressions and every engine.

mod arithmetic;
mod bits;
pub mod builtins;
mod call;
pub mod constructors;
mod math;
pub mod operators;
mod sampler;
mod signatures;
mod textures;

pub use arithmetic::{convert, vector};
pub use call::Context;
pub use sampler::{Binding, Sampler};
pub use signatures::{Mismatch, best_overload};
