//! Why a file gives no image.

use std::fmt::Display;
use std::io;

use crate::document::ReadError;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ImageError {
    #[error("this is a folder, not an image")]
    Folder,
    #[error(transparent)]
    Read(ReadError),
    #[error("the file is empty")]
    Empty,
    #[error("this is not a PNG, JPEG, WebP, GIF, TIFF, EXR or .npy file")]
    Unknown,
    #[error("this is {0}, which cannot be read here; convert it to PNG")]
    Unsupported(String),
    #[error("the file ends too soon, so it is cut short or still being written")]
    Truncated,
    #[error("the file is damaged: {0}")]
    Damaged(String),
    #[error("it is {0}x{1} pixels, and the limit is 16,384 a side")]
    TooWide(u64, u64),
    #[error("it is {0}x{1} pixels, which would take {2} MiB as floats, and the limit is 1 GiB")]
    TooLarge(u64, u64, u64),
    #[error("decoding it would pass the limit of 1 GiB")]
    TooLargeToDecode,
    #[error("there is not enough memory for its {0} MiB")]
    NoMemory(u64),
    #[error("its {samples} samples do not make whole rows of {width}")]
    WrongWidth { samples: u64, width: u64 },
    #[error("only a .r16 or .raw file takes a `width`")]
    NeedsNoWidth,
}

impl ImageError {
    pub fn damaged(cause: impl Display) -> Self {
        Self::Damaged(cause.to_string())
    }
}

impl From<ReadError> for ImageError {
    fn from(error: ReadError) -> Self {
        match error {
            ReadError::Folder => Self::Folder,
            other => Self::Read(other),
        }
    }
}

impl From<io::Error> for ImageError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::Truncated,
            io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput => Self::damaged(error),
            _ => Self::Read(error.into()),
        }
    }
}
