//! Every rule about not losing text.
//!
//! - Text that differs from the file is always in a draft too.
//! - The editor's text is replaced only in ways that undo takes back, until another scene opens.
//! - Quitting, opening another scene and an outside editor wait for a save or a discard.
//! - A save never replaces what it has not seen, and a reload never replaces unsaved edits.
//! - A question is answered only by a key that it shows, typed after there was time to read it.

use std::fmt::Display;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::disk::{Disk, DiskEvent};
use super::question::{Answer, FollowUp, Question, SaveRequest};
use crate::app::state::Notice;
use crate::app::state::editor::Editor;
use crate::app::worker::Notify;
use crate::document::drafts::{Draft, Drafts};
use crate::document::{Document, OpenError, Origin, Source};
use crate::language::Language;
use crate::scene::{Diagnostic, Param};
use crate::term::Key;

/// A conflict waits for a pause this long in the typing, so that it does not interrupt a word.
const TYPING_PAUSE: Duration = Duration::from_millis(900);
/// Nobody can read a question in less time than this.
pub const READING_TIME: Duration = Duration::from_millis(350);

/// Something that the controller has to act on.
#[derive(Debug, PartialEq)]
pub enum FileEffect {
    /// The text or its path has changed.
    Changed,
    /// The text is being saved, or another program has saved it.
    Saved,
    /// There is a new question.
    Asked,
    /// Another scene has been opened.
    Opened,
    DraftRestored,
    Notice(Notice),
    /// A full disk fails the draft and the save at once, and this must not hide the save's error.
    DraftFailed(Notice),
    Quit,
    EditExternally(PathBuf),
}

/// Whether the user has had time to read the question.
#[derive(Clone, Copy, PartialEq)]
enum Readiness {
    NotShown,
    ReadBy(Instant),
    Read,
}

/// A write that is under way.
enum Pending {
    Save(SaveRequest),
    /// The text is being saved as a copy, and this document will then replace it.
    Copy(Box<Document>),
}

pub struct OpenFile {
    /// This is the file as it was last read or saved. The editor holds the text as it is now.
    document: Document,
    editor: Editor,
    read_error: Option<Diagnostic>,
    question: Option<Question>,
    readiness: Readiness,
    typing_ends: Instant,
    /// The file must be read again once there is no question, write or typing.
    is_reread_due: bool,
    pending: Option<Pending>,
    /// These two were asked for while a write was under way.
    queued_save: Option<SaveRequest>,
    queued_follow_up: Option<FollowUp>,
    has_warned_of_drafts: bool,
    disk: Disk,
    effects: Vec<FileEffect>,
}

impl OpenFile {
    pub fn new(document: Document, drafts: Drafts, notify: Notify<DiskEvent>) -> Self {
        let question = drafts.find(&document.source()).map(Question::Recover);
        let disk = Disk::new(drafts, notify);
        disk.watch(&document);
        Self {
            editor: Editor::new(&document.text, Language::of(&document.origin)),
            effects: Vec::from_iter(question.is_some().then_some(FileEffect::Asked)),
            document,
            question,
            disk,
            read_error: None,
            readiness: Readiness::NotShown,
            typing_ends: Instant::now(),
            is_reread_due: false,
            pending: None,
            queued_save: None,
            queued_follow_up: None,
            has_warned_of_drafts: false,
        }
    }

    pub fn origin(&self) -> &Origin {
        &self.document.origin
    }

    pub fn source(&self) -> Source {
        Source {
            origin: self.origin().clone(),
            text: self.editor.text().into(),
        }
    }

    pub fn saved_text(&self) -> &str {
        &self.document.text
    }

    pub fn editor(&self) -> &Editor {
        &self.editor
    }

    pub fn is_unsaved(&self) -> bool {
        self.editor.text() != self.document.text
    }

    pub fn read_error(&self) -> Option<&Diagnostic> {
        self.read_error.as_ref()
    }

    pub fn question(&self) -> Option<&Question> {
        self.question.as_ref()
    }

    pub fn accepts_answers(&self) -> bool {
        self.readiness == Readiness::Read
    }

