//! Transformations that make a new field from a recorded one.

mod derivative;
mod periodic;
mod substitute;

pub use derivative::{derivative, rough_derivatives, screen_slopes, stride_after};
pub use periodic::make_periodic;
pub use substitute::{rebuild, substitute};
