//! Values from outside: lines of text and OSC messages that set the scene's parameters.
//!
//! Each source has a thread. `input` reads bytes, which `lines` cuts into settings, and `osc` reads
//! packets. Both give names and texts to a `sink`, which turns them into `values` for the scene's
//! parameters and leaves those in the `mailbox`. That keeps only the latest for each parameter, so
//! a fast sender costs the live view neither time nor memory.

mod controls;
mod input;
mod lines;
mod mailbox;
mod osc;
mod sink;
#[cfg(test)]
mod tests;
mod values;

pub use controls::{Controls, Sources};
pub use input::LineInput;
pub use mailbox::ControlEvent;
pub use osc::{OscAddress, OscListener};
