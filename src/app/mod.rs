//! The live view: the interactive program that runs in a terminal.
//!
//! Every thread reports to one channel of events. `event_loop` reads it, owns the terminal and
//! paces the frames. It passes each event to the `controller`, which changes the `state`. On the
//! way in, `input` maps keys and the mouse to actions. On the way out, `output` makes screens and
//! render requests from the state.
//!
//! Nothing slow runs on the event loop's thread, so a key is always handled at once. The `renderer`
//! and each `worker` have a thread of their own.

mod controller;
mod event;
mod event_loop;
mod input;
mod output;
mod renderer;
mod state;
#[cfg(test)]
mod tests;
mod worker;

pub use controller::Options;
pub use event_loop::{Ending, run};
pub use input::keys;
