//! Fields: functions of position and time, recorded as a graph.
//!
//! Arithmetic on a [`Scalar`] adds nodes to the graph that [`record`] is collecting. The graph
//! is a plain DAG of a few operations; everything else (`mix`, `round`, a fractal) is spelt in
//! those, so it means the same on every engine. A [`Program`] is the part of a graph that some
//! outputs need, and is what engines run.
//!
//! The recorder is thread-local, so that a formula can be written `a * b + c`, with no graph to
//! pass, in Rust and in scripts alike. A field means something only inside the `record` that made it.

pub mod basis;
mod derivative;
mod graph;
mod op;
mod program;
mod recorder;
mod scalar;
mod substitute;
mod vector;

pub use derivative::derivative;
pub use graph::{Graph, Node, NodeId, Varies};
pub use op::{Binary, Input, Lookup, Op, Unary};
pub use program::{Inputs, Program};
pub use recorder::{check_limits, record};
pub use scalar::Scalar;
pub use substitute::substitute;
pub use vector::{Matrix, Vector};
