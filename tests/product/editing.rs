//! Live coding in one terminal, with nothing lost.

use rustix::process::Signal;

use crate::*;

const DRAFTS: &str = ".local/state/fbmtui/drafts";
const END: &str = "\x1b[F";
const SAVE: &str = "\x13";

/// The editor, with `0.2` changed to `0.2 * 2` and not saved.
fn edited() -> (Sandbox, Session) {
    let (sandbox, mut session) = live("0.2");
    session.press(&format!("e{END} * 2"));
    session.shows_grey(102);
    (sandbox, session)
}

fn leave_editor(session: &mut Session) {
    session.press("\x1b");
    session.shows("? help");
}

#[test]
fn typing_reruns_the_scene_and_marks_an_error_at_its_position() {
    let (sandbox, mut session) = edited();
    session.press(" + smoo");
    session.shows("a.rhai:1:11: unknown variable `smoo`");
    session.shows_grey(102);
    let underlined: String = (0..80)
        .filter_map(|column| {
            session
                .screen()
                .cell(1, column)
                .filter(|cell| cell.underline())
                .map(|cell| cell.contents())
        })
        .collect();
    assert_eq!(underlined, "s");
    session.press("\t(");
    session.shows("smoothstep(from, to, x) Rises");
    session.press("\x1b[200~0, 1,\r\n9) * 0.2\x1b[201~");
    session.shows_grey(153);
    session.press("\x1b[1;3A\x1b[1;3A\x1b[1;3A\x1b[1;3B");
    session.shows_grey(204);
    session.press("\x1a\x1a\x1a\x1a");
    session.shows_grey(153);
    assert_eq!(sandbox.read("a.rhai"), "0.2");
    session.press(SAVE);
    session.shows("Saved a.rhai");
    assert_eq!(
        sandbox.read("a.rhai"),
        "0.2 * 2 + smoothstep(0, 1,\n9) * 0.2"
    );
    session.until(|_| sandbox.list(DRAFTS).is_empty());
}

#[test]
fn ctrl_s_at_the_picture_writes_the_tuned_values_and_no_other_byte() {
    let (sandbox, mut session) =
        live(b"// caf\xe9\r\nlet a = param(\"a\", 1.0, 0, 4);\r\nparam(\"b\", 1 + 1);\r\na * gain");
    session.shows("gain");
    session.press(&format!("Gkl\x1b[Al{SAVE}"));
    session.shows("cannot rewrite `b`");
    let expected = b"// caf\xe9\r\nparam(\"gain\", 0.55);\r\nlet a = param(\"a\", 1.1, 0, 4);\r\nparam(\"b\", 1 + 1);\r\na * gain";
    assert_eq!(std::fs::read(sandbox.path("a.rhai")).unwrap(), expected);
}

#[test]
fn a_bundled_scene_is_saved_to_a_new_file() {
    let sandbox = Sandbox::with("clouds.rhai", "mine");
    let mut session = sandbox.open("fbmtui clouds --engine cpu", SMALL);
    session.shows("octaves 5");
    session.press(&format!("O{SAVE}"));
    session.shows("Saved clouds-2.rhai");
    assert!(
        sandbox
            .read("clouds-2.rhai")
            .contains("param(\"octaves\", 6);")
            && sandbox.read("clouds.rhai") == "mine"
    );
    sandbox.write("clouds-2.rhai", "0.2");
    session.shows_grey(51);
}

#[test]
fn a_failed_save_says_why_and_loses_nothing() {
    let (sandbox, mut session) = edited();
    sandbox.ok("chmod a-w a.rhai");
    session.press(SAVE);
    session.shows("the file is read-only");
    sandbox.ok("chmod u+w a.rhai");
    session.press(SAVE);
    session.until(|_| sandbox.read("a.rhai") == "0.2 * 2");

    // A limit on file size stands in for a full disk.
    let mut session = sandbox.open(
        "sh -c 'ulimit -f 0; exec fbmtui a.rhai --engine cpu'",
        SMALL,
    );
    session.shows("parameters");
    session.press(&format!("e{END} * 2{SAVE}"));
    session.shows("Cannot save a.rhai: File too large");
    session.shows("0.2 * 2 * 2");
    assert_eq!(
        (sandbox.read("a.rhai"), sandbox.list("")),
        ("0.2 * 2".into(), vec!["a.rhai".into()])
    );
}

