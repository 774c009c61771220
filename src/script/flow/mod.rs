//! Running Rhai's branches, loops and function bodies through the builder in `field::flow`.
//!
//! `syntax` has replaced each of them in Rhai's tree with a construct. The builder does the work
//! of going both ways and merging. This folder adapts it to Rhai: it finds the variables in Rhai's
//! scope, takes Rhai's values apart into scalars, and converts jumps, which Rhai throws as errors.

mod branches;
mod context;
mod evaluate;
mod indexing;
mod loops;
mod variables;
mod zip;

pub use evaluate::register;
pub use variables::Builder;
