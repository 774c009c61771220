//! The Rhai front end, which turns a script's text into a [`Scene`](crate::scene::Scene).
//!
//! A script runs once, and not once for each pixel. A value such as `pos` is a node of a graph, and
//! arithmetic on it adds more nodes. A value is *constant* if it is known while the script runs,
//! and is then an ordinary Rhai number. Any other value is a *field*.
//!
//! [`run()`] takes a script through these stages:
//!
//! 1. `syntax` scans and parses each file that the `loader` reads, and replaces the branches and
//!    loops in Rhai's tree with nodes of our own. An imported shader goes to `shaders` instead.
//! 2. Rhai evaluates that tree. It calls `flow` for our nodes, `builtins` for functions such as
//!    `fbm`, and `operators`, `unsigned` and `stdlib` for the rest. They record their results in `state`.
//! 3. `assemble` makes the scene from that state and the script's last value.
//!
//! `diagnostics` words the errors and warnings of every stage, and `assist` serves the editor.

#[macro_use]
mod diagnostics;

mod assemble;
pub mod assist;
pub mod builtins;
mod clock;
mod flow;
mod limits;
mod loader;
mod operators;
mod run;
mod shaders;
mod state;
mod stdlib;
mod syntax;
#[cfg(test)]
pub mod tests;
mod unsigned;
mod value;

pub use assist::rewrite;
pub use loader::locate_import;
pub use run::run;
pub use syntax::tokens;
