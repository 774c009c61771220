//! Where a script comes from.

use std::path::{Path, PathBuf};

use super::bundled::{self, BundledImage};
use super::contents::is_shader;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    File(PathBuf),
    Bundled(&'static str),
}

impl Origin {
    /// A file of that name takes precedence over a bundled scene.
    pub fn find(name: &Path) -> Self {
        match name.to_str().and_then(bundled::find) {
            Some(scene) if !name.is_file() => Self::Bundled(scene.name),
            _ => Self::File(name.to_owned()),
        }
    }

    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::File(path) => Some(path),
            Self::Bundled(_) => None,
        }
    }

    /// The names that it gives to other files are relative to this.
    pub fn folder(&self) -> &Path {
        self.path().and_then(Path::parent).unwrap_or(Path::new(""))
    }

    /// The images that come with it, if it is bundled.
    pub fn bundled_images(&self) -> Vec<&'static BundledImage> {
        match self {
            Self::File(_) => Vec::new(),
            Self::Bundled(name) => bundled::images_of(name).collect(),
        }
    }

    /// Whether it is in GLSL. A file of any other name is a script.
    pub fn is_shader(&self) -> bool {
        match self {
            Self::File(path) => is_shader(path),
            Self::Bundled(name) => {
                bundled::find(name).is_some_and(|scene| is_shader(Path::new(scene.file)))
            }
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
        self.path()
            .and_then(Path::file_name)
            .map_or_else(|| self.name(), |name| name.display().to_string())
    }

    pub fn stem(&self) -> String {
        self.path()
            .and_then(Path::file_stem)
            .map_or_else(|| self.name(), |stem| stem.display().to_string())
    }
}

/// A script's text, ready to run.
#[derive(Clone, Debug, PartialEq)]
pub struct Source {
    pub origin: Origin,
    /// The text has `\n` line ends.
    pub text: String,
}
