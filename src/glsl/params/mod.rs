//! A shader's parameters.
//!
//! A shader does not declare any, so `find` looks for the numbers that are worth turning, and `rows`
//! makes parameters of those and of the uniforms. An adjusted number takes the place of its literal
//! before the shader is preprocessed, so it works in `#if` and in an array's size too. `rewrite`
//! makes the same change to the text.

mod find;
mod literal;
mod rewrite;
mod rows;

pub use find::find;
pub use rewrite::write_params;
pub use rows::{Rows, Uniform};
