//! The event loop: it owns the terminal, and decides when a frame is drawn and sent.

use std::collections::VecDeque;
use std::io;
use std::process::Child;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use super::event::Event;
use super::output::meter::Meter;
use super::router::{App, Errand, Options};
use crate::system::shell::start_editor;
use crate::system::signals::{self, SIGHUP, SIGINT, SIGQUIT};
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

/// A shell's `kill` continues a stopped job so that it can end. Its signal comes within this time.
const KILL_FOLLOWS: Duration = Duration::from_millis(200);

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
        ending: None,
        started: now,
        next_tick: now,
        last_picture: now - IN_MOTION,
        has_new_text: true,
        has_new_picture: false,
        meter: Meter::default(),
    };
    let ending = loop {
        if let Err(ending) = live.turn() {
            break ending;
        }
    };
    live.terminal.leave();
    // A paste that a hang-up cut short may have arrived after its signal.
    if matches!(ending, Ending::Signal(_)) {
        for event in live.inbox.try_iter() {
            if let Event::Terminal(term::Event::Paste(_)) = event {
                live.app.handle(event, Instant::now());
            }
        }
    }
    let farewell = live.app.close();
    (ending, farewell)
}

struct Live {
    terminal: Terminal,
    app: App,
    inbox: Receiver<Event>,
    /// Events put off until the scene, or the terminal, is ours.
    held: VecDeque<Event>,
    /// A signal to end among the events being handled. One before it must not stop the job again.
    ending: Option<i32>,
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
        self.ending = waiting.iter().find_map(|event| match event {
            Event::Terminal(term::Event::Ended(signal)) => Some(*signal),
            _ => None,
        });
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
        self.app.set_resolution(self.terminal.resolution());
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
            Event::Terminal(term::Event::Suspend) => self.run_errand(Errand::Suspend)?,
            Event::Terminal(term::Event::Continued) => {
                self.take_terminal()?;
                self.run_errand(Errand::Repaint)?;
            }
            Event::Terminal(term::Event::Ended(signal)) => return Err(Ending::Signal(signal)),
            Event::Terminal(term::Event::Reply(reply)) => {
                if self.terminal.learn(reply) {
                    if let Some((protocol, reason)) = self.terminal.doubt() {
                        self.app.complain(format!(
                            "--pixels {} may show nothing: {reason}. x goes back to half blocks",
                            protocol.name()
                        ));
                    }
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
            Errand::SwitchPixels => {
                if let Err(reason) = self.terminal.switch_pixels() {
                    self.app.complain(format!("No real pixels: {reason}"));
                }
            }
            Errand::Suspend => {
                self.terminal.leave();
                signals::stop_job();
                self.take_terminal()?;
            }
            Errand::EditOutside(path) => {
                self.terminal.leave();
                let complaint = match start_editor(&path) {
                    Ok(editor) => self.wait_for(editor)?,
                    Err(reason) => Some(reason.to_string()),
                };
                self.take_terminal()?;
                self.app.come_back(complaint);
            }
        }
        self.app.resize(self.terminal.area());
        (self.has_new_text, self.has_new_picture) = (true, true);
        Ok(())
    }

    /// After another program has had it. In the background there is nothing to do but stop or end.
    fn take_terminal(&mut self) -> Result<(), Ending> {
        while !self.terminal.is_ours() {
            if let Some(signal) = self.ending {
                return Err(Ending::Signal(signal));
            }
            self.terminal.leave();
            self.stand_by(KILL_FOLLOWS, &[])?;
            if !self.terminal.is_ours() {
                signals::stop_job();
            }
        }
        self.app.tick(None);
        // A hang-up continues a job too, and its own signal may come later.
        self.terminal.enter().map_err(|_| Ending::Signal(SIGHUP))
    }

    /// Waits for the editor, and returns a complaint if it failed. A hang-up still ends us.
    fn wait_for(&mut self, mut editor: Child) -> Result<Option<String>, Ending> {
        loop {
            let status = editor.try_wait()?;
            // These come from keys, and the keys are the editor's.
            self.stand_by(GLANCE, &[SIGINT, SIGQUIT])?;
            if let Some(status) = status {
                return Ok((!status.success()).then(|| format!("The editor ended with {status}")));
            }
        }
    }

    /// Lets time pass without the terminal, heeding only the signals that are not `ignored`.
    fn stand_by(&mut self, time: Duration, ignored: &[i32]) -> Result<(), Ending> {
        let end = Instant::now() + time;
        while let Ok(event) = self
            .inbox
            .recv_timeout(end.saturating_duration_since(Instant::now()))
        {
            match event {
                Event::Terminal(term::Event::Ended(signal)) if !ignored.contains(&signal) => {
                    return Err(Ending::Signal(signal));
                }
                Event::Terminal(term::Event::Suspend) => signals::stop_job(),
                Event::Terminal(
                    term::Event::Ended(_) | term::Event::Continued | term::Event::Key(_),
                ) => {}
                event => self.held.push_back(event),
            }
        }
        Ok(())
    }

    /// Moves time on when a frame is due and both the renderer and the link are free for it.
    fn tick(&mut self, now: Instant) {
        if !self.app.screen().is_moving() {
            self.app.tick(None);
            self.meter = Meter::default();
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
        let capabilities = self.terminal.capabilities();
        let color = capabilities
            .pixels
            .map_or(capabilities.color.name(), |pixels| pixels.protocol.name());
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
