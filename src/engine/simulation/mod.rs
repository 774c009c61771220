//! A scene's buffers as a function of time.
//!
//! Between two calls the values are in the host's memory, whichever engine stepped them. So a
//! hand-over has nothing to carry, and the plot and `p` can read them.

mod carry;
mod steps;
#[cfg(test)]
mod tests;

pub use carry::Stage;
pub use steps::{Simulation, Snapshot};
