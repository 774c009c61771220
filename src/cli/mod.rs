//! The command line.
//!
//! `args` declares the flags, and `parse` reads their values. `dispatch` hands them to one of the
//! `commands`. A command that fails returns a `Failure`, which `report` turns into a message and
//! an exit code.

mod args;
mod commands;
mod dispatch;
mod load;
mod parse;
mod report;

pub use dispatch::main;