    pub fn take_effects(&mut self) -> Vec<FileEffect> {
        std::mem::take(&mut self.effects)
    }

    /// This is the only way to change the editor, so that no change goes unnoticed.
    pub fn edit(&mut self, change: impl FnOnce(&mut Editor)) {
        let before = self.editor.buffer().revision();
        change(&mut self.editor);
        if self.editor.buffer().revision() != before {
            self.typing_ends = Instant::now() + TYPING_PAUSE;
            self.effects.push(FileEffect::Changed);
            self.update_draft();
        }
    }

    pub fn save(&mut self) {
        self.start_save(SaveRequest::default());
    }

    /// Writes the adjusted values into the text, and then saves it. They come from `scene_text`.
    pub fn save_with_params(&mut self, params: &[Param], scene_text: &str) {
        let rewritten =
            (self.editor.language().write_params)(self.editor.text(), scene_text, params);
        self.edit(|editor| editor.replace_all(&rewritten.text));
        let names = rewritten.left_out.join("`, `");
        let reason = "its value is computed, or set in another file";
        self.start_save(SaveRequest {
            follow_up: None,
            caveat: (!names.is_empty()).then(|| format!("cannot rewrite `{names}`: {reason}")),
        });
    }

    /// Goes on to `next` once the text is saved or discarded, and asks the user if need be.
    pub fn once_saved(&mut self, next: FollowUp) {
        if self.pending.is_some() {
            // Quitting twice is the way out when a disk never answers. The draft stays.
            let previous = self.queued_follow_up.replace(next.clone());
            return match (previous, next) {
                (Some(FollowUp::Quit), FollowUp::Quit) => self.effects.push(FileEffect::Quit),
                _ => self.info("Waiting for the disk…"),
            };
        }
        if self.is_unsaved() {
            return self.ask(Question::Unsaved(next));
        }
        match next {
            FollowUp::Quit => self.effects.push(FileEffect::Quit),
            FollowUp::EditExternally => match self.origin().path() {
                Some(path) => self.effects.push(FileEffect::EditExternally(path.into())),
                // A bundled scene has no file to edit until it is saved.
                None => self.save_then(next),
            },
            FollowUp::Open(origin) => self.disk.open(origin),
        }
    }

    /// Notes that a frame is being sent. A key in reply to it cannot arrive before `moment`.
    pub fn mark_shown(&mut self, moment: Instant) {
        if self.question.is_some() && self.readiness == Readiness::NotShown {
            self.readiness = Readiness::ReadBy(moment + READING_TIME);
        }
    }

    pub fn answer(&mut self, key: Key, now: Instant) {
        self.wake(now);
        let Some(answer) = self.question.as_ref().and_then(|it| it.answer_to(key)) else {
            // Whoever is still typing has not seen the question, and may hit an answer next.
            if let Readiness::ReadBy(moment) = &mut self.readiness {
                *moment = (*moment).max(now + READING_TIME);
            }
            return;
        };
        // Quitting like this loses nothing, and must work on a link that shows nothing.
        if answer == Answer::Quit && (key.ctrl || !self.is_unsaved()) {
            return self.effects.push(FileEffect::Quit);
        }
        let is_ready = self.accepts_answers();
        let Some(question) = self.question.take_if(|_| is_ready) else {
            return;
        };
        match (question, answer) {
            (Question::Unsaved(next), Answer::Yes) => self.save_then(next),
            (Question::Unsaved(next), Answer::No) => {
                self.load(self.document.clone());
                self.once_saved(next);
            }
            (Question::Conflict(on_disk, save), Answer::KeepMine) => {
                self.set_on_disk(*on_disk);
                match save {
                    Some(save) => self.start_save(save),
                    None => self.info("Kept your edits; saving will replace the file on disk"),
                }
            }
            (Question::Conflict(on_disk, _), Answer::LoadFromDisk) => {
                self.load(*on_disk);
                self.info("Loaded the file; Ctrl-Z in the editor brings your edits back");
            }
            (Question::Conflict(on_disk, _), Answer::KeepBoth) => {
                self.pending = Some(Pending::Copy(on_disk));
                self.disk.save_copy(self.source());
            }
            (Question::Recover(draft), Answer::Yes) => self.restore_draft(draft),
            (Question::Recover(draft), Answer::No) => self.disk.delete_draft(draft),
            _ => {}
        }
    }

