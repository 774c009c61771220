//! Reading, saving and keeping drafts, on threads of their own. It decides nothing.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use crate::app::worker::{Notify, Worker};
use crate::document::drafts::{Draft, Drafts};
use crate::document::{Document, OpenError, Origin, SaveError, Source, Watcher};
use crate::system::fresh_name;

/// At the end, how long each of the last writes may take.
const LAST_WRITE: Duration = Duration::from_secs(2);

pub enum DiskNews {
    /// The file may hold something new.
    Touched,
    Reread(Result<Box<Document>, Box<OpenError>>),
    Opened(Result<Box<Document>, Box<OpenError>>, Option<Draft>),
    Saved(Box<Document>),
    /// A save found this in the file, and left it.
    Refused(Box<Document>),
    NotSaved(PathBuf, SaveError),
    /// The text, where it was to go, and whether it did.
    Copied(String, PathBuf, Result<(), SaveError>),
    DraftFailed(io::Error),
}

pub struct Disk {
    files: Worker,
    /// Apart from the files, so that a stuck mount does not stop them.
    drafts: Worker<Drafts>,
    /// The same folder, for looking in.
    finder: Drafts,
    /// Counts draft texts, so that the worker can pass over all but the newest.
    newest_draft: Arc<AtomicU64>,
    watcher: Watcher,
    notify: Notify<DiskNews>,
}

fn open(origin: Origin) -> Result<Box<Document>, Box<OpenError>> {
    Document::open(origin).map(Box::new).map_err(Box::new)
}

impl Disk {
    pub fn new(drafts: Drafts, notify: Notify<DiskNews>) -> Self {
        let touched = notify.clone();
        Self {
            files: Worker::start(()),
            finder: drafts.another(),
            drafts: Worker::start(drafts),
            newest_draft: Arc::default(),
            watcher: Watcher::new(move |_| touched(DiskNews::Touched)),
            notify,
        }
    }

    pub fn watch(&self, document: &Document) {
        let file = document
            .origin
            .path()
            .map(|path| (path.to_owned(), Ok(document.bytes.clone())));
        self.watcher.watch(file.into_iter().collect());
    }

    pub fn reread(&self, origin: Origin) {
        self.work(|| DiskNews::Reread(open(origin)));
    }

    pub fn open(&self, origin: Origin) {
        let finder = self.finder.another();
        self.work(move || {
            let document = open(origin);
            let draft = document
                .as_ref()
                .ok()
                .and_then(|document| finder.find(&document.source()));
            DiskNews::Opened(document, draft)
        });
    }

    /// A bundled scene goes to a new file in the working folder.
    pub fn save(&self, mut document: Document, text: String) {
        self.work(move || {
            let origin = document.origin.clone();
            let path = origin
                .path()
                .map_or_else(|| fresh_name(&origin.stem(), "rhai"), PathBuf::from);
            let saved = match origin {
                Origin::File(_) => document.save(&path, &text).map(|()| document),
                Origin::Bundled(_) => Document::create(&path, &text),
            };
            match saved {
                Ok(document) => DiskNews::Saved(Box::new(document)),
                Err(conflict @ SaveError::Conflict) => match open(origin) {
                    Ok(on_disk) => DiskNews::Refused(on_disk),
                    Err(_) => DiskNews::NotSaved(path, conflict),
                },
                Err(error) => DiskNews::NotSaved(path, error),
            }
        });
    }

    pub fn save_copy(&self, source: Source) {
        self.work(move || {
            let path = name_for_copy(&source.origin);
            let saved = Document::create(&path, &source.text).map(drop);
            DiskNews::Copied(source.text, path, saved)
        });
    }

    /// Makes this the run's one draft; `None` removes it.
    pub fn keep_draft(&self, source: Option<Source>) {
        let number = self.newest_draft.fetch_add(1, Ordering::Relaxed) + 1;
        let (newest, notify) = (self.newest_draft.clone(), self.notify.clone());
        self.drafts.add(move |drafts| {
            if newest.load(Ordering::Relaxed) == number
                && let Err(error) = drafts.keep(source.as_ref())
            {
                notify(DiskNews::DraftFailed(error));
            }
        });
    }

    /// The old draft goes only once this run holds its own copy.
    pub fn take_over(&self, draft: Draft, origin: Origin) {
        self.drafts.add(move |drafts| {
            if drafts
                .keep(Some(&Source {
                    origin,
                    text: draft.text.clone(),
                }))
                .is_ok()
            {
                draft.delete();
            }
        });
    }

    pub fn delete(&self, draft: Draft) {
        self.drafts.add(move |_| draft.delete());
    }

    /// Waits for the writes under way, and for a last draft. Returns whether that was kept.
    pub fn finish(&self, unsaved: Option<Source>) -> bool {
        self.newest_draft.fetch_add(1, Ordering::Relaxed);
        let kept = self.drafts.finish(LAST_WRITE, move |drafts| {
            drafts.keep(unsaved.as_ref()).is_ok()
        });
        self.files.finish(LAST_WRITE, |()| ());
        kept == Some(true)
    }

    /// Saves the text wherever it can: beside its file, or among the temporary files.
    pub fn rescue(&self, source: Source) -> Option<PathBuf> {
        let elsewhere = Origin::File(std::env::temp_dir().join(source.origin.short_name()));
        [source.origin, elsewhere].into_iter().find_map(|origin| {
            let text = source.text.clone();
            let save = move |(): &mut ()| {
                let path = name_for_copy(&origin);
                Document::create(&path, &text).ok().map(|_| path)
            };
            Worker::start(()).finish(LAST_WRITE, save).flatten()
        })
    }

    fn work(&self, job: impl FnOnce() -> DiskNews + Send + 'static) {
        let notify = self.notify.clone();
        self.files.add(move |()| notify(job()));
    }
}

impl Drop for Disk {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.drafts.finish(LAST_WRITE, |_| ());
        }
    }
}

fn name_for_copy(origin: &Origin) -> PathBuf {
    let stem = origin
        .path()
        .unwrap_or(Path::new(""))
        .with_file_name(format!("{}-mine", origin.stem()));
    fresh_name(&stem.to_string_lossy(), "rhai")
}
