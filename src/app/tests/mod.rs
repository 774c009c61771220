//! Drives the app without a terminal, with any keys and at any size.

mod playing;
mod screen;

use std::path::Path;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use super::controller::{App, LoopCommand, Options};
use super::event::Event;
use super::output::meter::Throughput;
use crate::document::Document;
use crate::document::drafts::Drafts;
use crate::engine::{Cpu, Engine, EngineChoice};
use crate::picture::View;
use crate::scene::Settings;
use crate::term::{self, Code, ColorMode, Frame, Key, Mouse, MouseAction};
use crate::ui::{Position, Rect};

/// An app on `a.rhai` in a folder of its own, which holds its drafts too.
struct Harness {
    app: App,
    inbox: Receiver<Event>,
    /// This runs ahead of the real time, so that nothing has to wait.
    now: Instant,
    commands: Vec<LoopCommand>,
}

impl Harness {
    fn new(text: &str, folder: &Path) -> Self {
        Self::with(text, folder, |_| ())
    }

    fn with(text: &str, folder: &Path, change: impl FnOnce(&mut Options)) -> Self {
        let (events, inbox) = channel();
        let mut options = Options {
            document: Document::create(&folder.join("a.rhai"), text).unwrap(),
            drafts: Drafts::new(Some(folder.join("drafts"))),
            settings: Settings::default(),
            sources: Default::default(),
            time: 0.0,
            view: View::default(),
            start_engine: Box::new(|| Engine::start(EngineChoice::Cpu, Cpu::default())),
            samples: Some(1),
            paused: true,
            panels: true,
            manual: false,
            perform: false,
        };
        change(&mut options);
        let app = App::new(options, Rect::new(0, 0, 80, 24), &events);
        Self {
            app,
            inbox,
            now: Instant::now(),
            commands: Vec::new(),
        }
    }

    fn send(&mut self, event: term::Event) {
        self.handle(Event::Terminal(event));
    }

    fn handle(&mut self, event: Event) {
        self.app.handle(event, self.now);
        self.commands.extend(self.app.take_commands());
    }

    fn type_keys(&mut self, keys: &str) {
        for c in keys.chars() {
            self.send(term::Event::Key(if c == '\x1b' {
                Key::plain(Code::Escape)
            } else {
                Key::char(c)
            }));
        }
    }

    /// Handles the workers' events until the condition holds.
    #[track_caller]
    fn until(&mut self, holds: impl Fn(&App) -> bool) {
        loop {
            self.app.request_picture(Duration::from_millis(33));
            let event = if holds(&self.app) {
                self.inbox.try_recv().ok()
            } else {
                Some(
                    self.inbox
                        .recv_timeout(Duration::from_secs(60))
                        .expect("no event"),
                )
            };
            let Some(event) = event else { return };
            self.handle(event);
        }
    }

    /// Waits until there is a picture of the current state.
    fn settle(&mut self) {
        self.until(|app| {
            !app.is_drawing() && (app.state.scene().is_some() || app.state.error().is_some())
        });
    }

    fn draw(&mut self) -> Frame {
        self.app.state.mark_shown(self.now);
        self.app.draw(Throughput::default(), ColorMode::True, None)
    }
}

const SCENES: [&str; 4] = [
    "let f = fbm(pos * param(\"名前 long name here\", 2.0)) + time; param(\"on\", true); print(\"a\\x1b\"); f * mouse",
    "plot_range(-1e20, 1e-9); plot(\"a\", 1 / floor(x)); plot(\"b\\x07\", vec2(sqrt(-x), 1e38 * x)); ",
    "\tlet é = .5; // \x1b 雲\n\u{301}\u{200b}\nbroken(",
    "param(\"k\", \"a\", [\"a\"]); let c = x > 0.5; 0 / 0",
];

