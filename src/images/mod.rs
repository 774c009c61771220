//! Image files, as texels that a scene can sample.
//!
//! A front end asks the [`ImageCache`] for a file, which `formats` decodes only if it has changed.
//! `generated` makes the textures that Shadertoy has built in.

mod bitmap;
mod cache;
mod error;
mod formats;
mod generated;
#[cfg(test)]
pub mod tests;

pub use bitmap::Bitmap;
pub use cache::ImageCache;
pub use error::ImageError;
pub use formats::is_image_name;
pub use generated::{Generated, VOLUME_SIDE};
