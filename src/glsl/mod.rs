//! The GLSL front end, which turns a fragment shader into a [`Scene`](crate::scene::Scene).
//!
//! [`run()`] takes each of a shader's `passes` through these stages:
//!
//! 1. `syntax` preprocesses the text and parses it.
//! 2. `params` finds the numbers that become the panel's rows.
//! 3. `channels` finds the images and the other passes that its samplers read.
//! 4. `check` resolves the names and the types, and gives the `tree`. It takes the rule for each
//!    operator and built-in function from `formulas`.
//! 5. `record` runs that tree once, for all pixels together, which records the graph.
//!
//! A `project` holds the passes' files, which are text or come from `shadertoy`'s JSON.
//! `library` does the same for a shader that a script imports, and `assist` serves the editor.

pub mod assist;
mod channels;
mod check;
mod compile;
mod formulas;
mod inputs;
mod library;
mod limits;
mod params;
mod passes;
mod plans;
mod problem;
mod project;
mod record;
mod run;
mod shadertoy;
mod syntax;
#[cfg(test)]
mod tests;
mod tree;
mod types;

pub use library::{CallError, Library, Operand};
pub use params::write_params;
pub use run::{run, run_shadertoy};
pub use shadertoy::{JsonError, Shadertoy, Unpacked, unpack};
pub use syntax::words::has_entry;
pub use syntax::{locate_include, may_include};
