//! The scene language: from text to a graph.
//!
//! A script runs once, not once per pixel. Its values are fields, and what comes out of [`run`]
//! is their graph, with the parameters that the script declared on the way.

pub mod assist;
mod buffers;
mod call;
mod collections;
mod declarations;
mod doubts;
mod explain;
mod fallback;
mod fault;
mod flow;
pub mod functions;
mod limits;
mod modules;
mod operators;
mod parse;
pub mod rewrite;
mod run;
mod sorting;
mod steps;
#[cfg(test)]
pub mod tests;
pub mod tokens;
mod value;

pub use run::{Outcome, run};