#[test]
fn when_the_file_changes_under_unsaved_edits_the_user_chooses() {
    let cases = [
        ("m\x13", 102, "0.2 * 2", ""),
        ("d", 204, "0.8", ""),
        ("d\x1a", 102, "0.8", ""),
        ("b", 204, "0.8", "0.2 * 2"),
    ];
    in_parallel(cases, |(answer, grey, on_disk, copy)| {
        let (sandbox, mut session) = edited();
        sandbox.write("a.rhai", "0.8");
        session.shows("has changed on disk");
        session.answer(answer);
        session.clears("has changed on disk");
        session.shows_grey(grey);
        session.until(|_| sandbox.read("a.rhai") == on_disk && sandbox.read("a-mine.rhai") == copy);
    });
}

#[test]
fn a_conflict_put_off_comes_back_at_the_save() {
    let (sandbox, mut session) = edited();
    sandbox.write("a.rhai", "0.8");
    session.shows("has changed on disk");
    session.answer("\x1b");
    session.clears("has changed on disk");
    session.press(SAVE);
    session.shows("has changed on disk");
    assert_eq!(sandbox.read("a.rhai"), "0.8");
}

#[test]
fn quitting_with_unsaved_edits_asks() {
    in_parallel([("y", "0.2 * 2"), ("n", "0.2")], |(answer, on_disk)| {
        let (sandbox, mut session) = edited();
        leave_editor(&mut session);
        session.press("q");
        session.shows("has unsaved edits");
        session.answer(answer);
        assert_eq!(
            (
                session.exit_code(),
                sandbox.read("a.rhai"),
                sandbox.list(DRAFTS)
            ),
            (0, on_disk.into(), vec![])
        );
    });
}

#[test]
fn unsaved_text_is_offered_back_after_a_hang_up_or_a_kill() {
    in_parallel([false, true], |is_killed| {
        let (sandbox, mut session) = edited();
        if is_killed {
            session.until(|_| {
                sandbox.list(DRAFTS).iter().any(|name| {
                    name.ends_with("rhai") && sandbox.read(&format!("{DRAFTS}/{name}")) == "0.2 * 2"
                })
            });
            session.signal(Signal::KILL);
        } else {
            session.hang_up();
        }
        session.exit_code();
        let mut session = sandbox.open("fbmtui ./a.rhai --engine cpu", SMALL);
        session.shows("yes, restore");
        session.answer("y");
        session.shows_grey(102);
        assert_eq!(sandbox.read("a.rhai"), "0.2");
        session.press(SAVE);
        session.until(|_| sandbox.read("a.rhai") == "0.2 * 2" && sandbox.list(DRAFTS).is_empty());
    });
}

/// This name and content are what the first release wrote.
#[test]
fn a_draft_in_the_released_format_is_still_offered() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!(
        "mkdir -p {DRAFTS}; printf 0.4 > {DRAFTS}/7322de50865bfb97-1797800000-4242.rhai"
    ));
    let mut session = sandbox.open("fbmtui clouds --engine cpu", SMALL);
    session.shows("yes, restore");
    session.answer("y");
    session.shows_grey(102);
}

