//! Every rule about not losing text.
//!
//! - Text that differs from the file is always in a draft too.
//! - The editor's text is replaced only in ways that undo takes back, except by opening another scene.
//! - Quitting, opening another scene and an outside editor wait until the text is saved or discarded.
//! - A save never replaces what it has not seen, and a reload never replaces unsaved edits.
//! - A question is answered only by a key that it shows, typed after there was time to read it.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::disk::{Disk, DiskNews};
use super::question::{Answer, Next, Question, Save};
use crate::app::state::editor::Editor;
use crate::app::state::messages::Notice;
use crate::app::worker::Notify;
use crate::document::drafts::{Draft, Drafts};
use crate::document::{Document, OpenError, Origin, Source};
use crate::scene::Diagnostic;
use crate::term::Key;

/// A conflict waits for this long a pause, so that it does not interrupt a word.
const TYPING_PAUSE: Duration = Duration::from_millis(900);
/// Nobody has read a question in less time than this.
pub const FIRST_MOMENT: Duration = Duration::from_millis(350);

/// What the rest of the program has to follow up.
#[derive(Debug, PartialEq)]
pub enum Effect {
    /// The text, or its file, is another.
    Changed,
    /// It is another scene altogether.
    Opened,
    Restored,
    Tell(Notice),
    Quit,
    EditOutside(PathBuf),
}

/// How far the user can have taken in the question.
#[derive(Clone, Copy, PartialEq)]
enum Attention {
    NotShown,
    ReadBy(Instant),
    Read,
}

/// The disk's work that the text is waiting for.
enum Pending {
    Save(Save),
    /// Of the text, before this takes its place.
    Copy(Box<Document>),
}

pub struct Text {
    /// The file as last read or saved. The editor holds the text that runs.
    document: Document,
    editor: Editor,
    /// Why the file cannot be read just now.
    file_error: Option<Diagnostic>,
    question: Option<Question>,
    attention: Attention,
    typing_ends: Instant,
    /// Whether to look at the file again once nothing else is going on.
    reread_waits: bool,
    pending: Option<Pending>,
    /// What was asked for while the disk was busy.
    queued_save: Option<Save>,
    queued_next: Option<Next>,
    has_warned_of_drafts: bool,
    disk: Disk,
    effects: Vec<Effect>,
}

