//! Image and film files. Stills are written band by band, so their size costs no memory.

mod exr;
mod film;
mod npy;
mod png;

use std::io;

pub use exr::write_exr;
pub use film::{GifWriter, MAX_GIF_SIDE, write_y4m_frame, write_y4m_header};
pub use npy::write_npy;
pub use png::{Depth, write_png};

use super::{Planes, Size};

/// A picture that arrives in bands of whole rows, from the top.
pub struct Bands<'a> {
    pub size: Size,
    pub channels: usize,
    pub bands: Box<dyn Iterator<Item = io::Result<Planes>> + 'a>,
}
