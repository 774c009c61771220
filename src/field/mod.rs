//! Fields: functions of position and time, recorded as a graph.
//!
//! Arithmetic on a [`Scalar`] adds nodes to the graph that [`record`] is collecting. The graph
//! is a plain DAG of a few operations; everything else (`mix`, `round`, a fractal) is spelt in
//! those, so it means the same on every engine. A [`Program`] is the part of a graph that some
//! outputs need, and is what engines run.
//!
//! Control flow is in the same DAG. A loop is a node whose body is whatever depends on its carried
//! values, and a branch is a `Select`. The [`schedule`] turns both into real loops and branches.
//!
//! The recorder is thread-local, so that a formula can be written `a * b + c`, with no graph to
//! pass, in Rust and in scripts alike. A field means something only inside the `record` that made it.

pub mod basis;
mod buffer;
mod derivative;
mod graph;
mod loops;
mod matrix;
mod op;
mod periodic;
mod program;
mod recorder;
mod reference;
mod scalar;
mod schedule;
mod substitute;
mod types;
mod vector;

pub use buffer::{Edge, without_reads};
pub use derivative::{derivative, rough_derivatives, screen_slopes, stride_after};
pub use graph::{Dependencies, Graph, Node, NodeId};
pub use loops::{OpenLoop, repeat};
pub use matrix::Matrix;
pub use op::{Binary, BufferId, Input, Lookup, LoopId, LoopSite, MAX_ITERATIONS, Op, Unary};
pub use periodic::make_periodic;
pub use program::{Inputs, Program};
pub use recorder::{
    GraphLimit, Mark, check_limits, dependencies, discard_since, is_in_loop, mark, program_of,
    record,
};
pub use reference::Reference;
pub use scalar::Scalar;
pub use schedule::{Statement, schedule};
pub use substitute::{rebuild, substitute};
pub use types::Type;
pub use vector::Vector;
