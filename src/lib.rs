//! fbmtui: live-code fractal noise in a terminal.
//!
//! The product is the `fbmtui` program. The library offers [`run`], which is that program, and
//! [`Sampler`], which gives a script's values to other Rust code.
//!
//! # Rhai's features
//!
//! Cargo builds one Rhai for a whole program, with every feature that any crate asks for. fbmtui
//! needs exactly Rhai 1.27.0, and does not compile if another crate turns on `sync`, `unchecked`,
//! `only_i32`, `f32_float`, or any `no_…` feature but `no_time`. fbmtui itself turns on `no_time`,
//! so your own scripts have no `timestamp`. With `metadata`, Rhai refuses a scene that has a `///`
//! or `/**` comment anywhere but before a `fn`.

#![warn(missing_docs)]

mod app;
mod cli;
mod control;
mod document;
mod engine;
mod export;
mod field;
mod glsl;
mod images;
mod language;
mod lsp;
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