#[test]
fn an_outside_editor_gets_the_terminal_and_all_its_keys() {
    let sandbox = Sandbox::with("a.rhai", "0.2 + 0 * time");
    sandbox.write(
        "my editor",
        "echo \"editing $2 $1\"; read line; echo \"$line\" > \"$2\"",
    );
    let mut session = sandbox.open(
        "env EDITOR=false VISUAL=\"sh 'my editor' --wait\" fbmtui a.rhai --engine cpu",
        SMALL,
    );
    session.shows_grey(51);
    session.press("E");
    session.shows("editing a.rhai --wait");
    session.assert_restored();
    session.press("0.4 // qqq\n");
    session.shows_grey(102);
    assert_eq!(sandbox.read("a.rhai"), "0.4 // qqq\n");

    let mut session = sandbox.open(
        "env EDITOR=no-such-editor fbmtui a.rhai --engine cpu",
        SMALL,
    );
    session.press("E");
    session.shows("Cannot start the editor `no-such-editor`");
}

#[test]
fn keys_typed_before_a_question_or_not_shown_by_it_do_not_answer_it() {
    let (sandbox, mut session) = edited();
    leave_editor(&mut session);
    session.press("qnd");
    session.answer("dsY");
    assert_eq!(
        (session.exit_code(), sandbox.read("a.rhai")),
        (0, "0.2 * 2".into())
    );
}

#[test]
fn esc_and_a_key_that_arrive_together_are_those_two_keys() {
    let (sandbox, mut session) = live("gain // some words");
    session.press("e\x1bfq");
    session.shows("gain q//");
    session.press("\x1b\x7f\x1bd\x1bG");
    session.shows("gain 0.55");
    session.press("\x1bq");
    assert_eq!(
        (session.exit_code(), sandbox.read("a.rhai")),
        (0, "gain // some words".into())
    );
    session.shows("fbmtui a.rhai --set gain=0.55");
}

#[test]
fn quitting_names_the_values_adjusted_in_a_scene_that_was_left() {
    let (sandbox, mut session) = live("gain");
    sandbox.write("b.rhai", "param(\"other\", 1) * x");
    session.press("G");
    session.shows("gain 0.55");
    session.press("b");
    session.shows("b.rhai");
    session.press("j\r");
    session.shows("other");
    session.press("q");
    assert_eq!(session.exit_code(), 0);
    session.shows("fbmtui a.rhai --set gain=0.55");
}

#[test]
fn a_second_program_leaves_a_live_draft_alone() {
    let (sandbox, _first) = edited();
    let draft = || sandbox.ok(&format!("cat {DRAFTS}/*.rhai || true"));
    let mut second = sandbox.open("fbmtui a.rhai --engine cpu", SMALL);
    second.until(|_| draft() == "0.2 * 2");
    let mut third = sandbox.open("fbmtui a.rhai --engine cpu", SMALL);
    third.shows_grey(51);
    assert!(!third.words().contains("restore"));
    third.press("q");
    assert_eq!((third.exit_code(), draft()), (0, "0.2 * 2".into()));
}

#[test]
fn each_terminals_keys_edit_as_they_say() {
    for (keys, expected) in [
        ("\x1b[1;5FZ\x1b[1;5HY", "Yx*0.5\n//aZ"),
        ("\x1bOw\x1b[1;3A\x15", "\n//a"),
        ("\x1bOw\x1b[1;3A\x15\x1a", "x*0.6\n//a"),
        ("\x1b[8~\x1b[7$12 ab", "12 ab\n//a"),
        ("\x1b[8~\x1b[d\x1b[d7\x1b[99$8", "x*078\n//a"),
    ] {
        let (sandbox, mut session) = live("x*0.5\n//a");
        session.press(&format!("e{keys}{SAVE}"));
        session.shows("Saved a.rhai");
        assert_eq!(sandbox.read("a.rhai"), expected);
    }
}

#[test]
fn a_russian_keyboard_works_and_an_unbound_key_gets_a_hint() {
    let (_sandbox, mut session) = live("fbm()");
    session.press("щz");
    session.shows("octaves 4");
    session.shows("z does nothing here; ? lists the keys");
    session.press("й");
    assert_eq!(session.exit_code(), 0);
}
