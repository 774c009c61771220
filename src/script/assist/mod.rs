//! What the editor asks of the language: help, completion, highlighting and edits to numbers.
//!
//! Text that is being typed seldom parses, so everything here works on tokens alone.

mod completion;
mod highlight;
pub mod rewrite;

pub use completion::{completions, help_at};
pub use highlight::highlight;
