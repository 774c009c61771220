//! Reading a script's bytes.

use std::fs::{File, Metadata};
use std::io::{self, Read};
use std::path::Path;

use super::encoding::{self, EncodingError};

pub const MAX_FILE_BYTES: usize = 1 << 20;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ReadError {
    #[error("no such file")]
    Missing,
    #[error("this is a folder, not a scene script")]
    Folder,
    #[error("this is not a regular file")]
    NotRegular,
    #[error("the file is larger than the limit of 1 MiB")]
    TooLarge,
    #[error(transparent)]
    Encoding(#[from] EncodingError),
    #[error("{0}")]
    Other(String),
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => Self::Missing,
            _ => Self::Other(error.to_string()),
        }
    }
}

/// A file's bytes at one moment, or why it could not be read.
pub type Contents = Result<Vec<u8>, ReadError>;

/// Opening anything else, such as a named pipe, could block for ever.
pub(super) fn regular_file(path: &Path) -> Result<Metadata, ReadError> {
    let metadata = path.metadata()?;
    if metadata.is_dir() {
        return Err(ReadError::Folder);
    }
    if !metadata.is_file() {
        return Err(ReadError::NotRegular);
    }
    Ok(metadata)
}

pub fn read(path: &Path) -> Contents {
    regular_file(path)?;
    let mut bytes = Vec::new();
    File::open(path)?
        .take(MAX_FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    if bytes.len() > MAX_FILE_BYTES {
        encoding::refuse_known_binary(&bytes)?;
        return Err(ReadError::TooLarge);
    }
    Ok(bytes)
}

pub const SHADER_ENDINGS: [&str; 4] = ["frag", "glsl", "fs", "fsh"];

/// The case of the letters does not matter.
pub fn has_ending(path: &Path, endings: &[&str]) -> bool {
    let ending = path.extension().unwrap_or_default();
    endings.iter().any(|it| ending.eq_ignore_ascii_case(it))
}

pub fn is_shader(path: &Path) -> bool {
    has_ending(path, &SHADER_ENDINGS)
}

pub fn is_json(path: &Path) -> bool {
    has_ending(path, &["json"])
}

pub fn is_script(path: &Path) -> bool {
    has_ending(path, &["rhai"])
}