#[test]
fn every_mode_draws_at_every_size() {
    for text in SCENES {
        for keys in ["", "e", "b", "?", "C", "cz", "vc", "m", "ex\x1bq", "go"] {
            let folder = tempfile::tempdir().unwrap();
            let mut harness = Harness::new(text, folder.path());
            harness.settle();
            harness.type_keys(keys);
            harness.settle();
            for width in [0, 1, 2, 3, 5, 8, 9, 14, 30, 56, 64, 130] {
                for height in [0, 1, 2, 3, 4, 6, 9, 18, 40] {
                    let area = Rect::new(0, 0, width, height);
                    harness.app.state.area = area;
                    let cells = harness.draw().cells;
                    assert!(
                        cells.area == area
                            && cells
                                .content
                                .iter()
                                .all(|cell| !cell.symbol().contains(char::is_control))
                    );
                }
            }
        }
    }
}

#[test]
fn a_key_for_the_plot_says_why_there_is_none() {
    for key in ["c", "C", "n", "["] {
        for (height, before, reason) in [
            (24, "", None),
            (12, "", Some("too small")),
            (24, "f", Some("f shows")),
        ] {
            let folder = tempfile::tempdir().unwrap();
            let mut harness = Harness::new("fbm()", folder.path());
            harness.app.state.area = Rect::new(0, 0, 80, height);
            harness.settle();
            harness.type_keys(&format!("{before}{key}"));
            let notice = harness.app.state.messages.notice();
            assert_eq!(notice.is_some(), reason.is_some());
            assert!(
                notice
                    .zip(reason)
                    .is_none_or(|(notice, reason)| notice.text.contains(reason))
            );
        }
    }
}

fn random_key(random: &mut fastrand::Rng, characters: &str) -> Key {
    use Code::*;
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
        Function(2),
        Function(3),
        Function(4),
    ];
    let characters: Vec<char> = characters.chars().collect();
    let key = if random.bool() {
        Key::char(random.choice(characters).unwrap())
    } else {
        Key::plain(random.choice(codes).unwrap())
    };
    match random.u8(0..8) {
        0 if key.text().is_none() => key.shift(),
        1 => key.alt(),
        2 | 3 => key.ctrl(),
        _ => key,
    }
}

#[test]
fn random_keys_mice_and_sizes_never_panic_or_hang() {
    let actions = [
        MouseAction::Press,
        MouseAction::Drag,
        MouseAction::Wheel(1),
        MouseAction::Move,
    ];
    for seed in 0..12 {
        let (mut random, folder) = (fastrand::Rng::with_seed(seed), tempfile::tempdir().unwrap());
        let mut harness = Harness::new(SCENES[seed as usize % SCENES.len()], folder.path());
        let mut area = Rect::new(0, 0, 80, 24);
        for _ in 0..400 {
            // The keys that write files into the working folder are left out.
            let key = random_key(
                &mut random,
                "oOgGkjhlHLrR ,.wad+-[]cvVeeebfm?qnxzu/01({}\"é雲\u{301}",
            );
            let position = Position::new(random.u16(0..120), random.u16(0..36));
            match random.u8(0..12) {
                0 => area = Rect::new(0, 0, random.u16(0..110), random.u16(0..34)),
                1 | 2 => harness.send(term::Event::Mouse(Mouse {
                    action: random.choice(actions).unwrap(),
                    position,
                })),
                3 => harness.send(term::Event::Paste("fbm(\r\n\t1.5\0".into())),
                _ => harness.send(term::Event::Key(key)),
            }
            harness.now += Duration::from_secs(1);
            harness.app.state.area = area;
            harness.settle();
            assert_eq!(harness.draw().cells.area, area);
            assert!(
                !harness
                    .commands
                    .iter()
                    .any(|command| matches!(command, LoopCommand::Fail(_)))
            );
        }
    }
}

