//! Fields: functions of position and time, recorded as a graph.
//!
//! Arithmetic on a [`Scalar`] adds nodes to the graph that [`record`] is collecting. The graph has
//! only a few operations. Everything else, such as `mix`, `round` or a fractal, is written in terms
//! of those, so it means the same on every engine.
//!
//! A value is *constant* if it is known while the graph is recorded, *uniform* if it is the same
//! for every pixel of a frame, and *varying* otherwise.
//!
//! - `value` has the scalars, vectors and matrices that formulas are written in.
//! - `flow` turns a front end's branches and loops into nodes.
//! - `transform` makes new fields from recorded ones, such as a moved copy or a derivative.
//! - `program` takes the part of a graph that some outputs need, and prepares it for the engines.
//! - `bounds` and `remainders` study recorded fields, so that a front end can warn of mistakes.
//! - `basis` defines the noise functions that the graph can look up, and `texture` how it samples
//!   images and buffers.
//!
//! The recorder is thread-local, so that a formula can be written `a * b + c` with no graph to pass
//! around. A field means something only inside the call of `record` that made it.

pub mod basis;
mod bounds;
mod flow;
mod graph;
mod integer;
mod op;
mod precision;
mod program;
mod recorder;
mod remainders;
mod sample;
mod texture;
mod transform;
mod types;
mod value;

pub use bounds::bounds_of;
pub use flow::{
    Builder, Environment, FlowResult, Join, Jump, LoopBody, LoopProgress, RollError, State, Stop,
    TripCount, Variables, depends_on_loop, repeat,
};
pub use graph::{Dependencies, Graph, LoopOperands, Node, NodeId};
pub use integer::{Conversion, IntegerOp};
pub use op::{Binary, Input, Lookup, LoopId, LoopSite, Op, Unary, nearly_equal};
pub use precision::{MAX_ITERATIONS, Precision};
pub use program::{
    Inputs, Pointer, Program, Reference, Statement, leaks_from_a_loop, program_of, schedule,
};
pub use recorder::{
    GraphLimit, RollingForSize, check_limits, count_steps, dependencies, is_in_rolled_loop, record,
    rolling_for_size, set_rolling_for_size, with_precision,
};
pub use remainders::{Remainder, first_inexact_remainder};
pub use sample::{mip_level, without_reads};
pub use texture::{BufferId, Edge, Filter, Sampling, Texture, TextureId};
pub use transform::{
    Footprints, Quad, derivative, make_periodic, pixel_steps, rebuild, rough_derivatives,
    screen_derivatives, substitute,
};
pub use types::Type;
pub use value::{Matrix, Meaning, Scalar, Vector};
