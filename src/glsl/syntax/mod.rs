//! From a shader's text to its syntax tree.
//!
//! `scanner` cuts text into words and symbols. `preprocessor` follows the directives, with the help
//! of `files`, `macros` and `conditions`. `parser` gives the resulting tokens to glsl-lang's parser,
//! and `errors` words what that refuses.
//!
//! glsl-lang has a preprocessor too. We keep our own because macros must be stopped before they
//! fill the memory, and because each token must remember where it was written, so that a parameter
//! can be written back.

mod conditions;
mod errors;
mod files;
mod macros;
mod parser;
mod preprocessor;
pub mod scanner;
mod token;
pub mod words;

pub use files::{Files, locate_include, may_include};
pub use parser::{SyntaxTree, has_storage, parse};
pub use preprocessor::{Define, Preprocessed, Replacements, preprocess};
pub use token::{Number, Token};
