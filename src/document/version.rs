//! What a file was like when it was read, so that a later change can be noticed.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::contents::{Contents, ReadError, read, regular_file};

/// What the file system says of a file, all of which a save is very unlikely to leave the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    inode: u64,
    len: u64,
    times: [i64; 4],
}

impl Stamp {
    pub fn of(path: &Path) -> Result<Self, ReadError> {
        let file = regular_file(path)?;
        Ok(Self {
            inode: file.ino(),
            len: file.len(),
            times: [
                file.mtime(),
                file.mtime_nsec(),
                file.ctime(),
                file.ctime_nsec(),
            ],
        })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Version {
    Contents(Contents),
    /// An image is too large to be read again at every look.
    Stamp(Result<Stamp, ReadError>),
}

impl Version {
    /// The file as it is now, in the same form.
    pub(super) fn again(&self, path: &Path) -> Self {
        match self {
            Self::Contents(_) => Self::Contents(read(path)),
            Self::Stamp(_) => Self::Stamp(Stamp::of(path)),
        }
    }

    pub(super) fn is_empty_or_missing(&self) -> bool {
        match self {
            Self::Contents(Ok(bytes)) => bytes.is_empty(),
            Self::Stamp(Ok(stamp)) => stamp.len == 0,
            _ => true,
        }
    }
}

/// Every other file that a scene has looked for, found or not, as it was then.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Imports(Vec<(PathBuf, Version)>);

impl Imports {
    pub fn add(&mut self, path: &Path, version: Version) {
        if self.0.iter().all(|(known, _)| known != path) {
            self.0.push((path.into(), version));
        }
    }

    pub fn add_all(&mut self, other: &Self) {
        for (path, version) in &other.0 {
            self.add(path, version.clone());
        }
    }

    pub fn files(&self) -> &[(PathBuf, Version)] {
        &self.0
    }
}
