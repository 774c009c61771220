//! What a decoder reads from.

use std::io::{BufRead, Seek};

/// A file or a bundled image. As a trait object, it has each decoder compiled only once.
pub trait Input: BufRead + Seek {}

impl<T: BufRead + Seek> Input for T {}
