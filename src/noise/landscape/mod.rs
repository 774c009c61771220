//! A scalar field as ground in perspective, by ray marching. The ideas are Inigo Quilez's.
//!
//! In the world, y is up and the ground runs from about 0 to 1. One unit is as long on every axis.

mod air;
mod ground;
mod look;
mod picture;
mod rays;

pub use ground::Ground;
pub use look::Look;
pub use picture::landscape;
