//! Transformations that make a new field from a recorded one.

mod derivative;
mod footprint;
mod periodic;
mod quad;
mod substitute;

pub use derivative::{derivative, pixel_steps, rough_derivatives, screen_derivatives};
pub use footprint::Footprints;
pub use periodic::make_periodic;
pub use quad::Quad;
pub use substitute::{rebuild, substitute};
