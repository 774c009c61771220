//! Branches, early exits and loops, for any front end.
//!
//! A front end runs the user's program once, for all pixels together, and hands each branch, loop
//! and function body to the [`Builder`]. Where a condition is a constant, the builder simply takes
//! that way. Where it is not, the builder runs both ways and merges what they assigned with a
//! `Select`. Pixels that `break`, `continue` or `return` are set aside as an *exit* while the
//! program runs on for the rest, and are merged back where the jump leads.
//!
//! A loop means its body written out once for each iteration. The builder *unrolls* it in just that
//! way, or *rolls* it into one `Loop` node where that is smaller. `program::table` makes a rolled
//! loop give the results that the unrolled loop would.
//!
//! The builder never looks inside a front end's values. It reaches them through the traits in
//! `front_end`.

mod builder;
mod carried;
mod exits;
mod front_end;
mod loops;
mod open_loop;
mod rolling;
#[cfg(test)]
mod tests;
mod unrolling;

pub use builder::Builder;
pub use front_end::{
    Environment, FlowResult, Join, Jump, LoopBody, LoopProgress, RollError, State, Stop, TripCount,
    Variables,
};
pub use open_loop::{depends_on_loop, repeat};
