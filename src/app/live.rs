//! The event loop: it owns the terminal, and decides when a frame is drawn and sent.

use std::collections::VecDeque;
use std::io;
use std::process::Child;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use super::event::Event;
use super::meter::Meter;
use super::router::{App, Errand, Options};
use crate::system::shell::start_editor;
use crate::system::signals::{SIGHUP, SIGINT, SIGQUIT};
use crate::term::{self, Terminal, Update};

/// The first frame waits this long for a picture, to save drawing the screen twice.
const FIRST_PICTURE: Duration = Duration::from_millis(120);
/// Pictures closer together than this are in motion, and need not be exact.
const IN_MOTION: Duration = Duration::from_millis(150);
/// How soon to look again when the link has no room.
const RETRY: Duration = Duration::from_millis(8);

/// The most events to handle between two frames.
const BATCH: usize = 500;
/// How often to look at whether an outside editor has ended.
const GLANCE: Duration = Duration::from_millis(20);

#[derive(Debug)]
pub enum Ending {
    Quit,
    Signal(i32),
    Failed(String),
}

impl From<io::Error> for Ending {
    fn from(error: io::Error) -> Self {
        Self::Failed(format!("cannot use the terminal: {error}"))
    }
}

/// Returns why it ended, and the lines that the shell should show.
pub fn run(options: Options, terminal: term::Options) -> (Ending, Vec<String>) {
    let (events, inbox) = channel();
    let from_terminal = events.clone();
    let terminal = match Terminal::open(terminal, move |event| {
        _ = from_terminal.send(Event::Terminal(event))
    }) {
        Ok(terminal) => terminal,
        Err(error) => return (error.into(), Vec::new()),
    };
    let now = Instant::now();
    let mut app = App::new(options, &events);
    app.resize(terminal.area());
    let mut live = Live {
        terminal,
        app,
        inbox,
        held: VecDeque::new(),
        started: now,
        next_tick: now,
        last_picture: now - IN_MOTION,
        has_new_text: true,
        has_new_picture: false,
        meter: Meter::new(now),
    };
    let ending = loop {
        if let Err(ending) = live.turn() {
            break ending;
        }
    };
    let farewell = live.app.close();
    live.terminal.leave();
    (ending, farewell)
}

struct Live {
    terminal: Terminal,
    app: App,
    inbox: Receiver<Event>,
    /// Events put off until the scene, or the terminal, is ours.
    held: VecDeque<Event>,
    started: Instant,
    next_tick: Instant,
    last_picture: Instant,
    has_new_text: bool,
    has_new_picture: bool,
    meter: Meter,
}

impl Live {
    fn turn(&mut self) -> Result<(), Ending> {
        let wait = self.next_deadline().map_or(Duration::MAX, |deadline| {
            deadline.saturating_duration_since(Instant::now())
        });
        let first = self.inbox.recv_timeout(wait).ok();
        let waiting: Vec<Event> = first
            .into_iter()
            .chain(self.inbox.try_iter().take(BATCH))
            .collect();
        for event in std::mem::take(&mut self.held).into_iter().chain(waiting) {
            // Keys typed before the first run has finished are meant for its parameters.
            let is_typed = matches!(
                event,
                Event::Terminal(term::Event::Key(_) | term::Event::Paste(_))
            );
            if is_typed && (self.is_starting() || !self.held.is_empty()) {
                self.held.push_back(event);
            } else {
                self.handle(event)?;
            }
        }
        let now = Instant::now();
        self.has_new_text |= self.app.wake(now);
        self.tick(now);
        self.app.request_picture(self.terminal.frame_period());
        self.present(now);
        Ok(())
    }

    fn is_starting(&self) -> bool {
        let screen = self.app.screen();
        screen.rendered.is_none()
            && screen.error().is_none()
            && self.started.elapsed() < FIRST_PICTURE
    }

    /// `None` when only an event can change anything.
    fn next_deadline(&self) -> Option<Instant> {
        let now = Instant::now();
        let is_moving = self.app.screen().is_moving();
        let owes = self.has_new_text
            || self.has_new_picture
            || !self.held.is_empty()
            || !is_moving && !self.terminal.is_settled();
        let tick = (is_moving && !self.app.is_drawing()).then(|| {
            if self.next_tick > now {
                self.next_tick
            } else {
                now + RETRY
            }
        });
        [owes.then_some(now + RETRY), tick, self.app.deadline()]
            .into_iter()
            .flatten()
            .min()
    }

