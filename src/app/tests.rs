//! The app without a terminal: any keys, at any size.

use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use ratatui::layout::Rect;
use termina::event::{KeyCode, KeyEvent, Modifiers, MouseButton, MouseEvent, MouseEventKind};

use super::editor::Editor;
use super::screen::Traffic;
use super::*;
use crate::ui::editor::Footer;

fn app_on(text: &str, folder: &std::path::Path) -> (App, Receiver<Event>) {
    let (events, inbox) = channel();
    let options = Options {
        document: Document::create(&folder.join("a.rhai"), text).unwrap(),
        settings: Settings::default(),
        time: 0.0,
        view: View::default(),
        engine: Choice::Cpu,
        gpu: None,
        samples: 1,
        paused: true,
        panels: true,
    };
    let mut app = App::new(options, events);
    app.drafts = files::DraftKeeper::default();
    (app, inbox)
}

/// Takes the workers' news until there is a frame of the current state.
fn settle(app: &mut App, inbox: &Receiver<Event>) {
    loop {
        app.order_frame(Duration::from_millis(33));
        let is_waiting = app.is_drawing() || app.scene().is_none() && app.shown_error().is_none();
        match if is_waiting {
            Some(inbox.recv_timeout(Duration::from_secs(60)).expect("no news"))
        } else {
            inbox.try_recv().ok()
        } {
            Some(Event::Ran(finished)) => app.on_ran(*finished),
            Some(Event::Drawn(frame)) => app.frame = Some(frame),
            Some(Event::EngineFailed(reason)) => panic!("{reason}"),
            Some(_) => {}
            None => return,
        }
    }
}

const SCENES: [&str; 4] = [
    "let f = fbm(pos * param(\"名前 long name here\", 2.0)) + time; param(\"on\", true); print(\"a\\x1b\"); f * mouse",
    "plot_range(-1e20, 1e-9); plot(\"a\", 1 / floor(x)); plot(\"b\\x07\", vec2(sqrt(-x), 1e38 * x)); ",
    "\tlet é = .5; // \x1b 雲\n\nbroken(",
    "param(\"k\", \"a\", [\"a\"]); let c = x > 0.5; 0 / 0",
];

#[test]
fn every_mode_draws_at_every_size() {
    for (text, keys) in
        SCENES.iter().flat_map(|text| ["", "e", "b", "?", "vc", "m", "ex\x1bq"].map(|keys| (text, keys)))
    {
        let folder = tempfile::tempdir().unwrap();
        let (mut app, inbox) = app_on(text, folder.path());
        app.area = Rect::new(0, 0, 80, 24);
        settle(&mut app, &inbox);
        keys.chars().for_each(|key| {
            _ = app.on_key(if key == '\x1b' { KeyCode::Escape } else { KeyCode::Char(key) }.into())
        });
        app.tell(Err("a notice that is long enough to need more than one row".into()));
        settle(&mut app, &inbox);
        for (width, height) in [0, 1, 2, 3, 5, 8, 9, 14, 30, 56, 64, 130]
            .into_iter()
            .flat_map(|width| [0, 1, 2, 3, 4, 6, 9, 18, 40].map(|height| (width, height)))
        {
            app.area = Rect::new(0, 0, width, height);
            let screen = app.draw(Traffic::default());
            assert!(
                screen.area == app.area
                    && screen.content.iter().all(|cell| !cell.symbol().contains(char::is_control))
            );
        }
    }
}

