//! The terminal device: its modes, and the threads that read it, write it and receive signals.
//!
//! Only those threads ever block on it, so a stalled link stops nothing else.

use std::io::{self, PipeWriter};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::SeqCst};
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crossterm::cursor::{Hide, MoveTo, Show};
use crossterm::queue;
use crossterm::style::{Print, ResetColor};
use crossterm::terminal::{
    self, Clear, ClearType, DisableLineWrap, EnableLineWrap, EnterAlternateScreen,
    LeaveAlternateScreen,
};

use super::detect::queries::PING;
use super::input::{Decoder, Event, KeyMode, Listener, Reply};
use crate::system::Capture;
use crate::system::device::{Input, Output, read_input};
use crate::system::signals::{self, SIGCONT, SIGHUP, SIGTSTP, SIGWINCH};

/// These modes report mouse buttons, drags and motion in SGR form, and bracket pastes. crossterm
/// has the commands only together with its event reader.
const INPUT_MODES: [u16; 5] = [1000, 1002, 1003, 1006, 2004];

/// This has Alt sent as an Escape before the key, which stock xterm does not do. Terminals that can
/// save the mode get it back as it was; the others get the default.
const ALT_AS_ESCAPE: &str = "\x1b[?1036s\x1b[?1036h";
const RESTORE_ALT: &str = "\x1b[?1036l\x1b[?1036r";
/// A mouse that moved this lately may still have reports on their way.
const MOUSE_SETTLE_TIME: Duration = Duration::from_secs(1);
/// This many frames may wait to be written.
const MAX_UNWRITTEN: usize = 2;
/// On leaving, the last bytes may take this long to be written, or less once the link has gone.
const FLUSH_TIME: Duration = Duration::from_millis(600);
const FLUSH_TIME_HUNG_UP: Duration = Duration::from_millis(100);

#[derive(Default)]
struct Shared {
    unwritten: AtomicUsize,
    pings_answered: AtomicU64,
    hung_up: AtomicBool,
    mouse_moved: Mutex<Option<Instant>>,
}

/// What exists only while the terminal is in our modes.
struct Entered {
    /// Closing this wakes the reader and ends it.
    stop: PipeWriter,
    reader: JoinHandle<()>,
    key_mode: Option<KeyMode>,
    _capture: Capture,
}

pub struct Tty {
    device: Arc<Output>,
    output: Sender<Vec<u8>>,
    shared: Arc<Shared>,
    listener: Listener,
    pings_sent: u64,
    entered: Option<Entered>,
}

impl Tty {
    pub fn open(listener: Listener) -> io::Result<Self> {
        let device = Arc::new(Output::open()?);
        let shared = Arc::new(Shared::default());
        let (notify, state) = (listener.clone(), shared.clone());
        signals::listen(
            &[&[SIGWINCH, SIGCONT, SIGTSTP, SIGHUP], &signals::ENDING[..]].concat(),
            move |signal| match signal {
                SIGWINCH => notify(Event::Resized),
                SIGCONT => notify(Event::Continued),
                SIGTSTP => notify(Event::Suspend),
                SIGHUP => state.hang_up(&notify),
                _ => notify(Event::Ended(signal)),
            },
        )?;
        let (output, queued) = channel::<Vec<u8>>();
        let (notify, state, file) = (listener.clone(), shared.clone(), device.clone());
        thread::spawn(move || {
            for bytes in queued {
                if file.write_all(&bytes).is_err() {
                    state.hang_up(&notify);
                }
                state.unwritten.fetch_sub(1, SeqCst);
            }
        });
        let mut tty = Self {
            device,
            output,
            shared,
            listener,
            pings_sent: 0,
            entered: None,
        };
        tty.enter()?;
        Ok(tty)
    }

    pub fn device(&self) -> &Output {
        &self.device
    }

    pub fn write(&self, bytes: Vec<u8>) {
        self.shared.unwritten.fetch_add(1, SeqCst);
        self.output.send(bytes).ok();
    }

    pub fn is_backed_up(&self) -> bool {
        self.shared.unwritten.load(SeqCst) > MAX_UNWRITTEN
    }

    /// Appends a ping to `bytes`, and returns its number.
    pub fn push_ping(&mut self, bytes: &mut Vec<u8>) -> u64 {
        bytes.extend(PING.bytes());
        // A reply that nobody here asked for must not put the numbers out of step for good.
        let answered = self.shared.pings_answered.load(SeqCst);
        self.pings_sent = self.pings_sent.max(answered) + 1;
        self.pings_sent
    }

    pub fn is_entered(&self) -> bool {
        self.entered.is_some()
    }

