//! The table of script functions. It feeds Rhai, the reference page and the editor's hints.

mod colors;
mod controls;
mod feedback;
mod inputs;
mod landscape;
mod maths;
mod noise;
mod passes;
mod register;
mod table;
mod vectors;

pub use inputs::INPUTS;
pub use register::{MAX_ARGUMENTS, register};
#[cfg(test)]
pub use table::GROUPS;
pub use table::{all, find, has_effect, is_in_first_release};
