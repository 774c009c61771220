//! A scene to files: stills, animations and their formats.
//!
//! A [`Recipe`] says what to draw and an [`Output`] where it goes. [`export`] does the work for
//! `render` and for the `p` key alike, band by band, so that size costs no memory.

mod bands;
mod cycle;
mod exr;
mod film;
mod gif;
mod losses;
mod lzw;
mod npy;
mod output;
mod png;
mod raw;
mod recipe;
mod replay;
mod run;
mod y4m;

pub use output::{Output, Timing};
pub use png::Depth;
pub use recipe::Recipe;
pub use run::{ExportError, export};
