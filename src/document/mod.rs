//! Script files: where they come from, their encodings, saving, watching and drafts.
//!
//! Nothing here knows what a script means. A [`Document`] is a file as it was last read or saved,
//! and a [`Source`] is text to run.

pub mod bundled;
mod contents;
pub mod drafts;
mod encoding;
mod file;
mod open_texts;
mod origin;
#[cfg(test)]
mod tests;
mod version;
mod watch;

pub use contents::{
    Contents, MAX_FILE_BYTES, ReadError, has_ending, is_json, is_script, is_shader, read,
};
pub use encoding::normalize_line_ends;
pub use file::{Document, OpenError, SaveError, create_file};
pub use open_texts::{OpenTexts, identity};
pub use origin::{Origin, Source};
pub use version::{Imports, Stamp, Version};
pub use watch::Watcher;
