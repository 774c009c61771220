//! Unsaved edits, kept on disk so that they outlive a dropped connection or a kill.
//!
//! A draft is the plain UTF-8 text, in `$XDG_STATE_HOME/fbmtui/drafts/KEY-RUN.rhai`. KEY is a
//! hash of the scene's full path or bundled name; RUN keeps two programs' drafts apart. Later
//! releases must keep reading these.

use std::fs::{self, DirBuilder};
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::DirBuilderExt;
use std::path::PathBuf;
use std::sync::LazyLock;
use std::time::{SystemTime, UNIX_EPOCH};

use super::Origin;
use crate::system::{AtomicFile, state_folder};

static RUN: LazyLock<String> = LazyLock::new(|| {
    let started = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
    format!("{}-{}", started.as_secs(), std::process::id())
});

#[derive(Clone, Debug, PartialEq)]
pub struct Draft {
    pub path: PathBuf,
    pub text: String,
    pub written: SystemTime,
}

fn folder() -> io::Result<PathBuf> {
    Ok(state_folder()?.join("drafts"))
}

/// 64-bit FNV-1a, since the standard hasher may change between Rust releases.
fn key(origin: &Origin) -> String {
    let identity = match origin {
        Origin::File(path) => {
            path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.clone())
        }
        Origin::Bundled(name) => name.into(),
    };
    let hash = (identity.as_os_str().as_bytes().iter()).fold(0xcbf2_9ce4_8422_2325_u64, |hash, &byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    });
    format!("{hash:016x}")
}

/// Keeps this run's draft of a scene, or removes it.
pub fn store(origin: &Origin, text: Option<&str>) -> io::Result<()> {
    let folder = folder()?;
    let path = folder.join(format!("{}-{}.rhai", key(origin), *RUN));
    let Some(text) = text else {
        return if path.exists() { fs::remove_file(path) } else { Ok(()) };
    };
    DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
    let file = AtomicFile::create(&path)?;
    file.file().write_all(text.as_bytes())?;
    file.replace()
}

/// The newest draft that another run left for this scene, unless it is what was `saved`.
pub fn find(origin: &Origin, saved: &str) -> Option<Draft> {
    let (key, own) = (key(origin), format!("{}.rhai", *RUN));
    let read = |entry: fs::DirEntry| {
        entry.file_name().to_str().filter(|name| name.starts_with(&key) && !name.ends_with(&own))?;
        let text = fs::read_to_string(entry.path()).ok()?;
        if text == saved {
            fs::remove_file(entry.path()).ok();
            return None;
        }
        Some(Draft { path: entry.path(), text, written: entry.metadata().ok()?.modified().ok()? })
    };
    fs::read_dir(folder().ok()?).ok()?.flatten().filter_map(read).max_by_key(|draft| draft.written)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_key_is_the_published_fnv_1a() {
        assert_eq!(key(&Origin::Bundled("foobar")), "85944171f73967e8");
    }
}
