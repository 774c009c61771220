//! Draws a scalar field as terrain in perspective, by ray marching. The ideas are Inigo Quilez's.
//!
//! `terrain` scales the field to the world, `camera` marches rays into it, `shading` lights what
//! they hit, and `atmosphere` adds sky and haze. In the world, y is up, heights run from about 0
//! to 1, and a unit has the same length on every axis.

mod atmosphere;
mod camera;
mod map;
mod options;
mod shading;
mod terrain;

pub use map::mirror_clamped_images;
pub use options::LandscapeOptions;
pub use shading::landscape;
pub use terrain::Terrain;
