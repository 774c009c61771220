//! The command line: arguments, a file for each command, and exit codes.

mod args;
mod bench;
mod check;
mod dispatch;
mod doctor;
mod live;
mod load;
mod manual;
mod new;
mod parse;
mod render;
mod report;
mod shader;

pub use dispatch::main;
