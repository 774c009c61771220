//! The GLSL front end, which turns a fragment shader into a [`Scene`](crate::scene::Scene).
//!
//! [`run()`] takes a shader through these stages:
//!
//! 1. `syntax` preprocesses the text and parses it.
//! 2. `params` finds the numbers that become the panel's rows.
//! 3. `check` resolves the names and the types, and gives the `tree`. It takes the rule for each
//!    operator and built-in function from `formulas`.
//! 4. `record` runs that tree once, for all pixels together, which records the graph.
//!
//! `library` does the same for a shader that a script imports, and `assist` serves the editor.

pub mod assist;
mod check;
mod compile;
mod formulas;
mod inputs;
mod library;
mod limits;
mod params;
mod problem;
mod record;
mod run;
mod syntax;
#[cfg(test)]
mod tests;
mod tree;
mod types;

pub use library::{CallError, Library, Operand};
pub use params::write_params;
pub use run::run;
pub use syntax::words::has_entry;
