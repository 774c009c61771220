//! The table of script functions. It feeds Rhai, the reference page and the editor's hints.

mod colors;
mod controls;
mod inputs;
mod maths;
mod noise;
mod passes;
mod register;
mod table;

pub use inputs::INPUTS;
pub use register::register;
#[cfg(test)]
pub use table::GROUPS;
pub use table::{all, find};
