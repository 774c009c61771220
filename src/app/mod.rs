//! The live view: state, events, keys, reloading and the render thread.
//!
//! Threads feed one channel of [`Event`]s. [`App`] turns them into state and never touches the
//! terminal; `live` owns the terminal and the clock that frames keep to.

mod actions;

mod browser;
mod clock;
mod curves;
mod editor;
mod files;
pub mod keys;
mod live;
mod mouse;
mod quality;
mod question;
mod renderer;
mod runner;
mod screen;
mod shot;
mod snapshots;
mod state;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

pub use live::{Ending, run};
pub use shot::Shot;
use state::App;

use crate::document::Document;
use crate::engine::{Choice, Gpu};
use crate::picture::View;
use crate::script::Settings;
use crate::term;

pub struct Options {
    pub document: Document,
    pub settings: Settings,
    pub time: f64,
    pub view: View,
    pub engine: Choice,
    /// An adapter that is already open.
    pub gpu: Option<Gpu>,
    pub samples: usize,
    pub paused: bool,
    pub panels: bool,
}

enum Event {
    Terminal(term::Event),
    Ran(Box<runner::Finished>),
    Drawn(renderer::Frame),
    /// With `--engine gpu`, nothing else may draw.
    EngineFailed(String),
    FileChanged(PathBuf),
    Log(String),
    /// Good or bad news from work in the background.
    Notice(Result<String, String>),
}

/// What only the owner of the terminal can do.
#[derive(Clone, Debug, PartialEq)]
enum Request {
    Quit,
    Suspend,
    Repaint,
    ExternalEditor(PathBuf),
}

/// The newest of the messages waiting, for a worker that cares only for the latest.
fn latest<T>(inbox: &std::sync::mpsc::Receiver<T>) -> Option<T> {
    let first = inbox.recv().ok()?;
    Some(inbox.try_iter().last().unwrap_or(first))
}
