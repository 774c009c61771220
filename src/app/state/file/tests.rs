use std::fs;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use super::open_file::FIRST_MOMENT;
use super::question::Question;
use super::*;
use crate::document::Document;
use crate::document::drafts::Drafts;
use crate::term::Key;

/// The disk's news arrives only when a test lets it, so the disk is as slow as it likes.
struct Rig {
    text: Text,
    inbox: Receiver<DiskNews>,
    path: PathBuf,
    folder: tempfile::TempDir,
}

impl Rig {
    /// A file that holds `1`, edited to `2`.
    fn edited(drafts: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let (path, (sender, inbox)) = (folder.path().join("a.rhai"), channel());
        let drafts = Drafts::new(Some(folder.path().join(drafts)));
        let mut text = Text::new(
            Document::create(&path, "1").unwrap(),
            drafts,
            Arc::new(move |news| _ = sender.send(news)),
        );
        text.edit(|editor| editor.replace_all("2"));
        Self {
            text,
            inbox,
            path,
            folder,
        }
    }

    /// Passes on news up to and including the first that `is_last`.
    fn hear_until(&mut self, now: Instant, is_last: fn(&DiskNews) -> bool) {
        loop {
            let news = self.inbox.recv_timeout(Duration::from_secs(60)).unwrap();
            let is_done = is_last(&news);
            self.text.hear(news, now);
            if is_done {
                return;
            }
        }
    }

    fn has_quit(&mut self) -> bool {
        self.text.take_effects().contains(&Effect::Quit)
    }
}

const SAVED: fn(&DiskNews) -> bool = |news| matches!(news, DiskNews::Saved(_));
const REREAD: fn(&DiskNews) -> bool = |news| matches!(news, DiskNews::Reread(_));

#[test]
fn a_question_hears_only_its_own_keys_and_only_once_it_can_have_been_read() {
    let (mut rig, start) = (Rig::edited("drafts"), Instant::now());
    let at = |moments: u32| start + moments * FIRST_MOMENT;
    rig.text.when_safe(Next::Quit);
    rig.text.answer(Key::char('n'), at(9));
    rig.text.shown(at(10));
    rig.text.answer(Key::char('n'), at(10));
    rig.text.answer(Key::char('x'), at(11) - FIRST_MOMENT / 2);
    rig.text.answer(Key::char('n'), at(11));
    rig.text.answer(Key::char('d'), at(12));
    assert!(rig.text.is_unsaved() && !rig.has_quit());
    rig.text.answer(Key::char('N'), at(12));
    assert!(!rig.text.is_unsaved() && rig.has_quit());
}

#[test]
fn a_conflict_waits_for_a_pause_in_the_typing() {
    let before_typing = Instant::now();
    let mut rig = Rig::edited("drafts");
    fs::write(&rig.path, "3").unwrap();
    rig.hear_until(before_typing, REREAD);
    assert!(rig.text.question().is_none());
    let pause = rig.text.deadline().unwrap();
    rig.text.wake(pause);
    rig.hear_until(pause, REREAD);
    assert!(matches!(rig.text.question(), Some(Question::Conflict(..))));
}

#[test]
fn what_is_typed_during_a_slow_save_is_not_taken_for_saved() {
    let mut rig = Rig::edited("drafts");
    rig.text.save(None);
    rig.text.when_safe(Next::Quit);
    rig.text.edit(|editor| editor.replace_all("3"));
    rig.hear_until(Instant::now(), SAVED);
    assert!(!rig.has_quit() && matches!(rig.text.question(), Some(Question::Unsaved(Next::Quit))));
    assert_eq!(fs::read_to_string(&rig.path).unwrap(), "2");
}

#[test]
fn a_second_save_follows_a_slow_first_and_then_quitting_does() {
    let mut rig = Rig::edited("drafts");
    rig.text.save(None);
    rig.text.edit(|editor| editor.replace_all("3"));
    rig.text.save(None);
    rig.text.when_safe(Next::Quit);
    rig.hear_until(Instant::now(), SAVED);
    assert!(!rig.has_quit());
    rig.hear_until(Instant::now(), SAVED);
    assert!(rig.has_quit() && fs::read_to_string(&rig.path).unwrap() == "3");
}

#[test]
fn where_no_draft_can_be_kept_the_text_is_saved_beside_its_file() {
    let mut rig = Rig::edited("a.rhai/drafts");
    assert!(rig.text.close().unwrap().contains("a-mine.rhai"));
    assert_eq!(
        fs::read_to_string(rig.folder.path().join("a-mine.rhai")).unwrap(),
        "2"
    );
}
