//! Keeping decoded images from one run of a scene to the next.

use std::fmt;
use std::fs::File;
use std::io::{BufReader, Cursor};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;

use super::bitmap::Bitmap;
use super::error::ImageError;
use super::formats::{Headerless, decode};
use super::generated::Generated;
use crate::document::{Imports, Origin, Stamp, Version};
use crate::system::thread_refused;

/// Images that no scene uses are kept up to these limits, in case an edit brings them back.
const MAX_UNUSED_BYTES: usize = 256 << 20;
const MAX_UNUSED: usize = 32;

#[derive(Clone, PartialEq)]
enum Key {
    /// The path is canonical, and the number is the width that was given for the file.
    File(PathBuf, Option<u64>),
    Bundled(&'static str),
    Generated(Generated),
}

struct Entry {
    key: Key,
    stamp: Option<Stamp>,
    /// A broken file may take as long as a good one, so failures are kept too.
    image: Result<Bitmap, ImageError>,
}

/// Clones share their images. The most recently used comes first.
#[derive(Clone, Default)]
pub struct ImageCache(Arc<Mutex<Vec<Entry>>>);

impl ImageCache {
    /// Returns the image that the file `origin` calls `name`, and adds its file to `imports`.
    /// `width` is for a file that has no header.
    pub fn named_by(
        &self,
        origin: &Origin,
        name: &str,
        width: Option<u64>,
        imports: &mut Imports,
    ) -> Result<Bitmap, ImageError> {
        match origin
            .bundled_images()
            .into_iter()
            .find(|it| it.file == name)
        {
            Some(image) => self.get(Key::Bundled(image.file), None, || {
                decode(&mut Cursor::new(image.bytes), None)
            }),
            None => self.file(&origin.folder().join(name), width, imports),
        }
    }

    pub fn file(
        &self,
        path: &Path,
        width: Option<u64>,
        imports: &mut Imports,
    ) -> Result<Bitmap, ImageError> {
        let stamp = Stamp::of(path);
        imports.add(path, Version::Stamp(stamp.clone()));
        let (stamp, canonical) = (stamp?, path.canonicalize()?);
        // Any bytes make a headerless image, so a link must not lend another file that ending.
        let headerless = Headerless::of(&canonical, width)?;
        self.get(Key::File(canonical.clone(), width), Some(stamp), || {
            decode(&mut BufReader::new(File::open(&canonical)?), headerless)
        })
    }

    pub fn generated(&self, kind: Generated) -> Result<Bitmap, ImageError> {
        self.get(Key::Generated(kind), None, || Ok(kind.make()))
    }

    fn get(
        &self,
        key: Key,
        stamp: Option<Stamp>,
        make: impl FnOnce() -> Result<Bitmap, ImageError> + Send,
    ) -> Result<Bitmap, ImageError> {
        // The lock is not held while decoding, so one large image does not hold up another run.
        let known = self.entries().extract_if(.., |it| it.key == key).last();
        let known = known.filter(|entry| entry.stamp == stamp);
        let is_new = known.is_none();
        let image = known.map_or_else(|| on_own_thread(make), |entry| entry.image);
        let mut entries = self.entries();
        if is_new {
            forget_unused(&mut entries);
        }
        if !matches!(image, Err(ImageError::NoMemory(_) | ImageError::Read(_))) {
            let image = image.clone();
            entries.insert(0, Entry { key, stamp, image });
        }
        image
    }

    fn entries(&self) -> MutexGuard<'_, Vec<Entry>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A script's thread has a limit on its processor time, which a large image must not use up.
fn on_own_thread(
    make: impl FnOnce() -> Result<Bitmap, ImageError> + Send,
) -> Result<Bitmap, ImageError> {
    thread::scope(|scope| {
        let thread = thread::Builder::new()
            .spawn_scoped(scope, make)
            .map_err(thread_refused)?;
        thread
            .join()
            .unwrap_or_else(|_| Err(ImageError::damaged("its decoder failed")))
    })
}

fn forget_unused(entries: &mut Vec<Entry>) {
    let (mut bytes, mut count) = (0, 0);
    entries.retain(|entry| {
        match &entry.image {
            Ok(image) if Arc::strong_count(&image.texels) > 1 => return true,
            Ok(image) => bytes += image.texels.bytes(),
            Err(_) => {}
        }
        count += 1;
        bytes <= MAX_UNUSED_BYTES && count <= MAX_UNUSED
    });
}

impl fmt::Debug for ImageCache {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "ImageCache({})", self.entries().len())
    }
}
