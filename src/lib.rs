//! fbmtui: live-code fractal noise in a terminal.
//!
//! The product is the `fbmtui` program. The library offers only [`run`], which is that program,
//! and [`Sampler`], which gives a script's values.

mod app;
mod cli;
mod engine;
mod field;
mod noise;
mod picture;
mod sampler;
mod scene;
mod term;
mod ui;

pub use sampler::Sampler;

/// Runs the command line and ends the process with its exit code.
pub fn run() -> ! {
    // A driver may still be compiling on another thread, and its exit handlers would crash it.
    signal_hook::low_level::exit(cli::main())
}
