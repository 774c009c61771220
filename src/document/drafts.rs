//! Unsaved edits, kept on disk so that they outlive a dropped connection or a kill.
//!
//! A draft is the plain UTF-8 text, in `$XDG_STATE_HOME/fbmtui/drafts/KEY-RUN.rhai`. KEY is a
//! hash of the scene's full path or bundled name; RUN keeps two programs' drafts apart. Later
//! releases must keep reading these. A running program holds a lock on its draft, and no other
//! touches it.

use std::fs::{self, DirBuilder, File, TryLockError};
use std::io::{self, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use super::{Origin, Source};
use crate::system::{AtomicFile, state_folder};

/// A draft that was left behind by a program that has ended.
#[derive(Clone, Debug, PartialEq)]
pub struct Draft {
    path: PathBuf,
    pub text: String,
    pub written: SystemTime,
}

impl Draft {
    pub fn delete(self) {
        fs::remove_file(self.path).ok();
    }

    fn read_if_abandoned(path: PathBuf) -> Option<Self> {
        let mut file = File::open(&path).ok()?;
        if let Err(TryLockError::WouldBlock) = file.try_lock_shared() {
            return None;
        }
        // Its owner may just have moved the lock to a newer file of the same name.
        let metadata = file.metadata().ok()?;
        if path.metadata().ok()?.ino() != metadata.ino() {
            return None;
        }
        let mut text = String::new();
        file.read_to_string(&mut text).ok()?;
        Some(Self {
            path,
            text,
            written: metadata.modified().ok()?,
        })
    }
}

/// The folder of drafts, and the one draft that this process keeps in it.
pub struct Drafts {
    /// This is `None` if there is no home folder.
    folder: Option<PathBuf>,
    run: String,
    /// The open file holds the lock.
    own: Option<(PathBuf, File)>,
}

impl Drafts {
    pub fn for_user() -> Self {
        Self::new(state_folder().map(|folder| folder.join("drafts")))
    }

    pub fn new(folder: Option<PathBuf>) -> Self {
        let started = UNIX_EPOCH.elapsed().unwrap_or_default();
        Self {
            folder,
            run: format!("{}-{}", started.as_secs(), std::process::id()),
            own: None,
        }
    }

    /// A handle on the same folder, for another thread to search. It does not own this one's draft.
    pub fn another(&self) -> Self {
        Self {
            folder: self.folder.clone(),
            run: self.run.clone(),
            own: None,
        }
    }

    /// Replaces this process's draft with `source`, or removes it for `None`.
    pub fn keep(&mut self, source: Option<&Source>) -> io::Result<()> {
        let new = source.map(|source| self.write(source)).transpose()?;
        if let Some((old, _lock)) = std::mem::replace(&mut self.own, new)
            && self.own.as_ref().is_none_or(|(path, _)| *path != old)
        {
            fs::remove_file(old).ok();
        }
        Ok(())
    }

    /// Finds the newest abandoned draft of a scene. Drafts that equal `saved` are deleted.
    pub fn find(&self, saved: &Source) -> Option<Draft> {
        let key = key(&saved.origin);
        let mut drafts = Vec::new();
        for entry in fs::read_dir(self.folder.as_ref()?).ok()?.flatten() {
            let name = entry.file_name().display().to_string();
            if name.starts_with(&key)
                && !name.ends_with(&format!("-{}.rhai", self.run))
                && let Some(draft) = Draft::read_if_abandoned(entry.path())
            {
                if draft.text == saved.text {
                    draft.delete()
                } else {
                    drafts.push(draft)
                }
            }
        }
        drafts.into_iter().max_by_key(|draft| draft.written)
    }

    fn write(&self, source: &Source) -> io::Result<(PathBuf, File)> {
        let Some(folder) = &self.folder else {
            return Err(io::Error::other("there is no home folder"));
        };
        DirBuilder::new()
            .recursive(true)
            .mode(0o700)
            .create(folder)?;
        let path = folder.join(format!("{}-{}.rhai", key(&source.origin), self.run));
        let file = AtomicFile::create(&path)?;
        let mut held = file.file().try_clone()?;
        // Some file systems have no locks, and a draft without one is better than none.
        held.try_lock().ok();
        held.write_all(source.text.as_bytes())?;
        file.replace().map(|()| (path, held))
    }
}

/// The hash is 64-bit FNV-1a, since the standard hasher may change between Rust releases.
fn key(origin: &Origin) -> String {
    let full = |path: &Path| {
        path.canonicalize()
            .or_else(|_| std::path::absolute(path))
            .unwrap_or_else(|_| path.into())
    };
    let identity = origin.path().map_or_else(|| origin.name().into(), full);
    let mut hash: u64 = 0xcbf2_9ce4_8422_2325;
    for &byte in identity.as_os_str().as_bytes() {
        hash = (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    }
    format!("{hash:016x}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_key_is_the_published_fnv_1a() {
        assert_eq!(key(&Origin::Bundled("foobar")), "85944171f73967e8");
    }
}
