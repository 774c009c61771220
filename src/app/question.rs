//! The questions that stand between the user and lost text.

use std::time::Duration;

use termina::event::KeyCode;

use super::keys::Chord;
use super::{App, Request};
use crate::document::drafts::Draft;
use crate::document::{Document, Origin};

/// What was asked for, and waits until the text is safe.
#[derive(Clone, Debug, PartialEq)]
pub enum Next {
    Quit,
    EditOutside,
    Open(Origin),
}

pub enum Question {
    Unsaved(Next),
    /// The file changed under unsaved edits. `saving` is set if a save ran into it.
    Conflict {
        on_disk: Box<Document>,
        saving: Option<Option<Next>>,
    },
    Recover(Draft),
}

type Answers = &'static [(&'static str, &'static str)];

impl Question {
    /// A title, the question, and the keys that answer it.
    pub fn wording(&self, name: &str) -> (&'static str, String, Answers) {
        match self {
            Self::Unsaved(_) => (
                "unsaved edits",
                format!("{name} has unsaved edits. Save them first?"),
                &[("y", "yes, save"), ("n", "no, discard them"), ("Esc", "cancel")],
            ),
            Self::Conflict { .. } => (
                "conflict",
                format!("{name} has changed on disk, and you have unsaved edits."),
                &[
                    ("m", "keep mine: saving replaces the file"),
                    ("d", "load the disk's: undo brings mine back"),
                    ("b", "both: save mine as a copy, load the disk's"),
                    ("Esc", "decide later"),
                ],
            ),
            Self::Recover(draft) => (
                "recover",
                format!(
                    "Unsaved edits to {name} were left {} ago. Restore them?",
                    age(draft.written.elapsed().unwrap_or_default())
                ),
                &[("y", "yes, restore"), ("n", "no, delete them"), ("Esc", "ask again next time")],
            ),
        }
    }
}

fn age(age: Duration) -> String {
    match age.as_secs() / 60 {
        0..2 => "a moment".into(),
        minutes @ 2..120 => format!("{minutes} minutes"),
        minutes @ 120..2880 => format!("{} hours", minutes / 60),
        minutes => format!("{} days", minutes / 1440),
    }
}

impl App {
    pub fn when_saved(&mut self, next: Next) -> Option<Request> {
        if self.is_unsaved() {
            self.question = Some(Question::Unsaved(next));
            return None;
        }
        self.proceed(next)
    }

    pub fn proceed(&mut self, next: Next) -> Option<Request> {
        match (next, self.document.origin.path()) {
            (Next::Quit, _) => Some(Request::Quit),
            (Next::EditOutside, Some(path)) => Some(Request::ExternalEditor(path.to_owned())),
            // A bundled scene has no file to edit until it is saved.
            (Next::EditOutside, None) => self.save(Some(Next::EditOutside)),
            (Next::Open(origin), _) => {
                self.open(origin);
                None
            }
        }
    }

    pub fn answer(&mut self, chord: Chord) -> Option<Request> {
        match (self.question.take()?, chord) {
            (_, Chord::Plain(KeyCode::Escape)) => {}
            (Question::Unsaved(next), Chord::Char('y' | 's') | Chord::Ctrl('s')) => {
                return self.save(Some(next));
            }
            (Question::Unsaved(next), Chord::Char('n' | 'd')) => {
                self.replace_text(&self.document.text.clone());
                return self.proceed(next);
            }
            // Insisting quits. The draft stays, so nothing is lost even then.
            (Question::Unsaved(Next::Quit), Chord::Ctrl('c')) => return Some(Request::Quit),
            (Question::Conflict { on_disk, saving }, Chord::Char('m')) => {
                self.adopt(*on_disk);
                match saving {
                    Some(next) => return self.save(next),
                    None => self.tell(Ok("Kept your edits; saving will replace the file on disk".into())),
                }
            }
            (Question::Conflict { on_disk, .. }, Chord::Char(key @ ('d' | 'b'))) => {
                if key == 'd' {
                    self.tell(Ok("Loaded the file; Ctrl-Z in the editor brings your edits back".into()));
                }
                if key == 'd' || self.save_copy() {
                    let text = on_disk.text.clone();
                    self.adopt(*on_disk);
                    self.replace_text(&text);
                }
            }
            (Question::Recover(draft), Chord::Char('y' | 'r')) => self.restore(&draft),
            (Question::Recover(draft), Chord::Char('n' | 'd')) => {
                std::fs::remove_file(&draft.path).ok();
            }
            (Question::Conflict { .. } | Question::Recover(_), Chord::Ctrl('c'))
            | (Question::Recover(_), Chord::Char('q')) => {
                return self.when_saved(Next::Quit);
            }
            (question, _) => self.question = Some(question),
        }
        None
    }
}
