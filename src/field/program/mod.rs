//! A program is the part of a graph that some outputs need. It is what engines run.
//!
//! Uniform values are computed here, on the host, once a frame and in double precision, which keeps
//! `sin(time)` smooth after days. `table` does the same for the uniform values inside loops. Engines
//! compute the rest in single precision, in the order that `schedule` gives.

mod apply;
mod inputs;
mod model;
mod reference;
mod schedule;
mod table;

pub(super) use apply::apply;
pub use inputs::{Inputs, Pointer};
pub use model::{Program, leaks_from_a_loop, program_of};
pub use reference::Reference;
pub use schedule::{Statement, schedule};
pub(super) use table::{LoopLength, summarize_loop};
