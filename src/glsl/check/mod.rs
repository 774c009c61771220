//! The type checker, which turns a syntax tree into a [`Shader`](super::tree::Shader).
//!
//! It checks every function, called or not, and folds constant expressions on the way. `checker`
//! holds its state, and each other file gives it the methods for one part of the language.

mod calls;
mod checker;
mod declarations;
mod expressions;
mod functions;
mod interface;
mod samplers;
mod statements;
mod switch;

pub use checker::Checker;
