//! The event loop: it owns the terminal, and decides when a frame is drawn and sent.

use std::collections::VecDeque;
use std::io;
use std::process::Child;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT};

use super::screen::Traffic;
use super::{App, Event, Options, Request};
use crate::system::shell::start_editor;
use crate::term::{self, Terminal, Update};

/// The first frame waits this long for a picture, to save drawing the screen twice.
const FIRST_PICTURE: Duration = Duration::from_millis(120);
/// Pictures closer together than this are in motion, and need not be exact.
const IN_MOTION: Duration = Duration::from_millis(150);
/// How soon to look again when the link has no room.
const RETRY: Duration = Duration::from_millis(8);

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

pub fn run(options: Options, terminal: term::Options) -> Ending {
    let (events, inbox) = channel();
    let from_terminal = events.clone();
    let terminal = match Terminal::open(terminal, move |event| _ = from_terminal.send(Event::Terminal(event)))
    {
        Ok(terminal) => terminal,
        Err(error) => return error.into(),
    };
    let now = Instant::now();
    let mut app = App::new(options, events);
    app.area = terminal.area();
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
    live.terminal.leave();
    live.app.snapshots.finish(!matches!(ending, Ending::Quit));
    ending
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
        let wait = self
            .next_deadline()
            .map_or(Duration::MAX, |deadline| deadline.saturating_duration_since(Instant::now()));
        let first = self.inbox.recv_timeout(wait).ok();
        let waiting: Vec<Event> = first.into_iter().chain(self.inbox.try_iter().take(500)).collect();
        for event in std::mem::take(&mut self.held).into_iter().chain(waiting) {
            // Keys typed before the first run has finished are meant for its parameters.
            let is_typed = matches!(event, Event::Terminal(term::Event::Key(_) | term::Event::Paste(_)));
            if is_typed && (self.is_starting() || !self.held.is_empty()) {
                self.held.push_back(event);
            } else if let Some(request) = self.handle(event)? {
                self.fulfil(request)?;
            }
        }
        let now = Instant::now();
        self.has_new_text |= self.app.notice.take_if(|notice| notice.until <= now).is_some();
        self.has_new_text |= self.app.raise_conflict(now);
        self.tick(now);
        self.app.order_frame(self.terminal.frame_period());
        self.present(now);
        Ok(())
    }

    fn is_starting(&self) -> bool {
        self.app.frame.is_none() && self.app.error.is_none() && self.started.elapsed() < FIRST_PICTURE
    }

    /// `None` when only an event can change anything.
    fn next_deadline(&self) -> Option<Instant> {
        let now = Instant::now();
        let is_moving = self.app.is_moving();
        let owes = self.has_new_text
            || self.has_new_picture
            || !self.held.is_empty()
            || !is_moving && !self.terminal.is_settled();
        let tick = (is_moving && !self.app.is_drawing())
            .then(|| if self.next_tick > now { self.next_tick } else { now + RETRY });
        let conflict = self.app.conflict_waits.then_some(self.app.typing_ends);
        [owes.then_some(now + RETRY), tick, conflict, self.app.notice.as_ref().map(|notice| notice.until)]
            .into_iter()
            .flatten()
            .min()
    }

    fn handle(&mut self, event: Event) -> Result<Option<Request>, Ending> {
        let mut changed = true;
        let mut request = None;
        match event {
            Event::Terminal(term::Event::Key(key)) => request = self.app.on_key(key),
            Event::Terminal(term::Event::Mouse(mouse)) => changed = self.app.on_mouse(mouse),
            Event::Terminal(term::Event::Paste(text)) => self.app.on_paste(&text),
            Event::Terminal(term::Event::Resized) => request = Some(Request::Repaint),
            Event::Terminal(term::Event::Continued) => {
                // A hang-up sends this signal too, and it may arrive first.
                self.terminal.enter().map_err(|_| Ending::Signal(SIGHUP))?;
                request = Some(Request::Repaint);
            }
            Event::Terminal(term::Event::Ended(signal)) => return Err(Ending::Signal(signal)),
            Event::Terminal(term::Event::Reply(reply)) => changed = self.terminal.learn(reply),
            Event::Terminal(term::Event::Stray(line)) | Event::Log(line) => self.app.add_to_log(line),
            Event::Ran(finished) => self.app.on_ran(*finished),
            Event::Drawn(frame) => {
                (self.app.frame, self.has_new_picture, changed) = (Some(frame), true, false)
            }
            Event::EngineFailed(reason) => return Err(Ending::Failed(reason)),
            Event::FileChanged(path) => self.app.on_file_changed(&path),
            // News from the background must not hide why a save has just failed.
            Event::Notice(Ok(line) | Err(line))
                if self.app.notice.as_ref().is_some_and(|notice| notice.is_bad) =>
            {
                self.app.add_to_log(line)
            }
            Event::Notice(news) => self.app.tell(news),
        }
        self.has_new_text |= changed;
        Ok(request)
    }

    fn fulfil(&mut self, request: Request) -> Result<(), Ending> {
        match request {
            Request::Quit => return Err(Ending::Quit),
            Request::Repaint => self.terminal.repaint(),
            Request::Suspend => {
                self.terminal.suspend()?;
                self.app.clock.rest();
            }
            Request::ExternalEditor(path) => {
                self.terminal.leave();
                let failure = match start_editor(&path) {
                    Ok(editor) => self.wait_for(editor)?,
                    Err(reason) => Some(reason.to_string()),
                };
                self.terminal.enter()?;
                self.app.clock.rest();
                self.app.on_file_changed(&path);
                failure.into_iter().for_each(|reason| self.app.tell(Err(reason)));
            }
        }
        self.app.area = self.terminal.area();
        self.has_new_picture = true;
        Ok(())
    }

    /// Waits for the editor, and returns a complaint if it failed. A hang-up still ends us.
    fn wait_for(&mut self, mut editor: Child) -> Result<Option<String>, Ending> {
        let mut status = None;
        loop {
            match self.inbox.recv_timeout(Duration::from_millis(20)) {
                // These come from keys, and the keys are the editor's.
                Ok(Event::Terminal(
                    term::Event::Ended(SIGINT | SIGQUIT) | term::Event::Continued | term::Event::Key(_),
                )) => {}
                Ok(Event::Terminal(term::Event::Ended(signal))) => return Err(Ending::Signal(signal)),
                Ok(event) => self.held.push_back(event),
                Err(_) if status.is_some() => break,
                Err(_) => status = editor.try_wait()?,
            }
        }
        Ok(status.filter(|status| !status.success()).map(|status| format!("The editor ended with {status}")))
    }

    /// Moves time on when a frame is due and both the renderer and the link are free for it.
    fn tick(&mut self, now: Instant) {
        if !self.app.is_moving() {
            self.app.clock.rest();
            self.meter = Meter::new(now);
        } else if now >= self.next_tick
            && !self.app.is_drawing()
            && !self.has_new_picture
            && self.terminal.has_room(Update::Moving)
        {
            self.app.clock.advance(now);
            self.next_tick =
                (self.next_tick + self.terminal.frame_period()).max(now + self.terminal.frame_period() / 4);
        }
    }

    fn present(&mut self, now: Instant) {
        if self.is_starting() {
            return;
        }
        let (since_picture, period) = (now - self.last_picture, self.terminal.frame_period().min(IN_MOTION));
        let is_moving = self.app.is_moving();
        let picture = if self.has_new_picture {
            let in_motion = is_moving || since_picture < IN_MOTION;
            (is_moving || since_picture >= period / 2).then_some(if in_motion {
                Update::Moving
            } else {
                Update::Still
            })
        } else {
            (!is_moving && !self.terminal.is_settled() && since_picture >= period).then_some(Update::Still)
        };
        let text = self.has_new_text.then_some(Update::Text);
        let Some(update) =
            [picture, text].into_iter().flatten().find(|update| self.terminal.has_room(*update))
        else {
            return;
        };
        let mut buffer =
            self.app.draw(Traffic { color: self.terminal.look().color.name(), ..self.meter.reading });
        let bytes = self.terminal.present(&mut buffer, update);
        self.meter.count(now, bytes, update != Update::Text);
        self.has_new_text = false;
        if update != Update::Text {
            (self.has_new_picture, self.last_picture) = (false, now);
        }
    }
}

/// Frames and bytes a second, while the picture moves.
struct Meter {
    since: Instant,
    frames: u32,
    bytes: usize,
    reading: Traffic,
}

impl Meter {
    fn new(now: Instant) -> Self {
        Self { since: now, frames: 0, bytes: 0, reading: Traffic::default() }
    }

    fn count(&mut self, now: Instant, bytes: usize, is_picture: bool) {
        self.frames += u32::from(is_picture);
        self.bytes += bytes;
        let seconds = (now - self.since).as_secs_f64();
        if is_picture && seconds >= if self.reading.fps == 0.0 { 0.3 } else { 1.0 } {
            let reading = Traffic {
                fps: f64::from(self.frames) / seconds,
                bytes_per_second: self.bytes as f64 / seconds,
                ..self.reading
            };
            *self = Self { reading, ..Self::new(now) };
        }
    }
}
