//! The live view.
//!
//! Threads feed one channel of events. The `router` hands each to the part that it concerns, and
//! passes on what follows from it. Each part keeps its state to itself:
//!
//! | Part | Holds |
//! |---|---|
//! | `text` | The file, the edits, the draft and the questions: every rule about not losing text |
//! | `run` | The last scene that worked, the error, and the turned values |
//! | `viewport` | The clock, the view, the scan line and the shown variable |
//! | `window` | Which panels and pages are open |
//! | `renderer`, `exporter` | The threads that draw for the screen and for `p` |
//! | `messages` | The notice and the log |
//!
//! None of them touches the terminal: `live` owns that, and the clock that frames keep to.

mod browser;
mod editor;
mod event;
mod exporter;
pub mod keys;
mod live;
mod messages;
mod meter;
mod mouse;
mod renderer;
mod router;
mod run;
mod screen;
#[cfg(test)]
mod tests;
mod text;
mod viewport;
mod window;
mod worker;

pub use live::{Ending, run};
pub use router::Options;
