//! A scene's buffers as a function of time.
//!
//! `steps` works out which steps are due and takes them. `migrate` carries the values over an edit
//! or a resize. Between two calls the values are in the host's memory, whichever engine stepped
//! them, so a change of engine has nothing to move, and plots and exports can read them.

mod migrate;
mod steps;
#[cfg(test)]
mod tests;

pub use migrate::PictureState;
pub use steps::{Simulation, Snapshot};