    pub fn reread(&mut self) {
        self.disk.reread(self.origin().clone());
    }

    /// Returns when `wake` is next due.
    pub fn deadline(&self) -> Option<Instant> {
        match (&self.question, self.readiness) {
            (Some(_), Readiness::ReadBy(moment)) => Some(moment),
            (None, _) if self.is_reread_due && self.pending.is_none() => Some(self.typing_ends),
            _ => None,
        }
    }

    /// Runs the timer if it is due, and returns whether it was.
    pub fn wake(&mut self, now: Instant) -> bool {
        let is_due = self.deadline().is_some_and(|deadline| now >= deadline);
        if is_due && self.question.is_some() {
            self.readiness = Readiness::Read;
        } else if is_due {
            self.is_reread_due = false;
            self.reread();
        }
        is_due
    }

    pub fn handle(&mut self, event: DiskEvent, now: Instant) {
        match event {
            DiskEvent::Touched => self.reread(),
            DiskEvent::Reread(on_disk) => self.handle_reread(on_disk, now),
            DiskEvent::Opened(Err(error), _) => self.error(error),
            DiskEvent::Opened(Ok(document), draft) => self.open(*document, draft),
            DiskEvent::Saved(document) => self.finish_save(*document),
            DiskEvent::Conflict(on_disk) => {
                let save = self.abandon_save();
                self.ask(Question::Conflict(on_disk, save));
            }
            DiskEvent::SaveFailed(path, error) => {
                self.abandon_save();
                let failure = format!("Cannot save {}: {error}", path.display());
                self.error(failure + ". Your text is still here.");
            }
            DiskEvent::CopyFailed(path, error) => {
                self.abandon_save();
                self.error(format!("Cannot save {}: {error}", path.display()));
            }
            DiskEvent::Copied(text, path) => {
                self.info(format!("Saved your edits as {}", path.display()));
                match self.pending.take() {
                    Some(Pending::Copy(on_disk)) if text == self.editor.text() => {
                        self.load(*on_disk)
                    }
                    // The copy lacks what was typed meanwhile, so the conflict stands.
                    _ => self.is_reread_due = true,
                }
                self.start_queued();
            }
            DiskEvent::DraftFailed(error) => {
                if !std::mem::replace(&mut self.has_warned_of_drafts, true) {
                    let text = format!("Unsaved edits cannot be kept for recovery: {error}");
                    self.effects
                        .push(FileEffect::DraftFailed(Notice::error(text)));
                }
            }
        }
    }

    /// Keeps any unsaved text, however the program ends. Returns a message that says where it is.
    pub fn close(&mut self) -> Option<String> {
        let unsaved = self.is_unsaved().then(|| self.source());
        let is_kept = self.disk.finish(unsaved.clone());
        let source = unsaved?;
        let name = source.origin.name();
        Some(if is_kept {
            format!("Your unsaved edits are kept, and will be offered when you next open {name}.")
        } else if let Some(path) = self.disk.rescue(source.clone()) {
            format!("Your unsaved edits to {name} are in {}.", path.display())
        } else {
            format!(
                "Your edits to {name} could not be written anywhere. This is the text:\n{}",
                source.text
            )
        })
    }

    fn info(&mut self, text: impl Display) {
        self.effects.push(FileEffect::Notice(Notice::info(text)));
    }

    fn error(&mut self, text: impl Display) {
        self.effects.push(FileEffect::Notice(Notice::error(text)));
    }

    fn ask(&mut self, question: Question) {
        (self.question, self.readiness) = (Some(question), Readiness::NotShown);
        self.effects.push(FileEffect::Asked);
    }

    fn update_draft(&self) {
        let unsaved = self.is_unsaved().then(|| self.source());
        self.disk.keep_draft(unsaved);
    }

    /// Records what is on disk, and leaves the editor's text as it is.
    fn set_on_disk(&mut self, document: Document) {
        self.disk.watch(&document);
        (self.document, self.read_error) = (document, None);
        self.update_draft();
    }

