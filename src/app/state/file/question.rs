//! The questions that stand between the user and lost text. Only the keys that they show answer.

use std::time::Duration;

use crate::document::drafts::Draft;
use crate::document::{Document, Origin};
use crate::term::{Code, Key};

/// What was asked for, and waits until the text is safe.
#[derive(Clone, Debug, PartialEq)]
pub enum Next {
    Quit,
    EditOutside,
    Open(Origin),
}

pub enum Question {
    Unsaved(Next),
    /// The file changed under unsaved edits.
    Conflict(Box<Document>, Option<Save>),
    Recover(Draft),
}

/// A save that was asked for.
#[derive(Clone, Debug, Default)]
pub struct Save {
    pub next: Option<Next>,
    /// What to add to the news that it worked.
    pub caveat: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Yes,
    No,
    Mine,
    Disk,
    Both,
    Later,
    /// The draft stays.
    Quit,
}

pub struct Choice {
    pub label: &'static str,
    pub meaning: &'static str,
    keys: &'static [Key],
    answer: Answer,
}

const fn choice(
    label: &'static str,
    meaning: &'static str,
    keys: &'static [Key],
    answer: Answer,
) -> Choice {
    Choice {
        label,
        meaning,
        keys,
        answer,
    }
}

const ESCAPE: &[Key] = &[Key::plain(Code::Escape)];
const INTERRUPT: Key = Key::char('c').ctrl();

#[rustfmt::skip]
const UNSAVED: &[Choice] = &[
    choice("y Ctrl-S", "yes, save", &[Key::char('y'), Key::char('s').ctrl()], Answer::Yes),
    choice("n", "no, discard them", &[Key::char('n')], Answer::No),
    choice("Esc", "cancel", ESCAPE, Answer::Later),
    choice("Ctrl-C", "quit; they are offered next time", &[INTERRUPT], Answer::Quit),
];

#[rustfmt::skip]
const CONFLICT: &[Choice] = &[
    choice("m", "keep mine: saving replaces the file", &[Key::char('m')], Answer::Mine),
    choice("d", "discard mine, load the disk's (can be undone)", &[Key::char('d')], Answer::Disk),
    choice("b", "both: save mine as a copy, load the disk's", &[Key::char('b')], Answer::Both),
    choice("Esc", "decide later", ESCAPE, Answer::Later),
    choice("Ctrl-C", "quit; mine is offered next time", &[INTERRUPT], Answer::Quit),
];

#[rustfmt::skip]
const RECOVER: &[Choice] = &[
    choice("y", "yes, restore", &[Key::char('y')], Answer::Yes),
    choice("n", "no, delete them", &[Key::char('n')], Answer::No),
    choice("Esc", "ask again next time", ESCAPE, Answer::Later),
    choice("q Ctrl-C", "quit, and ask again next time", &[Key::char('q'), INTERRUPT], Answer::Quit),
];

impl Question {
    pub fn choices(&self) -> &'static [Choice] {
        match self {
            Self::Unsaved(_) => UNSAVED,
            Self::Conflict(..) => CONFLICT,
            Self::Recover(_) => RECOVER,
        }
    }

    /// Neither Caps Lock nor the keyboard's script makes a difference.
    pub fn answer_to(&self, key: Key) -> Option<Answer> {
        let mut key = key.as_command();
        if let Code::Char(c) = &mut key.code {
            c.make_ascii_lowercase();
        }
        self.choices()
            .iter()
            .find(|choice| choice.keys.contains(&key))
            .map(|choice| choice.answer)
    }

    /// A title, and the question about the file of this name.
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
                (
                    "recover",
                    format!("Unsaved edits to {name} were left {age} ago. Restore them?"),
                )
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
