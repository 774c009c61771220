//! The functions and inputs that every script has.
//!
//! Each function is one row of a table, in the file for its topic. That row registers the function
//! with Rhai, writes its entry in docs/functions.md and gives the editor its help. A row's body
//! reads its arguments from a [`Call`], and leaves the mathematics to `noise/` and `field/`.

mod buffers;
mod call;
mod colors;
mod controls;
mod images;
mod inputs;
mod integers;
mod landscape;
mod math;
mod noise;
mod passes;
mod table;
mod vectors;

pub use call::{Call, CallResult, Function, OptionKey};
pub use colors::color_names;
pub use inputs::{INPUTS, find_input};
#[cfg(test)]
pub use table::GROUPS;
pub use table::{MAX_ARGUMENTS, all, find, has_side_effect, is_in_first_release, register};
