//! What the formats are given to write.

use std::io;

use crate::picture::{Planes, Size};

/// A picture that arrives in bands of whole rows, from the top.
pub struct Bands<'a> {
    pub size: Size,
    pub channels: usize,
    pub bands: Box<dyn Iterator<Item = io::Result<Planes>> + 'a>,
}