/// Edits, saves and answers at random, while the disk and the clock are quick or slow at random.
#[test]
fn the_last_text_is_never_lost_unless_it_was_discarded() {
    let (mut discarded, mut in_draft, mut in_file, mut in_history) = (0, 0, 0, 0);
    for seed in 0..150 {
        let (mut random, folder) = (fastrand::Rng::with_seed(seed), tempfile::tempdir().unwrap());
        let mut harness = Harness::with("0", folder.path(), |it| it.manual = seed % 2 == 1);
        let text = |harness: &Harness| harness.app.state.file.editor().text().to_owned();
        // This is the result of the user's last edit, until it is saved or discarded.
        let mut last_text = None;
        harness.type_keys("e");
        for step in 0..random.usize(5..90) {
            let (before, question) = (
                text(&harness),
                harness
                    .app
                    .state
                    .file
                    .question()
                    .map(|question| question.answers()),
            );
            let (mut key, mut is_user) = (None, true);
            match random.u8(0..20) {
                0 => harness.send(term::Event::Paste(format!("// {step}\n"))),
                1 | 2 => {
                    std::fs::write(folder.path().join("new"), step.to_string()).unwrap();
                    std::fs::rename(folder.path().join("new"), folder.path().join("a.rhai"))
                        .unwrap();
                    harness.app.state.file.reread();
                }
                3..6 => {
                    is_user = false;
                    std::thread::yield_now();
                    // The check follows each event, or a reload could hide the save before it.
                    while let Ok(event) = harness.inbox.try_recv() {
                        harness.handle(event);
                        if last_text.as_deref() == Some(harness.app.state.file.saved_text()) {
                            (last_text, in_file) = (None, in_file + 1);
                        }
                    }
                }
                6..9 => {
                    harness.draw();
                    harness.now += Duration::from_secs(1);
                    harness.app.wake(harness.now);
                }
                // `b` answers a conflict, and would otherwise open scenes that save into the working folder.
                9..12 if question.is_some() => {
                    key = Some(Key::char(random.choice(['y', 'n', 'm', 'd', 'b']).unwrap()))
                }
                9 => key = Some(Key::char('s').ctrl()),
                _ => key = Some(random_key(&mut random, "eeqqsyndmzukwaxvcG1")),
            }
            key.into_iter()
                .for_each(|key| harness.send(term::Event::Key(key)));
            let says_discard = |key: Key| {
                let mut answers = question.iter().flatten();
                answers.any(|(label, text)| *label == key.to_string() && text.contains("discard"))
            };
            if key.is_some_and(says_discard) && harness.app.state.file.question().is_none() {
                (last_text, discarded) = (None, discarded + 1);
            } else if is_user && text(&harness) != before {
                assert!(
                    question.is_none() || key.is_some_and(|key| key.alt),
                    "seed {seed}: an answer changed the text"
                );
                last_text = Some(text(&harness));
            }
            // Once the file has held the text, only another program can have removed it.
            if !harness.app.state.file.is_unsaved() && last_text.as_ref() == Some(&text(&harness)) {
                in_file += usize::from(last_text.take().is_some());
            }
            if harness.commands.contains(&LoopCommand::Quit) {
                break;
            }
        }
        let Some(last_text) = last_text else { continue };
        if seed % 5 == 0 && harness.app.state.file.question().is_none() {
            assert!(harness.can_undo_to(&last_text), "seed {seed}");
            in_history += 1;
        }
        // A hang-up and quitting both end here.
        harness.app.close();
        let holds_it = |folder: &Path| {
            let files = std::fs::read_dir(folder).into_iter().flatten().flatten();
            files
                .filter_map(|file| std::fs::read_to_string(file.path()).ok())
                .any(|text| text == last_text)
        };
        in_draft += usize::from(holds_it(&folder.path().join("drafts")));
        assert!(
            holds_it(&folder.path().join("drafts")) || holds_it(folder.path()),
            "seed {seed} lost {last_text:?}"
        );
    }
    let counts = [discarded, in_draft, in_file, in_history];
    assert!(counts.iter().all(|&count| count >= 3), "{counts:?}");
}

impl Harness {
    /// Leaves the text as it found it.
    fn can_undo_to(&mut self, wanted: &str) -> bool {
        self.type_keys("\x1b\x1be");
        let mut steps = 0;
        while self.app.state.file.editor().text() != wanted && steps < 200 {
            self.send(term::Event::Key(Key::char('z').ctrl()));
            steps += 1;
        }
        (0..steps).for_each(|_| self.send(term::Event::Key(Key::char('y').ctrl())));
        steps < 200
    }
}
