//! What a front end gives back when it is asked to run a text or to edit one.

use std::path::PathBuf;

use super::{Diagnostic, Scene};
use crate::document::Contents;

#[derive(Debug)]
pub struct Outcome {
    pub scene: Result<Scene, Diagnostic>,
    /// These are the files that the script tried to import, as it found them.
    pub imports: Vec<(PathBuf, Contents)>,
    /// These are the lines that the script printed.
    pub log: Vec<String>,
}

/// A text into which the adjusted parameters have been written.
#[derive(Debug, Default, PartialEq)]
pub struct Rewritten {
    pub text: String,
    /// These parameters were adjusted, but their starting value is computed or is in another file.
    pub left_out: Vec<String>,
}
