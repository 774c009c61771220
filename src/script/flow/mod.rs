//! Control flow by pixel.
//!
//! `syntax` has replaced each branch and loop in Rhai's tree with a construct, and this folder runs
//! them. On a constant condition a construct does what Rhai would. On one that varies, it runs both
//! ways and merges what they assigned; pixels that `break`, `continue` or `return` are set aside as
//! an exit, and merged where that exit leads.

mod branches;
mod carried;
mod evaluate;
mod exits;
mod items;
mod loops;
mod merge;
mod state;
mod status;

pub use evaluate::register;
pub use status::FlowStatus;
