//! The script's text, from the file through the editor and back.
//!
//! `rules.rs` decides everything that could lose text. `question.rs` has the wording, and `disk.rs`
//! does the slow work on other threads.

mod disk;
mod question;
mod rules;
#[cfg(test)]
mod tests;

pub use disk::DiskNews;
pub use question::Next;
pub use rules::{Effect, Text};
