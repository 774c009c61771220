//! The event loop. It owns the terminal, and decides when a frame is drawn and sent.

use std::collections::VecDeque;
use std::io;
use std::process::Child;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use super::controller::{App, LoopCommand, Options};
use super::event::Event;
use super::output::meter::Meter;
use super::worker::notifier;
use crate::system::shell::start_editor;
use crate::system::signals::{self, SIGHUP, SIGINT, SIGQUIT};
use crate::term::{self, PixelMode, PixelsUnavailable, Terminal, Update};

/// The first frame waits this long for a picture, so that the screen is not drawn twice.
const FIRST_PICTURE_TIMEOUT: Duration = Duration::from_millis(120);
/// Pictures that are closer together than this count as motion, and need not be sent exactly.
const MOTION_INTERVAL: Duration = Duration::from_millis(150);
/// The loop tries again after this time when the link to the terminal is full.
const RETRY_INTERVAL: Duration = Duration::from_millis(8);
const MAX_EVENTS_PER_FRAME: usize = 500;
const EDITOR_POLL_INTERVAL: Duration = Duration::from_millis(20);
/// A shell's `kill` continues a stopped job so that it can end. Its signal comes within this time.
const KILL_DELAY: Duration = Duration::from_millis(200);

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

/// Runs the live view. Returns why it ended, and the messages to print afterwards.
pub fn run(options: Options, terminal: term::Options) -> (Ending, Vec<String>) {
    let (events, inbox) = channel();
    let notify = notifier(&events, Event::Terminal);
    let terminal = match Terminal::open(terminal, move |event| notify(event)) {
        Ok(terminal) => terminal,
        Err(error) => return (error.into(), Vec::new()),
    };
    let now = Instant::now();
    let mut event_loop = EventLoop {
        app: App::new(options, terminal.area(), &events),
        terminal,
        inbox,
        deferred: VecDeque::new(),
        fatal_signal: None,
        started: now,
        next_tick: now,
        last_picture: now - MOTION_INTERVAL,
        has_new_text: true,
        has_new_picture: false,
        meter: Meter::default(),
        pixel_problem: None,
    };
    let ending = loop {
        if let Err(ending) = event_loop.iterate() {
            break ending;
        }
    };
    event_loop.terminal.leave();
    // A paste that a hang-up cut short may have arrived after the signal.
    if matches!(ending, Ending::Signal(_)) {
        for event in event_loop.inbox.try_iter() {
            if let Event::Terminal(term::Event::Paste(_)) = event {
                event_loop.app.handle(event, Instant::now());
            }
        }
    }
    (ending, event_loop.app.close())
}

struct EventLoop {
    terminal: Terminal,
    app: App,
    inbox: Receiver<Event>,
    /// These events wait for the first picture, or for another program to give the terminal back.
    deferred: VecDeque<Event>,
    /// A signal to end that is in the current batch. Events before it must not stop the job again.
    fatal_signal: Option<i32>,
    started: Instant,
    next_tick: Instant,
    last_picture: Instant,
    has_new_text: bool,
    has_new_picture: bool,
    meter: Meter,
    /// This is kept so that each problem is reported once.
    pixel_problem: Option<(PixelMode, PixelsUnavailable)>,
}

impl EventLoop {
    /// Waits for a batch of events, handles them, and sends a frame if one is due.
    fn iterate(&mut self) -> Result<(), Ending> {
        let timeout = self.next_deadline().map_or(Duration::MAX, time_until);
        let mut batch = Vec::from_iter(self.inbox.recv_timeout(timeout));
        batch.extend(self.inbox.try_iter().take(MAX_EVENTS_PER_FRAME));
        self.fatal_signal = batch.iter().find_map(|event| match event {
            Event::Terminal(term::Event::Ended(signal)) => Some(*signal),
            _ => None,
        });
        for event in std::mem::take(&mut self.deferred).into_iter().chain(batch) {
            // Keys that are typed before the script's first run has ended are for its parameters.
            if let Event::Terminal(term::Event::Key(_) | term::Event::Paste(_)) = event
                && (self.is_starting() || !self.deferred.is_empty())
            {
                self.deferred.push_back(event);
            } else {
                self.handle(event)?;
            }
        }
        let now = Instant::now();
        self.has_new_text |= self.app.wake(now);
        let has_ticked = self.tick(now);
        self.terminal.distinguish_keys(self.app.state.is_manual);
        self.app.state.resolution = self.terminal.resolution();
        if has_ticked || !self.app.can_wait_for_tick() {
            self.app.request_picture(self.terminal.frame_period());
        }
        self.present(now);
        Ok(())
    }

