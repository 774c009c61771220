//! The built-in editor. It knows no keys: the key table turns those into an [`EditAction`].

mod buffer;
mod editing;
mod motion;
#[cfg(test)]
mod tests;

pub use editing::{EditAction, Editor};
pub use motion::Motion;
