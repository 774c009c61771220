//! Keeping the text and the disk in step: reloading, saving, and drafts.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::editor::Editor;
use super::question::{Next, Question};
use super::state::Mode;
use super::{App, Event, Request};
use crate::document::drafts::{self, Draft};
use crate::document::{Document, Origin, SaveError};
use crate::script::rewrite::write_params;
use crate::system::fresh_name;

const TYPING_PAUSE: Duration = Duration::from_millis(900);

/// Writes drafts on a thread of its own. Dropping it waits for the last.
#[derive(Default)]
pub struct DraftKeeper {
    texts: Option<Sender<(Origin, Option<String>)>>,
    worker: Option<JoinHandle<()>>,
}

impl DraftKeeper {
    pub fn start(events: Sender<Event>) -> Self {
        let (texts, inbox) = channel::<(Origin, Option<String>)>();
        let worker = thread::spawn(move || {
            let mut warned = false;
            while let Ok(first) = inbox.recv() {
                let waiting: Vec<(Origin, Option<String>)> =
                    [first].into_iter().chain(inbox.try_iter()).collect();
                for (origin, text) in waiting.chunk_by(|a, b| a.0 == b.0).filter_map(<[_]>::last) {
                    if let Err(error) = drafts::store(origin, text.as_deref())
                        && text.is_some()
                        && !std::mem::replace(&mut warned, true)
                    {
                        events
                            .send(Event::Notice(Err(format!(
                                "Unsaved edits cannot be kept for recovery: {error}"
                            ))))
                            .ok();
                    }
                }
            }
        });
        Self { texts: Some(texts), worker: Some(worker) }
    }

    fn keep(&self, origin: &Origin, text: Option<&str>) {
        self.texts.iter().for_each(|texts| _ = texts.send((origin.clone(), text.map(String::from))));
    }
}

impl Drop for DraftKeeper {
    fn drop(&mut self) {
        self.texts = None;
        self.worker.take().map(JoinHandle::join);
    }
}

impl App {
    /// Does something in the editor, and follows it up if the text changed.
    pub fn edit(&mut self, change: impl FnOnce(&mut Editor)) {
        change(&mut self.editor);
        if self.editor.take_change() {
            self.typing_ends = Instant::now() + TYPING_PAUSE;
            self.run_text();
            self.update_draft();
        }
    }

    /// Can be undone.
    pub fn replace_text(&mut self, text: &str) {
        self.edit(|editor| editor.replace_all(text));
    }

    fn update_draft(&self) {
        self.drafts.keep(&self.document.origin, self.is_unsaved().then(|| self.editor.text()));
    }

    /// Takes `document` as what is on disk, leaving the text as it is.
    pub fn adopt(&mut self, document: Document) {
        let previous = std::mem::replace(&mut self.document, document).origin;
        if previous != self.document.origin {
            self.drafts.keep(&previous, None);
        }
        self.file_error = None;
        self.update_draft();
        self.watch();
    }

    pub fn open(&mut self, origin: Origin) {
        match Document::open(origin) {
            Ok(document) => {
                self.editor = Editor::new(&document.text);
                self.adopt(document);
                self.reset();
                (self.good, self.error, self.variable, self.selected) = (None, None, None, 0);
                self.conflict_waits = false;
                self.begin();
            }
            Err(error) => self.tell(Err(error.to_string())),
        }
    }

    pub fn on_file_changed(&mut self, path: &Path) {
        if self.document.origin.path() != Some(path) {
            return self.run_text();
        }
        match Document::open(self.document.origin.clone()) {
            Err(error) => self.file_error = Some(error.into()),
            Ok(on_disk) if on_disk.text == self.document.text || on_disk.text == self.editor.text() => {
                self.question.take_if(|question| matches!(question, Question::Conflict { .. }));
                self.adopt(on_disk);
            }
            // A question now would take the next letters typed for its answer.
            Ok(_) if self.is_unsaved() && Instant::now() < self.typing_ends => self.conflict_waits = true,
            Ok(on_disk) if self.is_unsaved() => {
                self.question = Some(Question::Conflict { on_disk: Box::new(on_disk), saving: None })
            }
            Ok(on_disk) => {
                self.editor.load(&on_disk.text);
                self.adopt(on_disk);
                self.run_text();
            }
        }
    }

    /// Comes back to a conflict once typing has paused. Returns whether it did.
    pub fn raise_conflict(&mut self, now: Instant) -> bool {
        let is_due = self.conflict_waits && now >= self.typing_ends;
        if is_due && let Some(path) = self.document.origin.path().map(PathBuf::from) {
            self.conflict_waits = false;
            if self.question.is_none() {
                self.on_file_changed(&path);
            }
        }
        is_due
    }

    /// Saves the text, and goes on to `next` only if that worked.
    pub fn save(&mut self, next: Option<Next>) -> Option<Request> {
        let is_new = self.document.origin.path().is_none();
        let path = self
            .document
            .origin
            .path()
            .map_or_else(|| fresh_name(&self.document.origin.stem(), "rhai"), PathBuf::from);
        let mut document = self.document.clone();
        let saved = if is_new {
            Document::create(&path, self.editor.text())
        } else {
            document.save(&path, self.editor.text()).map(|()| document)
        };
        match saved {
            Ok(document) => {
                self.adopt(document);
                if is_new {
                    self.run_text();
                }
                self.tell(Ok(format!("Saved {}", path.display())));
                return self.proceed(next?);
            }
            Err(error) => match (&error, Document::open(self.document.origin.clone())) {
                (SaveError::Conflict, Ok(on_disk)) => {
                    self.question =
                        Some(Question::Conflict { on_disk: Box::new(on_disk), saving: Some(next) });
                }
                _ => self
                    .tell(Err(format!("Cannot save {}: {error}. Your text is still here.", path.display()))),
            },
        }
        None
    }

    /// Ctrl-S at the picture: the turned values go into the script first.
    pub fn save_tuned(&mut self) {
        let rewritten = write_params(self.editor.text(), &self.params());
        self.replace_text(&rewritten.text);
        self.save(None);
        if let Some(notice) = self.notice.take_if(|notice| !notice.is_bad && !rewritten.left_out.is_empty()) {
            let names = rewritten.left_out.join("`, `");
            self.tell(Err(format!(
                "{}, but cannot rewrite `{names}`: its value is computed, or set in another file",
                notice.text
            )));
        }
    }

    /// Saves the text beside the scene under another name. Returns whether it did.
    pub fn save_copy(&mut self) -> bool {
        let origin = &self.document.origin;
        let stem = origin.path().unwrap_or(Path::new("")).with_file_name(format!("{}-mine", origin.stem()));
        let path = fresh_name(&stem.to_string_lossy(), "rhai");
        let saved = Document::create(&path, self.editor.text());
        let name = path.display();
        self.tell(
            saved
                .as_ref()
                .map(|_| format!("Saved your edits as {name}"))
                .map_err(|error| format!("Cannot save {name}: {error}")),
        );
        saved.is_ok()
    }

    pub fn offer_draft(&mut self) {
        self.question = drafts::find(&self.document.origin, &self.document.text).map(Question::Recover);
    }

    pub fn restore(&mut self, draft: &Draft) {
        // The old draft goes only once this run holds its own copy.
        if drafts::store(&self.document.origin, Some(&draft.text)).is_ok() {
            std::fs::remove_file(&draft.path).ok();
        }
        self.replace_text(&draft.text);
        self.mode = Mode::Editor;
        self.tell(Ok("Restored, and not yet saved".into()));
    }
}
