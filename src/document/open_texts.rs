//! Files whose text is in an editor, and may differ from what is on disk.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::contents::{Contents, read};

/// Returns the one name by which a file is known, however it is reached.
pub fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

/// The texts are by their files' [`identity`].
#[derive(Clone, Debug, Default)]
pub struct OpenTexts(Arc<BTreeMap<PathBuf, Arc<str>>>);

impl FromIterator<(PathBuf, Arc<str>)> for OpenTexts {
    fn from_iter<T: IntoIterator<Item = (PathBuf, Arc<str>)>>(texts: T) -> Self {
        Self(Arc::new(texts.into_iter().collect()))
    }
}

impl OpenTexts {
    /// Returns the file's text if it is open, and otherwise reads it.
    pub fn read(&self, path: &Path) -> Contents {
        match self.0.get(&identity(path)) {
            Some(text) => Ok(text.as_bytes().into()),
            None => read(path),
        }
    }
}
