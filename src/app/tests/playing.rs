//! Holding edits back, performing, and looking at the variable at the cursor.

use tempfile::TempDir;

use super::*;
use crate::app::state::{Mode, Page};

const RUN: Key = Key::plain(Code::Enter).alt();
const UP: Key = Key::plain(Code::Up).alt();
const SAVE: Key = Key::char('s').ctrl();
const F2: Key = Key::plain(Code::Function(2));
const F3: Key = Key::plain(Code::Function(3));

/// The editor is open in manual mode.
fn manual(text: &str) -> (Harness, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let mut harness = Harness::with(text, folder.path(), |it| it.manual = true);
    harness.settle();
    harness.type_keys("e");
    (harness, folder)
}

impl Harness {
    fn press(&mut self, key: Key) {
        self.send(term::Event::Key(key));
    }

    /// Puts the cursor just after the first `place` in the text, and types there.
    fn type_after(&mut self, place: &str, keys: &str) {
        let file = &mut self.app.state.file;
        let offset = file.editor().text().find(place).unwrap() + place.len();
        file.edit(|editor| editor.move_to(offset));
        self.type_keys(keys);
    }

    fn running_text(&mut self) -> String {
        self.until(|app| !app.state.runner.is_running());
        self.app.state.runner.scene_text().unwrap().into()
    }

    fn save_from_outside(&mut self, folder: &TempDir, text: &str) {
        std::fs::write(folder.path().join("a.rhai"), text).unwrap();
        self.now += Duration::from_secs(5);
        self.app.state.file.reread();
    }

    /// Whether anything is drawn over the picture.
    fn covers_picture(&mut self) -> bool {
        self.settle();
        let (cells, picture) = (self.draw().cells, self.app.state.layout().picture);
        picture
            .positions()
            .any(|at| cells[at] != Default::default())
    }
}

#[test]
fn a_held_edit_runs_only_when_it_is_asked_for() {
    for key in [RUN, Key::plain(Code::Enter).ctrl(), SAVE, F2] {
        let (mut harness, _folder) = manual("0.2");
        harness.type_after("0.2", "5");
        assert_eq!(harness.running_text(), "0.2");
        harness.press(key);
        assert_eq!(harness.running_text(), "0.25", "{key}");
        assert!(harness.app.state.held.is_empty());
    }
}

#[test]
fn the_errors_and_warnings_are_those_of_the_held_text() {
    let (mut harness, _folder) = manual("x");
    harness.type_after("x", " + tiem");
    harness.until(|app| {
        app.state
            .error()
            .is_some_and(|it| it.message.contains("tiem"))
    });
    assert_eq!(harness.app.state.error_offset(), Some(4));
    harness.press(RUN);
    assert_eq!(harness.running_text(), "x");
    harness.type_after("", "let tiem = 1; 0 / 0 * ");
    harness.type_after("+ tiem", "; 0 / 0");
    harness.until(|app| app.state.error().is_none() && !app.state.warnings().is_empty());
    assert!(harness.app.state.runner.error().is_some());
}

#[test]
fn turning_a_number_runs_it_and_no_edit_elsewhere() {
    let (mut harness, _folder) = manual("let a = 1;\nlet b = 0.2;\nb");
    harness.type_after("a = 1", " + (");
    harness.type_after(";\nb", " * 3");
    harness.type_after("0.2", "");
    (0..2).for_each(|_| harness.press(UP));
    assert_eq!(harness.running_text(), "let a = 1;\nlet b = 0.4;\nb");
    harness.press(Key::char('z').ctrl());
    harness.press(Key::plain(Code::Down).alt());
    assert_eq!(harness.running_text(), "let a = 1;\nlet b = 0.2;\nb");
    (0..2).for_each(|_| harness.press(UP));
    harness.type_after("+ (", "7)");
    harness.type_after("* 3", "");
    harness.press(UP);
    assert_eq!(
        harness.running_text(),
        "let a = 1 + (7);\nlet b = 0.4;\nb * 4"
    );
    assert!(harness.app.state.held.is_empty());
}

#[test]
fn neither_a_parameter_nor_an_import_lets_a_held_edit_run() {
    let folder = tempfile::tempdir().unwrap();
    let library = |value| std::fs::write(folder.path().join("k.rhai"), format!("print({value});"));
    library(1).unwrap();
    let mut harness = Harness::with("import \"k\"; gain", folder.path(), |it| it.manual = true);
    harness.settle();
    harness.type_keys("e");
    harness.type_after("gain", " / 2\x1bG");
    library(2).unwrap();
    harness.until(|app| app.state.runner.printed() == ["2"]);
    assert_eq!(harness.running_text(), "import \"k\"; gain");
    assert!(!harness.app.state.held.is_empty());
}