    fn is_starting(&self) -> bool {
        self.app.state.rendered.is_none()
            && self.app.state.error().is_none()
            && self.started.elapsed() < FIRST_PICTURE_TIMEOUT
    }

    /// Returns `None` when only an event can change anything.
    fn next_deadline(&self) -> Option<Instant> {
        let now = Instant::now();
        let is_moving = self.app.state.is_moving();
        let has_output = self.has_new_text
            || self.has_new_picture
            || !self.deferred.is_empty()
            || !is_moving && !self.terminal.is_settled();
        let retry = now + RETRY_INTERVAL;
        let tick = Some(self.next_tick).filter(|&tick| tick > now);
        let wants_tick = is_moving || self.app.has_values();
        let deadlines = [
            has_output.then_some(retry),
            (wants_tick && !self.app.is_drawing()).then_some(tick.unwrap_or(retry)),
            self.app.deadline(),
        ];
        deadlines.into_iter().flatten().min()
    }

    fn handle(&mut self, event: Event) -> Result<(), Ending> {
        match event {
            Event::Terminal(term::Event::Resized) => self.execute(LoopCommand::Repaint)?,
            Event::Terminal(term::Event::Suspend) => self.execute(LoopCommand::Suspend)?,
            Event::Terminal(term::Event::Continued) => {
                self.regain_terminal()?;
                self.execute(LoopCommand::Repaint)?;
            }
            Event::Terminal(term::Event::Ended(signal)) => return Err(Ending::Signal(signal)),
            Event::Terminal(term::Event::Reply(reply)) => {
                if self.terminal.handle_reply(reply) {
                    self.invalidate();
                }
                self.report_new_pixel_problem();
            }
            event => match self.app.handle(event, Instant::now()) {
                Some(Update::Text) => self.has_new_text = true,
                Some(_) => self.has_new_picture = true,
                None => {}
            },
        }
        for command in self.app.take_commands() {
            self.execute(command)?;
        }
        Ok(())
    }

    fn report_new_pixel_problem(&mut self) {
        let problem = self.terminal.pixel_problem();
        if std::mem::replace(&mut self.pixel_problem, problem) != problem
            && let Some((mode, reason)) = problem
        {
            self.report_pixel_problem(mode, reason);
        }
    }

    fn report_pixel_problem(&mut self, mode: PixelMode, reason: PixelsUnavailable) {
        self.app.state.messages.error(match mode {
            PixelMode::Forced(protocol) => format!(
                "--pixels {} may show nothing: {reason}. x goes back to half blocks",
                protocol.name()
            ),
            PixelMode::Off | PixelMode::Auto => format!("No real pixels: {reason}"),
        });
        self.has_new_text = true;
    }

    fn execute(&mut self, command: LoopCommand) -> Result<(), Ending> {
        match command {
            LoopCommand::Quit => return Err(Ending::Quit),
            LoopCommand::Fail(error) => return Err(Ending::Failed(error.to_string())),
            LoopCommand::Repaint => self.terminal.repaint(),
            LoopCommand::SwitchPixels => {
                if let Err(reason) = self.terminal.switch_pixels() {
                    self.report_pixel_problem(PixelMode::Auto, reason);
                }
            }
            LoopCommand::Suspend => {
                self.terminal.leave();
                signals::stop_job();
                self.regain_terminal()?;
            }
            LoopCommand::EditExternally(path) => {
                self.terminal.leave();
                let failure = match start_editor(&path) {
                    Ok(editor) => self.wait_for_editor(editor)?,
                    Err(reason) => Some(reason.to_string()),
                };
                self.regain_terminal()?;
                self.app.state.file.reread();
                if let Some(failure) = failure {
                    self.app.state.messages.error(failure);
                }
            }
        }
        self.invalidate();
        Ok(())
    }

    /// Reads the terminal's size again, and marks the whole screen as changed.
    fn invalidate(&mut self) {
        self.app.state.area = self.terminal.area();
        (self.has_new_text, self.has_new_picture) = (true, true);
    }