    pub fn enter(&mut self) -> io::Result<()> {
        // After a stop from outside, the shell has reset the modes without crossterm knowing.
        terminal::disable_raw_mode()?;
        self.device.restore_modes()?;
        terminal::enable_raw_mode()?;
        if self.entered.is_none() {
            self.pings_sent = self.shared.pings_answered.load(SeqCst);
            let notify = self.listener.clone();
            let capture = Capture::start(move |line| notify(Event::CapturedOutput(line)))?;
            let (stopped, stop) = io::pipe()?;
            let (notify, shared) = (self.listener.clone(), self.shared.clone());
            let reader = thread::spawn(move || {
                // A job that `kill` continues must get as far as ending.
                signals::block_sigttin();
                if read(&stopped, &shared, &notify).is_err() {
                    shared.hang_up(&notify);
                }
            });
            self.entered = Some(Entered {
                stop,
                reader,
                key_mode: None,
                _capture: capture,
            });
        }
        let mut bytes = Vec::new();
        queue!(
            bytes,
            EnterAlternateScreen,
            Hide,
            DisableLineWrap,
            Print(input_modes('h')),
            Print(ALT_AS_ESCAPE)
        )?;
        self.write(bytes);
        Ok(())
    }

    /// The mode lasts until the terminal is left.
    pub fn set_key_mode(&mut self, mode: Option<KeyMode>) {
        if let Some(entered) = self.entered.as_mut().filter(|it| it.key_mode != mode) {
            let off = std::mem::replace(&mut entered.key_mode, mode).map_or("", |old| old.off);
            self.write([off, mode.map_or("", |new| new.on)].concat().into());
        }
    }

    /// Waits up to `timeout` for replies still on their way, which the shell would take for keys.
    pub fn leave(&mut self, timeout: Duration) {
        self.set_key_mode(None);
        let Some(entered) = self.entered.take() else {
            return;
        };
        let mut bytes = Vec::new();
        let modes = input_modes('l');
        queue!(bytes, Print(modes), Print(RESTORE_ALT), ResetColor).ok();
        let is_foreground = self.device.is_foreground();
        // mosh, and screen as it comes, have no other screen to go back to.
        if is_foreground {
            queue!(bytes, Clear(ClearType::All), MoveTo(0, 0)).ok();
        }
        queue!(bytes, EnableLineWrap, LeaveAlternateScreen, Show).ok();
        let mouse_moved = self.shared.mouse_moved.lock().ok().and_then(|moved| *moved);
        if mouse_moved.is_some_and(|moved| moved.elapsed() < MOUSE_SETTLE_TIME)
            && self.shared.pings_answered.load(SeqCst) > 0
        {
            self.push_ping(&mut bytes);
        }
        self.write(bytes);
        let started = Instant::now();
        let is_waiting = || {
            let (shared, waited) = (&self.shared, started.elapsed());
            let is_writing = shared.unwritten.load(SeqCst) > 0;
            if shared.hung_up.load(SeqCst) {
                return is_writing && waited < FLUSH_TIME_HUNG_UP;
            }
            if is_writing {
                waited < FLUSH_TIME
            } else {
                let expects_reply = shared.pings_answered.load(SeqCst) < self.pings_sent;
                is_foreground && expects_reply && waited < timeout
            }
        };
        while is_waiting() {
            thread::sleep(Duration::from_millis(1));
        }
        drop(entered.stop);
        entered.reader.join().ok();
        // From the background this would stop us, and the shell has set its own modes.
        if self.device.is_foreground() {
            terminal::disable_raw_mode().ok();
        }
    }
}

impl Drop for Tty {
    fn drop(&mut self) {
        self.leave(Duration::ZERO);
    }
}

impl Shared {
    fn hang_up(&self, notify: &Listener) {
        if !self.hung_up.swap(true, SeqCst) {
            notify(Event::Ended(SIGHUP));
        }
    }
}

fn input_modes(action: char) -> String {
    INPUT_MODES
        .map(|mode| format!("\x1b[?{mode}{action}"))
        .concat()
}

/// Reads keys and replies until `stopped` closes. The end of input is an error.
fn read(stopped: &io::PipeReader, shared: &Shared, notify: &Listener) -> io::Result<()> {
    let mut decoder = Decoder::default();
    let mut bytes = [0; 4096];
    loop {
        let timeout = decoder
            .deadline()
            .map(|deadline| deadline.saturating_duration_since(Instant::now()));
        let input = read_input(&mut bytes, timeout, stopped);
        let events = match input {
            Ok(Input::Bytes(bytes)) => decoder.decode(bytes, Instant::now()),
            // What has come of a paste counts, even if the rest never will.
            _ => decoder.flush(Instant::now()),
        };
        for mut event in events {
            if let (Event::Mouse(_), Ok(mut moved)) = (&event, shared.mouse_moved.lock()) {
                *moved = Some(Instant::now());
            }
            if let Event::Reply(Reply::DeviceAttributes { number, .. }) = &mut event {
                *number = shared.pings_answered.fetch_add(1, SeqCst) + 1;
            }
            notify(event);
        }
        if let Input::Stopped = input? {
            return Ok(());
        }
    }
}
