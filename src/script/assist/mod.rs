//! What the editor asks of the language: help, completion, highlighting and edits to numbers.
//!
//! Text that is being typed seldom parses, so everything here works on tokens alone.

mod cursor;
pub mod rewrite;

pub use cursor::{completions, help_at, highlight};
