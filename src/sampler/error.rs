//! The library's errors and warnings. They wrap the internal types, which are free to change.

use std::fmt;
use std::path::PathBuf;

use crate::scene::{self, SettingError};

/// Why a [`Sampler`](super::Sampler) could not do what was asked.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SamplerError {
    /// The file is missing, unreadable, too large or not text.
    #[error("{}: {reason}", path.display())]
    #[non_exhaustive]
    Read {
        /// The path as it was given.
        path: PathBuf,
        /// The cause, in words.
        reason: String,
    },
    /// The script, or a file that it imports, has an error.
    #[error("{0}")]
    Script(Diagnostic),
    /// The script has plots but no picture.
    #[error("the script has only plots")]
    NoPicture,
    /// The script has no parameter of this name.
    #[error("the script has no parameter `{name}`; it has {known}")]
    #[non_exhaustive]
    UnknownParameter {
        /// The name as it was given.
        name: String,
        /// The names that could be set, in words.
        known: String,
    },
    /// A parameter's value is of the wrong kind or out of range.
    #[error("the parameter `{name}` cannot be `{value}`: expected {expected}")]
    #[non_exhaustive]
    InvalidValue {
        /// The parameter's name.
        name: String,
        /// The value, as it prints.
        value: String,
        /// What the parameter accepts, in words, such as "a number from 0 to 1".
        expected: String,
    },
    /// The size, the time or the region is out of range. The text says which.
    #[error("{0}")]
    InvalidArgument(String),
    /// The picture cannot be drawn, as when its buffers need too much memory. The text says why.
    #[error("{0}")]
    Draw(String),
}

/// This is not a `From`, which would make the private type part of the public interface.
pub(super) fn from_setting(error: SettingError) -> SamplerError {
    match error {
        SettingError::Unknown { name, known, .. } => SamplerError::UnknownParameter { name, known },
        SettingError::Invalid {
            name,
            text: value,
            expected,
        } => SamplerError::InvalidValue {
            name,
            value,
            expected,
        },
    }
}

/// An error or a warning about a script. It prints as `fbmtui check` prints it.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<scene::Diagnostic>);

impl Diagnostic {
    pub(super) fn new(diagnostic: scene::Diagnostic) -> Self {
        Self(Box::new(diagnostic))
    }

    /// What is wrong, without the position or a hint.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The file that it is about, which may be an import. A script given as text is called `script`.
    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// The line, counted from 1. It is `None` if the message is about the whole file.
    pub fn line(&self) -> Option<usize> {
        self.0.start().map(|position| position.line)
    }

    /// The column in characters, counted from 1. It is `None` if the line is.
    pub fn column(&self) -> Option<usize> {
        self.0.start().map(|position| position.column)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}
