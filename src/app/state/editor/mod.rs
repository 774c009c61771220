//! The built-in text editor.
//!
//! It knows no keys: the key table maps those to an [`EditAction`], which `editing` carries out.
//! Every change goes through the `buffer`, which keeps the undo history.

mod buffer;
mod editing;
mod indent;
mod motion;
mod search;
#[cfg(test)]
mod tests;

pub use editing::{EditAction, Editor};
pub use motion::Motion;
pub use search::Search;