    /// Takes the terminal back from another program. A background job can only stop or end.
    fn regain_terminal(&mut self) -> Result<(), Ending> {
        while !self.terminal.is_foreground() {
            if let Some(signal) = self.fatal_signal {
                return Err(Ending::Signal(signal));
            }
            self.terminal.leave();
            self.wait_detached(KILL_DELAY, &[])?;
            if !self.terminal.is_foreground() {
                signals::stop_job();
            }
        }
        self.app.state.viewport.stop_clock();
        // A hang-up continues a job too, and its own signal may come later.
        self.terminal.enter().map_err(|_| Ending::Signal(SIGHUP))
    }

    /// Returns a message if the editor failed. A hang-up still ends the program meanwhile.
    fn wait_for_editor(&mut self, mut editor: Child) -> Result<Option<String>, Ending> {
        loop {
            let status = editor.try_wait()?;
            // These signals come from keys, and the keys are meant for the editor.
            self.wait_detached(EDITOR_POLL_INTERVAL, &[SIGINT, SIGQUIT])?;
            if let Some(status) = status {
                return Ok((!status.success()).then(|| format!("The editor ended with {status}")));
            }
        }
    }

    /// Waits while another program has the terminal. Signals still act, unless they are `ignored`.
    fn wait_detached(&mut self, time: Duration, ignored: &[i32]) -> Result<(), Ending> {
        use term::Event::{Continued, Ended, Key, Suspend};
        let end = Instant::now() + time;
        while let Ok(event) = self.inbox.recv_timeout(time_until(end)) {
            match event {
                Event::Terminal(Ended(signal)) if !ignored.contains(&signal) => {
                    return Err(Ending::Signal(signal));
                }
                Event::Terminal(Suspend) => signals::stop_job(),
                Event::Terminal(Ended(_) | Continued | Key(_)) => {}
                event => self.deferred.push_back(event),
            }
        }
        Ok(())
    }

    /// Advances the scene's time and takes the values from outside, when a frame is due and both
    /// the renderer and the link are free. Returns whether it did.
    fn tick(&mut self, now: Instant) -> bool {
        let is_moving = self.app.state.is_moving();
        if !is_moving {
            self.app.state.viewport.stop_clock();
            self.meter = Meter::default();
        }
        let is_due = (is_moving || self.app.has_values())
            && now >= self.next_tick
            && !self.app.is_drawing()
            && !self.has_new_picture
            && self.terminal.has_room(Update::Moving);
        if is_due {
            if is_moving {
                self.app.state.advance_time(now);
            }
            self.app.apply_values();
            let period = self.terminal.frame_period();
            self.next_tick = (self.next_tick + period).max(now + period / 4);
        }
        is_due
    }

    /// Says how to send the picture, or returns `None` if it is not due.
    fn picture_update(&self, now: Instant) -> Option<Update> {
        let elapsed = now - self.last_picture;
        let period = self.terminal.frame_period().min(MOTION_INTERVAL);
        if self.app.state.is_moving() {
            self.has_new_picture.then_some(Update::Moving)
        } else if !self.has_new_picture {
            (!self.terminal.is_settled() && elapsed >= period).then_some(Update::Still)
        } else if elapsed < MOTION_INTERVAL {
            (elapsed >= period / 2).then_some(Update::Moving)
        } else {
            Some(Update::Still)
        }
    }

    /// Sends a frame with the picture, or else with only the text, as the link has room.
    fn present(&mut self, now: Instant) {
        if self.is_starting() {
            return;
        }
        let text = self.has_new_text.then_some(Update::Text);
        let mut updates = [self.picture_update(now), text].into_iter().flatten();
        let Some(update) = updates.find(|&update| self.terminal.has_room(update)) else {
            return;
        };
        let capabilities = self.terminal.capabilities();
        let protocol = capabilities.pixels.map(|pixels| pixels.protocol);
        self.app.state.mark_shown(now + self.terminal.delay());
        let mut frame = self
            .app
            .draw(self.meter.reading(), capabilities.color, protocol);
        let bytes = self.terminal.present(&mut frame, update);
        self.meter.count(now, bytes, update != Update::Text);
        self.has_new_text = false;
        if update != Update::Text {
            (self.has_new_picture, self.last_picture) = (false, now);
        }
    }
}

fn time_until(moment: Instant) -> Duration {
    moment.saturating_duration_since(Instant::now())
}
