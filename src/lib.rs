//! fbmtui: live-code fractal noise in a terminal.
//!
//! The product is the `fbmtui` program. The library offers only [`run`], which is that program,
//! and [`Sampler`], which gives a script's values.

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

pub use sampler::Sampler;

/// Runs the command line and ends the process with its exit code.
pub fn run() -> ! {
    system::exit(cli::main())
}
