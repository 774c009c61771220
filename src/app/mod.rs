//! The live view.
//!
//! Threads feed one channel of events, which `event_loop` reads. It alone touches the terminal and
//! paces the frames. `input` maps keys and the mouse to actions, and `router` applies each event
//! and action to the part of `state` that it concerns. `output` makes frames from the state.
//!
//! Nothing slow runs on that thread. The `renderer` and each `worker` have a thread of their own,
//! and report back with events. `language` is the only way to the script front end.

mod event;
mod event_loop;
mod input;
mod output;
mod renderer;
mod router;
mod state;
#[cfg(test)]
mod tests;
mod worker;

pub use event_loop::{Ending, run};
pub use input::keys;
pub use router::Options;
