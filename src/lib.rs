//! fbmtui: live-code fractal noise in a terminal.
//!
//! The product is the `fbmtui` program. The library offers [`run`], which is that program, and
//! [`Sampler`], which gives a script's values to other Rust code.

#![warn(missing_docs)]

mod app;
mod cli;
mod document;
mod engine;
mod export;
mod field;
mod noise;
mod picture;
mod sampler;
mod scene;
mod script;
mod system;
mod term;
mod text;
mod ui;

pub use sampler::{Diagnostic, Sampler, SamplerError};

/// Runs the command line and ends the process with its exit code.
pub fn run() -> ! {
    system::exit(cli::main())
}

/// This runs the examples in the manual's page on the library as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;
