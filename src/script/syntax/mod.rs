//! The stages from a file's text to a tree that is ready to run.
//!
//! A [`ScriptFile`] scans the text into `tokens` once, for every later stage. It has Rhai parse the
//! `parser_text`, whose tokens are the user's, so that every position in the tree leads back to one.
//! An [`Analysis`] finds what can be known without running the file. [`lower`] then replaces each
//! branch and loop with a `construct`, because Rhai cannot branch on a condition that varies by
//! pixel. `flow` runs the constructs. `probing` adds one where the editor wants to see a variable.

mod analysis;
pub mod construct;
mod file;
mod function_body;
mod lowering;
mod parser;
mod parser_text;
mod probing;
pub mod tokens;
pub mod tree;
mod write_set;

pub use analysis::Analysis;
pub use file::ScriptFile;
pub use lowering::lower;
pub use probing::insert_probe;
pub use write_set::WriteSet;