#[test]
fn saving_the_values_keeps_a_starting_value_that_a_held_edit_has_changed() {
    let (mut harness, _folder) = manual("param(\"a\", 1) * gain");
    harness.type_after("1", "0");
    harness.until(|app| app.state.held.good().is_some());
    harness.type_keys("\x1blG");
    harness.press(SAVE);
    assert_eq!(
        harness.running_text(),
        "param(\"gain\", 0.55);\nparam(\"a\", 10) * gain"
    );
}

#[test]
fn an_outside_save_runs_unless_edits_are_held() {
    let (mut harness, folder) = manual("0.2");
    harness.save_from_outside(&folder, "0.4");
    harness.until(|app| app.state.runner.scene_text() == Some("0.4"));
    harness.type_after("0.4", "5");
    harness.save_from_outside(&folder, "0.6");
    harness.until(|app| app.state.question().is_some());
    assert_eq!(harness.running_text(), "0.4");
    assert_eq!(harness.app.state.file.editor().text(), "0.45");
}

#[test]
fn in_a_performance_nothing_covers_the_picture_and_all_goes_to_the_log() {
    let folder = tempfile::tempdir().unwrap();
    let mut harness = Harness::with("let f = x; 0 / 0", folder.path(), |it| {
        (it.manual, it.perform, it.panels) = (true, true, false)
    });
    for keys in ["", "z", "v", "\x1bf", "fc", "o"] {
        harness.type_keys(keys);
        assert!(!harness.covers_picture(), "{keys}");
    }
    harness.save_from_outside(&folder, "tiem");
    harness.until(|app| app.state.error().is_some());
    assert!(!harness.covers_picture());
    harness.type_keys("e+");
    assert!(!harness.covers_picture());
    harness.type_keys("\x1b");
    harness.save_from_outside(&folder, "y");
    harness.until(|app| app.state.file.question().is_some());
    assert!(!harness.covers_picture());
    let log = Vec::from_iter(harness.app.state.messages.log().cloned()).join("\n");
    for words in [
        "z does nothing",
        "unknown variable `tiem`",
        "has changed on disk",
    ] {
        assert!(log.contains(words), "{log}");
    }
    // Whoever opens the editor and types at once has not seen the question.
    harness.type_keys("e");
    harness.draw();
    harness.now += Duration::from_secs(1);
    harness.type_keys("d");
    assert!(harness.app.state.question().is_some());
    harness.app.state.mode = Mode::Picture;
    // The question that waits takes no key.
    harness.type_keys("m");
    assert!(matches!(harness.app.state.page, Some((Page::Log, _))));
    harness.type_keys("q");
    assert!(harness.app.state.question().is_some() && !harness.covers_picture());
    assert_eq!(harness.commands, []);
}

#[test]
fn the_variable_at_the_cursor_is_shown_through_edits_until_the_editor_closes() {
    let shown = |harness: &mut Harness| {
        harness.running_text();
        harness.app.state.variable().map(|it| it.name.clone())
    };
    let (mut harness, _folder) = manual("fn f(p) {\nlet q = p * 2;\nq }\nf(x)");
    harness.type_after("let q", "");
    harness.press(F3);
    assert_eq!(shown(&mut harness).as_deref(), Some("q"));
    harness.type_after("", "let k = y;\u{a0}");
    harness.type_after("f(x)", " + k");
    harness.press(F3);
    assert!(
        harness
            .app
            .state
            .messages
            .notice()
            .unwrap()
            .text
            .contains("has not run")
    );
    harness.press(RUN);
    assert_eq!(shown(&mut harness).as_deref(), Some("q"));
    for (place, expected) in [
        ("let q", None),
        ("+ k", Some("k")),
        ("fn f", None),
        ("f(p", Some("p")),
    ] {
        harness.type_after(place, "");
        harness.press(F3);
        assert_eq!(shown(&mut harness).as_deref(), expected, "{place}");
        let notice = harness.app.state.messages.notice();
        assert_eq!(
            notice.is_some_and(|it| it.text.contains("`f`")),
            place == "fn f"
        );
    }
    harness.type_keys("\x1b");
    assert_eq!(shown(&mut harness), None);
}
