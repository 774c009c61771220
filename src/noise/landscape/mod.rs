//! A scalar field as ground in perspective, by ray marching. The ideas are Inigo Quilez's.
//!
//! In the world, y is up and the ground runs from about 0 to 1. One unit is as long on every axis.

mod atmosphere;
mod camera;
mod options;
mod shading;
mod terrain;

pub use options::Look;
pub use shading::landscape;
pub use terrain::Ground;
