//! The open file: its text on the way from the disk, through the editor, and back.
//!
//! `open_file` makes every decision that could lose text. `question` has what it asks the user, and
//! `disk` does the slow work on other threads.

mod disk;
mod open_file;
mod question;
#[cfg(test)]
mod tests;

pub use disk::DiskEvent;
pub use open_file::{FileEffect, OpenFile};
pub use question::{FollowUp, Question};
