//! A scene to files: stills, animations and their formats.
//!
//! A [`Recipe`] says what to draw and an [`Output`] where it goes. [`export`] does the work for
//! `render` and for the `p` key alike, band by band, so that size costs no memory.

mod buffers;
mod clipping;
mod formats;
mod frames;
mod output;
mod request;
mod seamless;
mod write;

pub use formats::png::Depth;
pub use output::{Output, Timing};
pub use request::Recipe;
pub use write::{ExportError, export};