    /// Records what is on disk, and replaces the editor's text with it.
    fn load(&mut self, document: Document) {
        self.editor.replace_all(&document.text);
        self.set_on_disk(document);
        self.effects
            .extend([FileEffect::Changed, FileEffect::Saved]);
    }

    fn open(&mut self, document: Document, draft: Option<Draft>) {
        // There may have been typing while the disk was read.
        if self.is_unsaved() || self.pending.is_some() {
            return self.once_saved(FollowUp::Open(document.origin));
        }
        self.editor = Editor::new(&document.text, Language::of(&document.origin));
        self.set_on_disk(document);
        (self.question, self.is_reread_due) = (None, false);
        if let Some(draft) = draft {
            self.ask(Question::Recover(draft));
        }
        self.effects.push(FileEffect::Opened);
    }

    fn restore_draft(&mut self, draft: Draft) {
        let text = draft.text.clone();
        self.disk.adopt_draft(draft, self.origin().clone());
        self.edit(|editor| editor.replace_all(&text));
        self.effects.push(FileEffect::DraftRestored);
        self.info("Restored, and not yet saved");
    }

    fn handle_reread(&mut self, on_disk: Result<Box<Document>, Box<OpenError>>, now: Instant) {
        let origin = match &on_disk {
            Ok(document) => &document.origin,
            Err(error) => &error.origin,
        };
        if origin != self.origin() {
            return;
        }
        let is_conflict_open = matches!(self.question, Some(Question::Conflict(..)));
        match on_disk {
            // What was read may be from before our own write.
            _ if self.pending.is_some() => self.is_reread_due = true,
            Err(error) => self.read_error = Some((*error).into()),
            Ok(on_disk)
                if on_disk.text == self.document.text || on_disk.text == self.editor.text() =>
            {
                self.question.take_if(|_| is_conflict_open);
                let is_new = on_disk.text != self.document.text;
                self.effects.extend(is_new.then_some(FileEffect::Saved));
                self.set_on_disk(*on_disk);
            }
            Ok(on_disk) if !self.is_unsaved() => self.load(*on_disk),
            Ok(on_disk) => match &mut self.question {
                Some(Question::Conflict(known, _)) => *known = on_disk,
                None if now >= self.typing_ends => self.ask(Question::Conflict(on_disk, None)),
                _ => self.is_reread_due = true,
            },
        }
    }

    fn save_then(&mut self, next: FollowUp) {
        let (follow_up, caveat) = (Some(next), None);
        self.start_save(SaveRequest { follow_up, caveat });
    }

    fn start_save(&mut self, save: SaveRequest) {
        self.effects.push(FileEffect::Saved);
        if self.pending.is_some() {
            self.queued_save = Some(save);
        } else {
            self.pending = Some(Pending::Save(save));
            self.disk
                .save(self.document.clone(), self.editor.text().into());
        }
    }

    fn finish_save(&mut self, document: Document) {
        let Some(Pending::Save(SaveRequest { follow_up, caveat })) = self.pending.take() else {
            return;
        };
        if document.origin != *self.origin() {
            self.effects.push(FileEffect::Changed);
        }
        let saved = format!("Saved {}", document.origin.name());
        self.set_on_disk(document);
        match caveat {
            Some(caveat) => self.error(format!("{saved}, but {caveat}")),
            None => self.info(saved),
        }
        self.queued_follow_up = self.queued_follow_up.take().or(follow_up);
        self.start_queued();
    }

    /// Drops whatever waited on a save that did not happen, and returns that save.
    fn abandon_save(&mut self) -> Option<SaveRequest> {
        (self.queued_save, self.queued_follow_up) = (None, None);
        match self.pending.take()? {
            Pending::Save(save) => Some(save),
            Pending::Copy(_) => None,
        }
    }

    fn start_queued(&mut self) {
        if let Some(save) = self.queued_save.take() {
            self.start_save(save);
        } else if let Some(next) = self.queued_follow_up.take() {
            self.once_saved(next);
        }
    }
}