impl Text {
    pub fn new(document: Document, drafts: Drafts, notify: Notify<DiskNews>) -> Self {
        let question = drafts.find(&document.source()).map(Question::Recover);
        let disk = Disk::new(drafts, notify);
        disk.watch(&document);
        Self {
            editor: Editor::new(&document.text),
            document,
            question,
            disk,
            file_error: None,
            attention: Attention::NotShown,
            typing_ends: Instant::now(),
            reread_waits: false,
            pending: None,
            queued_save: None,
            queued_next: None,
            has_warned_of_drafts: false,
            effects: Vec::new(),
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

    /// What the file holds.
    pub fn saved(&self) -> &str {
        &self.document.text
    }

    pub fn editor(&self) -> &Editor {
        &self.editor
    }

    pub fn is_unsaved(&self) -> bool {
        self.editor.text() != self.document.text
    }

    pub fn file_error(&self) -> Option<&Diagnostic> {
        self.file_error.as_ref()
    }

    pub fn question(&self) -> Option<&Question> {
        self.question.as_ref()
    }

    /// Whether the question takes answers yet.
    pub fn is_listening(&self) -> bool {
        self.attention == Attention::Read
    }

    pub fn take_effects(&mut self) -> Vec<Effect> {
        std::mem::take(&mut self.effects)
    }

    /// The one way to the editor, so that no change goes unnoticed.
    pub fn edit(&mut self, change: impl FnOnce(&mut Editor)) {
        let before = self.editor.buffer().revision();
        change(&mut self.editor);
        if self.editor.buffer().revision() != before {
            self.typing_ends = Instant::now() + TYPING_PAUSE;
            self.effects.push(Effect::Changed);
            self.update_draft();
        }
    }

    /// `caveat` is added to the news that it worked.
    pub fn save(&mut self, caveat: Option<String>) {
        self.start_save(Save { next: None, caveat });
    }

    /// Goes on to `next` once the text is safe, asking if need be.
    pub fn when_safe(&mut self, next: Next) {
        if self.pending.is_some() {
            // Insisting is the way out from a disk that never answers. The draft stays.
            if self.queued_next.replace(next.clone()) == Some(Next::Quit) && next == Next::Quit {
                return self.effects.push(Effect::Quit);
            }
            return self.tell(Notice::good("Waiting for the disk…"));
        }
        if self.is_unsaved() {
            return self.ask(Question::Unsaved(next));
        }
        match (next, self.origin().path()) {
            (Next::Quit, _) => self.effects.push(Effect::Quit),
            (Next::EditOutside, Some(path)) => {
                self.effects.push(Effect::EditOutside(path.to_owned()))
            }
            // A bundled scene has no file to edit until it is saved.
            (next @ Next::EditOutside, None) => self.start_save(Save {
                next: Some(next),
                caveat: None,
            }),
            (Next::Open(origin), _) => self.disk.open(origin),
        }
    }

    /// The screen as it now stands reaches the user, and a key comes back, by `moment` at the soonest.
    pub fn shown(&mut self, moment: Instant) {
        if self.question.is_some() && self.attention == Attention::NotShown {
            self.attention = Attention::ReadBy(moment + FIRST_MOMENT);
        }
    }

    pub fn answer(&mut self, key: Key, now: Instant) {
        self.wake(now);
        let Some(answer) = self
            .question
            .as_ref()
            .and_then(|question| question.answer_to(key))
        else {
            // Whoever is still typing has not seen the question, and may hit an answer next.
            if let Attention::ReadBy(moment) = &mut self.attention {
                *moment = (*moment).max(now + FIRST_MOMENT);
            }
            return;
        };
        // Quitting like this loses nothing, and must work on a link that shows nothing.
        if answer == Answer::Quit && (key.ctrl || !self.is_unsaved()) {
            return self.effects.push(Effect::Quit);
        }
        let is_heard = self.is_listening();
        let Some(question) = self.question.take_if(|_| is_heard) else {
            return;
        };
        match (question, answer) {
            (Question::Unsaved(next), Answer::Yes) => self.start_save(Save {
                next: Some(next),
                caveat: None,
            }),
            (Question::Unsaved(next), Answer::No) => {
                self.load(self.document.clone());
                self.when_safe(next);
            }
            (Question::Conflict(on_disk, save), Answer::Mine) => {
                self.adopt(*on_disk);
                match save {
                    Some(save) => self.start_save(save),
                    None => self.tell(Notice::good(
                        "Kept your edits; saving will replace the file on disk",
                    )),
                }
            }
            (Question::Conflict(on_disk, _), Answer::Disk) => {
                self.load(*on_disk);
                self.tell(Notice::good(
                    "Loaded the file; Ctrl-Z in the editor brings your edits back",
                ));
            }
            (Question::Conflict(on_disk, _), Answer::Both) => {
                self.pending = Some(Pending::Copy(on_disk));
                self.disk.save_copy(self.source());
            }
            (Question::Recover(draft), Answer::Yes) => self.restore(draft),
            (Question::Recover(draft), Answer::No) => self.disk.delete(draft),
            _ => {}
        }
    }

    pub fn reread(&mut self) {
        self.disk.reread(self.origin().clone());
    }

    /// When `wake` is next due.
    pub fn deadline(&self) -> Option<Instant> {
        match (&self.question, self.attention) {
            (Some(_), Attention::ReadBy(moment)) => Some(moment),
            (None, _) if self.reread_waits && self.pending.is_none() => Some(self.typing_ends),
            _ => None,
        }
    }

    /// Returns whether it was due.
    pub fn wake(&mut self, now: Instant) -> bool {
        let is_due = self.deadline().is_some_and(|deadline| now >= deadline);
        if is_due && self.question.is_some() {
            self.attention = Attention::Read;
        } else if is_due {
            self.reread_waits = false;
            self.reread();
        }
        is_due
    }

    pub fn hear(&mut self, news: DiskNews, now: Instant) {
        match news {
            DiskNews::Touched => self.reread(),
            DiskNews::Reread(on_disk) => self.follow_file(on_disk, now),
            DiskNews::Opened(Err(error), _) => self.tell(Notice::bad(error)),
            DiskNews::Opened(Ok(document), draft) => self.open(*document, draft),
            DiskNews::Saved(document) => self.finish_save(*document),
            DiskNews::Refused(on_disk) => {
                let save = self.abandon_save();
                self.ask(Question::Conflict(on_disk, save));
            }
            DiskNews::NotSaved(path, error) => {
                self.abandon_save();
                self.tell(Notice::bad(format!(
                    "Cannot save {}: {error}. Your text is still here.",
                    path.display()
                )));
            }
            DiskNews::Copied(_, path, Err(error)) => {
                self.abandon_save();
                self.tell(Notice::bad(format!(
                    "Cannot save {}: {error}",
                    path.display()
                )));
            }
            DiskNews::Copied(text, path, Ok(())) => {
                self.tell(Notice::good(format!(
                    "Saved your edits as {}",
                    path.display()
                )));
                match self.pending.take() {
                    Some(Pending::Copy(on_disk)) if text == self.editor.text() => {
                        self.load(*on_disk)
                    }
                    // The copy lacks what was typed meanwhile, so the conflict stands.
                    _ => self.reread_waits = true,
                }
                self.resume();
            }
            DiskNews::DraftFailed(error) => {
                if !std::mem::replace(&mut self.has_warned_of_drafts, true) {
                    self.effects.push(Effect::Tell(Notice::bad(format!(
                        "Unsaved edits cannot be kept for recovery: {error}"
                    ))));
                }
            }
        }
    }

    /// Makes the text safe however the program ends. Returns what the shell should show of that.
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

    fn tell(&mut self, notice: Notice) {
        self.effects.push(Effect::Tell(notice));
    }

    fn ask(&mut self, question: Question) {
        (self.question, self.attention) = (Some(question), Attention::NotShown);
    }

    fn update_draft(&self) {
        self.disk
            .keep_draft(self.is_unsaved().then(|| self.source()));
    }

    /// Takes `document` as what is on disk, leaving the text as it is.
    fn adopt(&mut self, document: Document) {
        self.disk.watch(&document);
        (self.document, self.file_error) = (document, None);
        self.update_draft();
    }

    /// Takes `document` as the text too.
    fn load(&mut self, document: Document) {
        self.editor.replace_all(&document.text);
        self.adopt(document);
        self.effects.push(Effect::Changed);
    }

    fn open(&mut self, document: Document, draft: Option<Draft>) {
        // There may have been typing while the disk was read.
        if self.is_unsaved() || self.pending.is_some() {
            return self.when_safe(Next::Open(document.origin));
        }
        self.editor = Editor::new(&document.text);
        self.adopt(document);
        (self.question, self.reread_waits) = (None, false);
        if let Some(draft) = draft {
            self.ask(Question::Recover(draft));
        }
        self.effects.push(Effect::Opened);
    }

    fn restore(&mut self, draft: Draft) {
        let text = draft.text.clone();
        self.disk.take_over(draft, self.origin().clone());
        self.edit(|editor| editor.replace_all(&text));
        self.effects.push(Effect::Restored);
        self.tell(Notice::good("Restored, and not yet saved"));
    }

    fn follow_file(&mut self, on_disk: Result<Box<Document>, Box<OpenError>>, now: Instant) {
        let origin = on_disk
            .as_ref()
            .map_or_else(|error| &error.origin, |document| &document.origin);
        if origin != self.origin() {
            return;
        }
        let is_conflict_open = matches!(self.question, Some(Question::Conflict(..)));
        match on_disk {
            // What was read may be from before our own write.
            _ if self.pending.is_some() => self.reread_waits = true,
            Err(error) => self.file_error = Some((*error).into()),
            Ok(on_disk)
                if on_disk.text == self.document.text || on_disk.text == self.editor.text() =>
            {
                self.question.take_if(|_| is_conflict_open);
                self.adopt(*on_disk);
            }
            Ok(on_disk) if !self.is_unsaved() => self.load(*on_disk),
            Ok(on_disk) => match &mut self.question {
                Some(Question::Conflict(known, _)) => *known = on_disk,
                None if now >= self.typing_ends => self.ask(Question::Conflict(on_disk, None)),
                _ => self.reread_waits = true,
            },
        }
    }

    fn start_save(&mut self, save: Save) {
        if self.pending.is_some() {
            self.queued_save = Some(save);
        } else {
            self.pending = Some(Pending::Save(save));
            self.disk
                .save(self.document.clone(), self.editor.text().into());
        }
    }

    fn finish_save(&mut self, document: Document) {
        let Some(Pending::Save(Save { next, caveat })) = self.pending.take() else {
            return;
        };
        if document.origin != *self.origin() {
            self.effects.push(Effect::Changed);
        }
        let saved = format!("Saved {}", document.origin.name());
        self.adopt(document);
        self.tell(match caveat {
            Some(caveat) => Notice::bad(format!("{saved}, but {caveat}")),
            None => Notice::good(saved),
        });
        self.queued_next = self.queued_next.take().or(next);
        self.resume();
    }

    /// Drops whatever waited on a save that did not happen, and returns that save.
    fn abandon_save(&mut self) -> Option<Save> {
        (self.queued_save, self.queued_next) = (None, None);
        match self.pending.take()? {
            Pending::Save(save) => Some(save),
            Pending::Copy(_) => None,
        }
    }

    fn resume(&mut self) {
        if let Some(save) = self.queued_save.take() {
            self.start_save(save);
        } else if let Some(next) = self.queued_next.take() {
            self.when_safe(next);
        }
    }
}
