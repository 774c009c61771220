//! A script's text, where it came from, and saving it there.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::encoding::{self, EncodingError, Form};
use super::limits::MAX_FILE_BYTES;
use super::{Diagnostic, Script, bundled, nearest};
use crate::picture::file::AtomicFile;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    File(PathBuf),
    Bundled(&'static str),
}

impl Origin {
    /// A file of that name comes first, then a bundled scene.
    pub fn find(name: &Path) -> Self {
        let bundled = name.to_str().and_then(bundled::find).filter(|_| !name.is_file());
        bundled.map_or_else(|| Self::File(name.to_owned()), |scene| Self::Bundled(scene.name))
    }

    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::File(path) => Some(path),
            Self::Bundled(_) => None,
        }
    }

    /// What a user would type to name it.
    pub fn name(&self) -> String {
        match self {
            Self::File(path) => path.display().to_string(),
            Self::Bundled(name) => name.to_string(),
        }
    }

    /// The name without its folder.
    pub fn short_name(&self) -> String {
        self.path().and_then(Path::file_name).map_or_else(|| self.name(), |name| name.display().to_string())
    }

    pub fn stem(&self) -> String {
        self.path().and_then(Path::file_stem).map_or_else(|| self.name(), |stem| stem.display().to_string())
    }
}

/// A path in a form that no program takes for an option.
pub fn as_argument(path: &Path) -> PathBuf {
    if path.to_string_lossy().starts_with(['-', '+']) { Path::new(".").join(path) } else { path.to_owned() }
}

/// A file's bytes at one moment, or why it could not be read.
pub type Snapshot = Result<Vec<u8>, String>;

pub const MISSING: &str = "no such file";

pub fn snapshot(path: &Path) -> Snapshot {
    let describe = |error: io::Error| {
        if error.kind() == io::ErrorKind::NotFound { MISSING.into() } else { error.to_string() }
    };
    let metadata = path.metadata().map_err(describe)?;
    if metadata.is_dir() {
        return Err("this is a folder, not a scene script".into());
    }
    if !metadata.is_file() {
        return Err("this is not a regular file".into());
    }
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(describe)?;
    if bytes.len() > MAX_FILE_BYTES {
        encoding::refuse_known_binary(&bytes).map_err(|error| error.to_string())?;
        return Err("the file is larger than the limit of 1 MiB".into());
    }
    Ok(bytes)
}

#[derive(Debug, thiserror::Error)]
pub enum SaveError {
    #[error("the file has changed on disk")]
    Conflict,
    #[error("the text is larger than the limit of 1 MiB")]
    TooLarge,
    #[error("a script cannot hold a NUL character")]
    Nul,
    #[error(transparent)]
    Encoding(#[from] EncodingError),
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// A script as it was last read or saved.
#[derive(Clone, Debug)]
pub struct Document {
    pub origin: Origin,
    /// With `\n` line ends.
    pub text: String,
    pub bytes: Vec<u8>,
    form: Form,
}

impl Document {
    pub fn open(origin: Origin) -> Result<Self, Diagnostic> {
        let bytes = match &origin {
            Origin::File(path) => snapshot(path),
            Origin::Bundled(name) => bundled::find(name).map(|scene| scene.text.into()).ok_or(MISSING.into()),
        };
        Self::from_snapshot(origin, bytes)
    }

    pub fn from_snapshot(origin: Origin, snapshot: Snapshot) -> Result<Self, Diagnostic> {
        let failure = |reason: String| {
            let advice = if reason == MISSING { advice_for_missing(&origin) } else { String::new() };
            Diagnostic::about(&origin.name(), reason + advice.as_str())
        };
        let bytes = snapshot.map_err(failure)?;
        let (text, form) = encoding::decode(&bytes).map_err(|error| failure(error.to_string()))?;
        Ok(Self { origin, text, bytes, form })
    }

    /// Writes a new file. An existing one is never replaced.
    pub fn create(path: &Path, text: &str) -> Result<Self, SaveError> {
        let (document, file) = Self::stage(path, text, &Form::default())?;
        file.keep_new()?;
        Ok(document)
    }

    /// Replaces the file, unless it holds something that this document has not seen.
    pub fn save(&mut self, path: &Path, text: &str) -> Result<(), SaveError> {
        if path.exists() && snapshot(path).as_ref() != Ok(&self.bytes) {
            return Err(SaveError::Conflict);
        }
        let (document, file) = Self::stage(path, text, &self.form)?;
        file.replace()?;
        *self = document;
        Ok(())
    }

    fn stage(path: &Path, text: &str, form: &Form) -> Result<(Self, AtomicFile), SaveError> {
        let bytes = form.encode(text)?;
        // What could not be opened again must not replace what can.
        if bytes.len() > MAX_FILE_BYTES {
            return Err(SaveError::TooLarge);
        }
        if text.contains('\0') {
            return Err(SaveError::Nul);
        }
        let (text, form) = encoding::decode(&bytes)?;
        let file = AtomicFile::create(path)?;
        file.temporary.as_file().write_all(&bytes)?;
        Ok((Self { origin: Origin::File(path.to_owned()), text, bytes, form }, file))
    }

    pub fn script(&self) -> Script {
        Script { origin: self.origin.clone(), text: self.text.clone() }
    }
}

fn advice_for_missing(origin: &Origin) -> String {
    let name = origin.name();
    if Path::new(&format!("{name}.rhai")).is_file() {
        return format!("; did you mean `{name}.rhai`?");
    }
    let near = nearest(&origin.stem(), bundled::ALL.iter().map(|scene| scene.name));
    near.map_or("; `fbmtui new` starts a scene, and `fbmtui list` names the bundled ones".into(), |name| {
        format!("; did you mean the bundled scene `{name}`?")
    })
}
