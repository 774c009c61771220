use std::fs;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use super::open_file::READING_TIME;
use super::question::Question;
use super::*;
use crate::document::Document;
use crate::document::drafts::Drafts;
use crate::term::Key;

/// Events from the disk arrive only when a test passes them on, so a test can make the disk slow.
struct Harness {
    file: OpenFile,
    inbox: Receiver<DiskEvent>,
    path: PathBuf,
    folder: tempfile::TempDir,
}

impl Harness {
    /// Opens a file that holds `1`, and edits the text to `2`.
    fn edited(drafts: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let (path, (sender, inbox)) = (folder.path().join("a.rhai"), channel());
        let drafts = Drafts::new(Some(folder.path().join(drafts)));
        let mut file = OpenFile::new(
            Document::create(&path, "1").unwrap(),
            drafts,
            Arc::new(move |event| _ = sender.send(event)),
        );
        file.edit(|editor| editor.replace_all("2"));
        Self {
            file,
            inbox,
            path,
            folder,
        }
    }

    /// Passes on events up to and including the first that `is_last`.
    fn handle_until(&mut self, now: Instant, is_last: fn(&DiskEvent) -> bool) {
        loop {
            let event = self.inbox.recv_timeout(Duration::from_secs(60)).unwrap();
            let is_done = is_last(&event);
            self.file.handle(event, now);
            if is_done {
                return;
            }
        }
    }

    fn has_quit(&mut self) -> bool {
        self.file.take_effects().contains(&FileEffect::Quit)
    }
}

const SAVED: fn(&DiskEvent) -> bool = |event| matches!(event, DiskEvent::Saved(_));
const REREAD: fn(&DiskEvent) -> bool = |event| matches!(event, DiskEvent::Reread(_));

#[test]
fn a_question_accepts_only_its_own_keys_and_only_once_it_can_have_been_read() {
    let (mut harness, start) = (Harness::edited("drafts"), Instant::now());
    let at = |moments: u32| start + moments * READING_TIME;
    harness.file.once_saved(FollowUp::Quit);
    harness.file.answer(Key::char('n'), at(9));
    harness.file.mark_shown(at(10));
    harness.file.answer(Key::char('n'), at(10));
    harness
        .file
        .answer(Key::char('x'), at(11) - READING_TIME / 2);
    harness.file.answer(Key::char('n'), at(11));
    harness.file.answer(Key::char('d'), at(12));
    assert!(harness.file.is_unsaved() && !harness.has_quit());
    harness.file.answer(Key::char('N'), at(12));
    assert!(!harness.file.is_unsaved() && harness.has_quit());
}

#[test]
fn a_conflict_waits_for_a_pause_in_the_typing() {
    let before_typing = Instant::now();
    let mut harness = Harness::edited("drafts");
    fs::write(&harness.path, "3").unwrap();
    harness.handle_until(before_typing, REREAD);
    assert!(harness.file.question().is_none());
    let pause = harness.file.deadline().unwrap();
    harness.file.wake(pause);
    harness.handle_until(pause, REREAD);
    assert!(matches!(
        harness.file.question(),
        Some(Question::Conflict(..))
    ));
}

#[test]
fn what_is_typed_during_a_slow_save_is_not_taken_for_saved() {
    let mut harness = Harness::edited("drafts");
    harness.file.save();
    harness.file.once_saved(FollowUp::Quit);
    harness.file.edit(|editor| editor.replace_all("3"));
    harness.handle_until(Instant::now(), SAVED);
    assert!(
        !harness.has_quit()
            && matches!(
                harness.file.question(),
                Some(Question::Unsaved(FollowUp::Quit))
            )
    );
    assert_eq!(fs::read_to_string(&harness.path).unwrap(), "2");
}

#[test]
fn a_second_save_follows_a_slow_first_and_then_quitting_does() {
    let mut harness = Harness::edited("drafts");
    harness.file.save();
    harness.file.edit(|editor| editor.replace_all("3"));
    harness.file.save();
    harness.file.once_saved(FollowUp::Quit);
    harness.handle_until(Instant::now(), SAVED);
    assert!(!harness.has_quit());
    harness.handle_until(Instant::now(), SAVED);
    assert!(harness.has_quit() && fs::read_to_string(&harness.path).unwrap() == "3");
}

#[test]
fn where_no_draft_can_be_kept_the_text_is_saved_beside_its_file() {
    let mut harness = Harness::edited("a.rhai/drafts");
    assert!(harness.file.close().unwrap().contains("a-mine.rhai"));
    assert_eq!(
        fs::read_to_string(harness.folder.path().join("a-mine.rhai")).unwrap(),
        "2"
    );
}
