//! Reads files, saves them and keeps drafts, on workers. It makes no decisions.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::app::worker::{Notify, Worker};
use crate::document::drafts::{Draft, Drafts};
use crate::document::{Document, OpenError, Origin, SaveError, Source, Version, Watcher};
use crate::language::Language;
use crate::system::fresh_name;

/// When the program ends, it waits this long for each of its last writes.
const WRITE_TIMEOUT: Duration = Duration::from_secs(2);

pub enum DiskEvent {
    /// The file may have changed.
    Touched,
    Reread(Result<Box<Document>, Box<OpenError>>),
    Opened(Result<Box<Document>, Box<OpenError>>, Option<Draft>),
    Saved(Box<Document>),
    /// A save found that the file had changed to this, and did not overwrite it.
    Conflict(Box<Document>),
    SaveFailed(PathBuf, SaveError),
    /// This text has been saved as a copy.
    Copied(String, PathBuf),
    CopyFailed(PathBuf, SaveError),
    DraftFailed(io::Error),
}

pub struct Disk {
    files: Worker,
    /// Drafts have their own worker, so that a stuck mount does not hold them up.
    drafts: Worker<Drafts>,
    /// This looks for the drafts of earlier runs, in the same folder.
    finder: Drafts,
    watcher: Watcher,
    notify: Notify<DiskEvent>,
}

fn open(origin: Origin) -> Result<Box<Document>, Box<OpenError>> {
    Document::open(origin).map(Box::new).map_err(Box::new)
}

impl Disk {
    pub fn new(drafts: Drafts, notify: Notify<DiskEvent>) -> Self {
        let touched = notify.clone();
        Self {
            files: Worker::start(()),
            finder: drafts.another(),
            drafts: Worker::start(drafts),
            watcher: Watcher::new(move |_| touched(DiskEvent::Touched)),
            notify,
        }
    }

    pub fn watch(&self, document: &Document) {
        let version = Version::Contents(Ok(document.bytes.clone()));
        let file = document.origin.path().map(|path| (path.into(), version));
        self.watcher.watch(file.into_iter().collect());
    }

    pub fn reread(&self, origin: Origin) {
        self.work(|| DiskEvent::Reread(open(origin)));
    }

    pub fn open(&self, origin: Origin) {
        let finder = self.finder.another();
        self.work(move || {
            let document = open(origin);
            let source = document.as_ref().map(|document| document.source());
            let draft = source.ok().and_then(|source| finder.find(&source));
            DiskEvent::Opened(document, draft)
        });
    }

    /// A bundled scene goes to a new file in the working folder.
    pub fn save(&self, mut document: Document, text: String) {
        self.work(move || {
            let origin = document.origin.clone();
            let fresh = || fresh_name(&origin.stem(), Language::of(&origin).extension);
            let path = origin.path().map_or_else(fresh, PathBuf::from);
            let saved = match origin {
                Origin::File(_) => document.save(&path, &text).map(|()| document),
                Origin::Bundled(_) => Document::create_from(&origin, &path, &text),
            };
            match saved {
                Ok(document) => DiskEvent::Saved(Box::new(document)),
                Err(conflict @ SaveError::Conflict) => match open(origin) {
                    Ok(on_disk) => DiskEvent::Conflict(on_disk),
                    Err(_) => DiskEvent::SaveFailed(path, conflict),
                },
                Err(error) => DiskEvent::SaveFailed(path, error),
            }
        });
    }

    pub fn save_copy(&self, source: Source) {
        self.work(move || {
            let path = name_for_copy(&source.origin);
            match Document::create(&path, &source.text) {
                Ok(_) => DiskEvent::Copied(source.text, path),
                Err(error) => DiskEvent::CopyFailed(path, error),
            }
        });
    }

    /// Replaces this run's one draft. `None` removes it.
    pub fn keep_draft(&self, source: Option<Source>) {
        let notify = self.notify.clone();
        self.drafts.add_latest(move |drafts| {
            if let Err(error) = drafts.keep(source.as_ref()) {
                notify(DiskEvent::DraftFailed(error));
            }
        });
    }

    /// Deletes an earlier run's draft, but only once this run has its own copy.
    pub fn adopt_draft(&self, draft: Draft, origin: Origin) {
        self.drafts.add(move |drafts| {
            let text = draft.text.clone();
            if drafts.keep(Some(&Source { origin, text })).is_ok() {
                draft.delete();
            }
        });
    }

    pub fn delete_draft(&self, draft: Draft) {
        self.drafts.add(move |_| draft.delete());
    }

    /// Writes the last draft and waits for all writes. Returns whether that draft was kept.
    pub fn finish(&self, unsaved: Option<Source>) -> bool {
        // This skips any older draft that is still queued.
        self.drafts.add_latest(|_| ());
        let keep = move |drafts: &mut Drafts| drafts.keep(unsaved.as_ref()).is_ok();
        let kept = self.drafts.finish(WRITE_TIMEOUT, keep);
        self.files.finish(WRITE_TIMEOUT, |()| ());
        kept == Some(true)
    }

    /// Saves the text wherever it can: beside its file, or else in the temporary folder.
    pub fn rescue(&self, source: Source) -> Option<PathBuf> {
        let elsewhere = Origin::File(std::env::temp_dir().join(source.origin.short_name()));
        [source.origin, elsewhere].into_iter().find_map(|origin| {
            let text = source.text.clone();
            let save = move |(): &mut ()| {
                let path = name_for_copy(&origin);
                Document::create(&path, &text).ok().map(|_| path)
            };
            Worker::start(()).finish(WRITE_TIMEOUT, save).flatten()
        })
    }

    fn work(&self, job: impl FnOnce() -> DiskEvent + Send + 'static) {
        let notify = self.notify.clone();
        self.files.add(move |()| notify(job()));
    }
}

impl Drop for Disk {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.drafts.finish(WRITE_TIMEOUT, |_| ());
        }
    }
}

fn name_for_copy(origin: &Origin) -> PathBuf {
    let path = origin.path().unwrap_or(Path::new(""));
    let stem = path.with_file_name(format!("{}-mine", origin.stem()));
    fresh_name(&stem.to_string_lossy(), Language::of(origin).extension)
}