#[test]
fn random_keys_mice_and_sizes_never_panic_or_hang() {
    use KeyCode::*;
    // Left out: the keys that write files into the working folder.
    let chars: Vec<char> = "oOgGkjhlHLrR ,.wasd+-[]cvVeeebfm?qnxyz01(\"é雲".chars().collect();
    let codes = [
        Enter,
        Tab,
        Backspace,
        Delete,
        Escape,
        Up,
        Down,
        Left,
        Right,
        Home,
        End,
        PageUp,
        PageDown,
        Function(1),
    ];
    let kinds = [
        MouseEventKind::Down(MouseButton::Left),
        MouseEventKind::Drag(MouseButton::Left),
        MouseEventKind::ScrollUp,
        MouseEventKind::Moved,
    ];
    for seed in 0..12 {
        let (mut random, folder) = (fastrand::Rng::with_seed(seed), tempfile::tempdir().unwrap());
        let (mut app, inbox) = app_on(SCENES[seed as usize % SCENES.len()], folder.path());
        for _ in 0..400 {
            let modifiers = random
                .choice([
                    Modifiers::NONE,
                    Modifiers::NONE,
                    Modifiers::NONE,
                    Modifiers::SHIFT,
                    Modifiers::ALT,
                    Modifiers::CONTROL,
                ])
                .unwrap();
            let code = if random.bool() {
                Char(*random.choice(&chars).unwrap())
            } else {
                random.choice(codes).unwrap()
            };
            let could_save = matches!(code, Char('s' | 'y')) && app.document.origin.path().is_none();
            match random.u8(0..12) {
                0 => app.area = Rect::new(0, 0, random.u16(0..110), random.u16(0..34)),
                1 | 2 => {
                    _ = app.on_mouse(MouseEvent {
                        kind: random.choice(kinds).unwrap(),
                        column: random.u16(0..120),
                        row: random.u16(0..36),
                        modifiers,
                    })
                }
                3 => app.on_paste("fbm(\r\n\t1.5\0"),
                _ if could_save => {}
                _ => _ = app.on_key(KeyEvent::new(code, modifiers)),
            }
            // Any draft on offer is the developer's own.
            app.question.take_if(|question| matches!(question, question::Question::Recover(_)));
            settle(&mut app, &inbox);
            assert_eq!(app.draw(Traffic::default()).area, app.area);
            assert_eq!(app.editor.text(), app.editor.widget().lines().join("\n"));
        }
    }
}

#[test]
fn a_conflict_waits_for_a_pause_in_the_typing() {
    let folder = tempfile::tempdir().unwrap();
    let ((mut app, _inbox), path) = (app_on("x", folder.path()), folder.path().join("a.rhai"));
    app.replace_text("y");
    app.typing_ends += Duration::from_secs(3600);
    std::fs::write(&path, "1").unwrap();
    app.on_file_changed(&path);
    assert!(!app.raise_conflict(std::time::Instant::now()) && app.question.is_none());
    app.typing_ends = std::time::Instant::now();
    assert!(app.raise_conflict(app.typing_ends) && app.question.is_some());
}

#[test]
fn tab_indents_a_selection_and_shift_tab_takes_it_back() {
    let mut editor = typed("a\n b");
    editor.select_all();
    editor.complete();
    assert_eq!(editor.text(), "    a\n     b");
    editor.indent(-1);
    editor.indent(-1);
    assert_eq!(editor.text(), "a\nb");
}

fn typed(text: &str) -> Editor {
    let mut editor = Editor::new("");
    editor.paste(text);
    editor
}

#[test]
fn tab_completes_what_fits_the_place() {
    for (before, after) in [
        ("turb", "turbulence"),
        ("let depth = 1; dep", "let depth = 1; depth"),
        ("fbm(#{ lac", "fbm(#{ lacunarity"),
        ("x.palette(\"em", "x.palette(\"ember"),
        ("fbm(#{ noise: \"ce", "fbm(#{ noise: \"cellular"),
        ("qqq", "qqq"),
        ("", "    "),
    ] {
        let mut editor = typed(before);
        editor.complete();
        assert_eq!(editor.text(), after);
    }
    let mut editor = typed("rid");
    let cycle = [(); 3].map(|()| {
        editor.complete();
        editor.text().to_owned()
    });
    assert_eq!(cycle, ["ridge", "ridged_multifractal", "ridge"]);
}

#[test]
fn the_call_around_the_cursor_shows_its_help() {
    let Footer::Help { signature, .. } = typed("mix(sin(x), [1, 2], ").footer() else { panic!() };
    assert_eq!(signature, "mix(a, b, share)");
}

#[test]
fn a_replacement_is_one_step_of_undo_and_redo() {
    let mut editor = typed("a\nx * 1.5");
    editor.turn_number(1);
    editor.replace_all("b\nc");
    let mut after = |step: fn(&mut Editor)| {
        step(&mut editor);
        editor.text().to_owned()
    };
    assert_eq!(
        [after(Editor::undo), after(Editor::undo), after(Editor::redo)],
        ["a\nx * 1.6", "a\nx * 1.5", "a\nx * 1.6"]
    );
}

#[test]
fn search_goes_round_the_matches() {
    let mut editor = Editor::new("one\nFbm two\nfbm");
    editor.start_search();
    "fb".chars().for_each(|c| editor.type_key(KeyCode::Char(c).into()));
    let lines = [(); 3].map(|()| {
        let line = editor.widget().cursor().0;
        editor.type_key(KeyCode::Enter.into());
        line
    });
    assert_eq!((lines, editor.text()), ([1, 2, 1], "one\nFbm two\nfbm"));
}
