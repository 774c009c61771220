//! The questions to ask before text could be lost. Only the keys that they show answer them.

use std::time::Duration;

use crate::document::drafts::Draft;
use crate::document::{Document, Origin};
use crate::term::{Code, Key};

/// Something that the user has asked for, which waits until the text is saved or discarded.
#[derive(Clone, Debug, PartialEq)]
pub enum FollowUp {
    Quit,
    EditExternally,
    Open(Origin),
}

pub enum Question {
    Unsaved(FollowUp),
    /// The file has changed to this while there were unsaved edits. A save may have found that out.
    Conflict(Box<Document>, Option<SaveRequest>),
    Recover(Draft),
}

#[derive(Clone, Debug, Default)]
pub struct SaveRequest {
    pub follow_up: Option<FollowUp>,
    /// This is added to the notice that the save worked.
    pub caveat: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Yes,
    No,
    KeepMine,
    LoadFromDisk,
    KeepBoth,
    Later,
    /// Quits, and leaves the draft to be offered next time.
    Quit,
}

/// The label of some keys, what they mean, the keys themselves, and the answer that they give.
type Row = (&'static str, &'static str, &'static [Key], Answer);

const ESCAPE: &[Key] = &[Key::plain(Code::Escape)];
const INTERRUPT: Key = Key::char('c').ctrl();

#[rustfmt::skip]
const UNSAVED: &[Row] = &[
    ("y Ctrl-S", "yes, save", &[Key::char('y'), Key::char('s').ctrl()], Answer::Yes),
    ("n", "no, discard them", &[Key::char('n')], Answer::No),
    ("Esc", "cancel", ESCAPE, Answer::Later),
    ("Ctrl-C", "quit; they are offered next time", &[INTERRUPT], Answer::Quit),
];

#[rustfmt::skip]
const CONFLICT: &[Row] = &[
    ("m", "keep mine: saving replaces the file", &[Key::char('m')], Answer::KeepMine),
    ("d", "discard mine, load the disk's (can be undone)", &[Key::char('d')], Answer::LoadFromDisk),
    ("b", "both: save mine as a copy, load the disk's", &[Key::char('b')], Answer::KeepBoth),
    ("Esc", "decide later", ESCAPE, Answer::Later),
    ("Ctrl-C", "quit; mine is offered next time", &[INTERRUPT], Answer::Quit),
];

#[rustfmt::skip]
const RECOVER: &[Row] = &[
    ("y", "yes, restore", &[Key::char('y')], Answer::Yes),
    ("n", "no, delete them", &[Key::char('n')], Answer::No),
    ("Esc", "ask again next time", ESCAPE, Answer::Later),
    ("q Ctrl-C", "quit, and ask again next time", &[Key::char('q'), INTERRUPT], Answer::Quit),
];

impl Question {
    fn rows(&self) -> &'static [Row] {
        match self {
            Self::Unsaved(_) => UNSAVED,
            Self::Conflict(..) => CONFLICT,
            Self::Recover(_) => RECOVER,
        }
    }

    /// Whether it holds up something that the user has asked for.
    pub fn follows_a_key(&self) -> bool {
        matches!(self, Self::Unsaved(_) | Self::Conflict(_, Some(_)))
    }

    /// Returns the label and the meaning of each answer.
    pub fn answers(&self) -> Vec<(&'static str, &'static str)> {
        self.rows().iter().map(|row| (row.0, row.1)).collect()
    }

    /// Neither Caps Lock nor the keyboard's layout makes a difference.
    pub fn answer_to(&self, key: Key) -> Option<Answer> {
        let mut key = key.as_command();
        if let Code::Char(c) = &mut key.code {
            c.make_ascii_lowercase();
        }
        let (.., answer) = self.rows().iter().find(|row| row.2.contains(&key))?;
        Some(*answer)
    }

    /// Returns the title and the text of the question about the file with this name.
    pub fn wording(&self, name: &str) -> (&'static str, String) {
        match self {
            Self::Unsaved(_) => (
                "unsaved edits",
                format!("{name} has unsaved edits. Save them first?"),
            ),
            Self::Conflict(..) => (
                "conflict",
                format!("{name} has changed on disk, and you have unsaved edits."),
            ),
            Self::Recover(draft) => {
                let age = in_words(draft.written.elapsed().unwrap_or_default());
                let text = format!("Unsaved edits to {name} were left {age} ago. Restore them?");
                ("recover", text)
            }
        }
    }
}

fn in_words(age: Duration) -> String {
    match age.as_secs() / 60 {
        0..2 => "a moment".into(),
        minutes @ 2..120 => format!("{minutes} minutes"),
        minutes @ 120..2880 => format!("{} hours", minutes / 60),
        minutes => format!("{} days", minutes / 1440),
    }
}
