//! What the editor asks of the language: help, completion, highlighting, an outline and edits to numbers.
//!
//! Text that is being typed seldom parses, so everything here works on tokens alone.

mod completion;
mod highlight;
mod outline;
pub mod rewrite;

pub use completion::{completions, describe};
pub use highlight::highlight;
pub use outline::{code, outline};
