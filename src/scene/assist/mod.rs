//! What a front end tells an editor about a text, in terms that fit every language.
//!
//! Text that is being typed seldom parses, so all of it is found from tokens alone. `code` has the
//! tokens and their brackets, `outline` the names that a text defines, and `help` the manual's words.

mod code;
mod help;
mod highlight;
mod outline;

pub use code::{Code, OpenCall};
pub use help::{Completions, Help};
pub use highlight::{Highlight, Highlighter};
pub use outline::{Import, Outline, Symbol, SymbolKind, Usage};
