//! Control flow.

mod open_loop;

pub use open_loop::{OpenLoop, repeat};
