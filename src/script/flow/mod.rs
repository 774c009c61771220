//! Control flow by pixel.
//!
//! Rhai parses the user's own text, so every message points at it. [`lower`] then replaces each
//! branch and loop in the tree with a construct of ours. On a plain condition a construct does what
//! Rhai would. On one that varies, it runs both ways and merges what they assigned; pixels that
//! `break`, `continue` or `return` are set aside as an exit, and merged where that exit leads.

mod branches;
mod carried;
mod construct;
mod evaluate;
mod exits;
mod items;
mod lints;
mod loops;
mod lowering;
mod merge;
mod state;
mod survey;
mod tree;

pub use evaluate::register;
pub use lowering::lower;
