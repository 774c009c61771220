//! Opening a script, and saving it in the encoding that it had.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use super::contents::SHADER_ENDINGS;
use super::encoding::{self, EncodingError, TextFormat};
use super::{Contents, MAX_FILE_BYTES, Origin, ReadError, Source, Stamp, bundled, read};
use crate::system::AtomicFile;
use crate::system::shell::CommandLine;
use crate::text::nearest;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}: {}", origin.name(), self.reason())]
pub struct OpenError {
    pub origin: Origin,
    pub cause: ReadError,
    advice: String,
}

impl OpenError {
    /// The cause, followed by a suggestion if the file is missing.
    pub fn reason(&self) -> String {
        format!("{}{}", self.cause, self.advice)
    }
}

#[derive(Debug, thiserror::Error)]
pub enum SaveError {
    #[error("the file has changed on disk")]
    Conflict,
    #[error("the text is larger than the limit of 1 MiB")]
    TooLarge,
    #[error("a script cannot hold a NUL character")]
    Nul,
    #[error("it needs its image `{0}` beside it, and another file has that name")]
    OtherImage(&'static str),
    #[error(transparent)]
    Encoding(#[from] EncodingError),
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// A script as it was last read or saved.
#[derive(Clone, Debug)]
pub struct Document {
    pub origin: Origin,
    /// The text has `\n` line ends, whatever the file has.
    pub text: String,
    pub bytes: Vec<u8>,
    format: TextFormat,
}

impl Document {
    pub fn open(origin: Origin) -> Result<Self, OpenError> {
        let contents = match &origin {
            Origin::File(path) => read(path),
            Origin::Bundled(name) => bundled::find(name)
                .map(|scene| scene.text.into())
                .ok_or(ReadError::Missing),
        };
        Self::from_contents(origin, contents)
    }

    pub fn from_contents(origin: Origin, contents: Contents) -> Result<Self, OpenError> {
        let failure = |cause: ReadError| {
            let advice = match cause {
                ReadError::Missing => advice_for_missing(&origin),
                _ => String::new(),
            };
            OpenError {
                origin: origin.clone(),
                cause,
                advice,
            }
        };
        let bytes = contents.map_err(failure)?;
        let (text, format) = encoding::decode(&bytes).map_err(|error| failure(error.into()))?;
        Ok(Self {
            origin,
            text,
            bytes,
            format,
        })
    }

    /// Writes a new file. An existing one is never replaced.
    pub fn create(path: &Path, text: &str) -> Result<Self, SaveError> {
        let (document, file) = Self::write_temporary(path, text, &TextFormat::default())?;
        file.keep_new()?;
        Ok(document)
    }

    /// Writes a copy of the scene `original`, with those of its bundled images that `text` still names.
    pub fn create_from(original: &Origin, path: &Path, text: &str) -> Result<Self, SaveError> {
        let images = original.bundled_images().into_iter();
        for image in images.filter(|image| text.contains(image.file)) {
            let beside = path.with_file_name(image.file);
            if !beside.exists() {
                create_file(&beside, image.bytes)?;
            } else if Stamp::of(&beside).is_err() || fs::read(&beside)? != image.bytes {
                return Err(SaveError::OtherImage(image.file));
            }
        }
        Self::create(path, text)
    }

    /// Replaces the file, unless it has changed since this document read or saved it.
    pub fn save(&mut self, path: &Path, text: &str) -> Result<(), SaveError> {
        let check = || {
            if path.exists() && read(path).as_ref() != Ok(&self.bytes) {
                return Err(SaveError::Conflict);
            }
            Ok(())
        };
        check()?;
        let (document, file) = Self::write_temporary(path, text, &self.format)?;
        // Syncing can take long enough for another program to save, so the check is repeated.
        file.file().sync_all()?;
        check()?;
        file.replace()?;
        *self = document;
        Ok(())
    }

    fn write_temporary(
        path: &Path,
        text: &str,
        format: &TextFormat,
    ) -> Result<(Self, AtomicFile), SaveError> {
        let bytes = format.encode(text)?;
        // A file that could not be opened again must not replace one that can.
        if bytes.len() > MAX_FILE_BYTES {
            return Err(SaveError::TooLarge);
        }
        if text.contains('\0') {
            return Err(SaveError::Nul);
        }
        let (text, format) = encoding::decode(&bytes)?;
        let file = AtomicFile::create(path)?;
        file.file().write_all(&bytes)?;
        let document = Self {
            origin: Origin::File(path.to_owned()),
            text,
            bytes,
            format,
        };
        Ok((document, file))
    }

    pub fn source(&self) -> Source {
        Source {
            origin: self.origin.clone(),
            text: self.text.clone(),
        }
    }
}

/// Writes a new file. An existing one is never replaced.
pub fn create_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let file = AtomicFile::create(path)?;
    file.file().write_all(bytes)?;
    file.keep_new()
}

fn advice_for_missing(origin: &Origin) -> String {
    let name = origin.name();
    let mut with_endings = ["rhai"]
        .iter()
        .chain(&SHADER_ENDINGS)
        .map(|ending| format!("{name}.{ending}"));
    if let Some(meant) = with_endings.find(|name| Path::new(name).is_file()) {
        return format!("; did you mean `{meant}`?");
    }
    let mut command = CommandLine::new("fbmtui new");
    command.path(Path::new(&name));
    match nearest(&origin.stem(), bundled::ALL.iter().map(|scene| scene.name)) {
        Some(near) => {
            format!("; did you mean the bundled scene `{near}`? `{command}` starts a new one")
        }
        None => format!("; `{command}` starts a scene, and `fbmtui list` names the bundled ones"),
    }
}