    fn handle(&mut self, event: Event) -> Result<(), Ending> {
        match event {
            Event::Terminal(term::Event::Resized) => self.run_errand(Errand::Repaint)?,
            Event::Terminal(term::Event::Continued) => {
                // A hang-up sends this signal too, and it may arrive first.
                self.terminal.enter().map_err(|_| Ending::Signal(SIGHUP))?;
                self.run_errand(Errand::Repaint)?;
            }
            Event::Terminal(term::Event::Ended(signal)) => return Err(Ending::Signal(signal)),
            Event::Terminal(term::Event::Reply(reply)) => {
                if self.terminal.learn(reply) {
                    self.app.resize(self.terminal.area());
                    (self.has_new_text, self.has_new_picture) = (true, true);
                }
            }
            event => match self.app.handle(event, Instant::now()) {
                Some(Update::Text) => self.has_new_text = true,
                Some(_) => self.has_new_picture = true,
                None => {}
            },
        }
        self.app
            .take_errands()
            .into_iter()
            .try_for_each(|errand| self.run_errand(errand))
    }

    fn run_errand(&mut self, errand: Errand) -> Result<(), Ending> {
        match errand {
            Errand::Quit => return Err(Ending::Quit),
            Errand::Fail(error) => return Err(Ending::Failed(error.to_string())),
            Errand::Repaint => self.terminal.repaint(),
            Errand::Suspend => {
                self.terminal.suspend()?;
                self.app.tick(None);
            }
            Errand::EditOutside(path) => {
                self.terminal.leave();
                let complaint = match start_editor(&path) {
                    Ok(editor) => self.wait_for(editor)?,
                    Err(reason) => Some(reason.to_string()),
                };
                self.terminal.enter()?;
                self.app.tick(None);
                self.app.come_back(complaint);
            }
        }
        self.app.resize(self.terminal.area());
        (self.has_new_text, self.has_new_picture) = (true, true);
        Ok(())
    }

    /// Waits for the editor, and returns a complaint if it failed. A hang-up still ends us.
    fn wait_for(&mut self, mut editor: Child) -> Result<Option<String>, Ending> {
        let mut status = None;
        loop {
            match self.inbox.recv_timeout(GLANCE) {
                // These come from keys, and the keys are the editor's.
                Ok(Event::Terminal(
                    term::Event::Ended(SIGINT | SIGQUIT)
                    | term::Event::Continued
                    | term::Event::Key(_),
                )) => {}
                Ok(Event::Terminal(term::Event::Ended(signal))) => {
                    return Err(Ending::Signal(signal));
                }
                Ok(event) => self.held.push_back(event),
                Err(_) if status.is_some() => break,
                Err(_) => status = editor.try_wait()?,
            }
        }
        Ok(status
            .filter(|status| !status.success())
            .map(|status| format!("The editor ended with {status}")))
    }

    /// Moves time on when a frame is due and both the renderer and the link are free for it.
    fn tick(&mut self, now: Instant) {
        if !self.app.screen().is_moving() {
            self.app.tick(None);
            self.meter = Meter::new(now);
        } else if now >= self.next_tick
            && !self.app.is_drawing()
            && !self.has_new_picture
            && self.terminal.has_room(Update::Moving)
        {
            self.app.tick(Some(now));
            self.next_tick = (self.next_tick + self.terminal.frame_period())
                .max(now + self.terminal.frame_period() / 4);
        }
    }

    fn present(&mut self, now: Instant) {
        if self.is_starting() {
            return;
        }
        let (since_picture, period) = (
            now - self.last_picture,
            self.terminal.frame_period().min(IN_MOTION),
        );
        let is_moving = self.app.screen().is_moving();
        let picture = if self.has_new_picture {
            let in_motion = is_moving || since_picture < IN_MOTION;
            (is_moving || since_picture >= period / 2).then_some(if in_motion {
                Update::Moving
            } else {
                Update::Still
            })
        } else {
            (!is_moving && !self.terminal.is_settled() && since_picture >= period)
                .then_some(Update::Still)
        };
        let text = self.has_new_text.then_some(Update::Text);
        let Some(update) = [picture, text]
            .into_iter()
            .flatten()
            .find(|update| self.terminal.has_room(*update))
        else {
            return;
        };
        let color = self.terminal.capabilities().color.name();
        let mut frame = self
            .app
            .draw(self.meter.reading(), color, now + self.terminal.delay());
        let bytes = self.terminal.present(&mut frame, update);
        self.meter.count(now, bytes, update != Update::Text);
        self.has_new_text = false;
        if update != Update::Text {
            (self.has_new_picture, self.last_picture) = (false, now);
        }
    }
}
