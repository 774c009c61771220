//! What the live view remembers.
//!
//! [`AppState`] holds the parts, and answers the questions that involve several. Each part takes
//! its own kind of action or event, and keeps its fields private. `playing` has the rules for what
//! of the editor's text reaches the picture, and when.

mod app_state;
mod browser;
mod checkpoints;
mod editor;
mod file;
mod held;
mod messages;
mod playing;
mod runner;
#[cfg(test)]
mod tests;
mod viewport;

pub use app_state::{AppState, Mode, Page};
pub use browser::{BrowseAction, Browser, BrowserEvent};
pub use editor::{EditAction, Motion, Search};
pub use file::{DiskEvent, FileEffect, FollowUp, OpenFile, Question};
pub use held::HeldEdits;
pub use messages::{Messages, Notice};
pub use runner::{ParamAction, Run, RunEvent, Runner};
pub use viewport::{ViewAction, Viewport};
