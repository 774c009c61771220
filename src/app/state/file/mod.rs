//! The script's text, from the file through the editor and back.
//!
//! `rules.rs` decides everything that could lose text. `question.rs` has the wording, and `disk.rs`
//! does the slow work on other threads.

mod disk;
mod open_file;
mod question;
#[cfg(test)]
mod tests;

pub use disk::DiskNews;
pub use open_file::{Effect, Text};
pub use question::Next;
