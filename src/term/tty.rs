//! The terminal device: its modes, and the threads that read it, write it and hear signals.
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

use super::decoder::Decoder;
use super::event::Listener;
use super::{Event, Reply};
use crate::system::Capture;
use crate::system::device::{Input, Output, read_input};
use crate::system::signals::{self, SIGCONT, SIGHUP, SIGTSTP, SIGWINCH};

/// Mouse buttons, drags and motion in SGR form, and bracketed paste. crossterm has these commands
/// only together with its event reader.
const INPUT_MODES: [u16; 5] = [1000, 1002, 1003, 1006, 2004];

/// Alt as an Escape before the key, which stock xterm does not send. Terminals that can save the
/// mode get it back as it was; the others get the default.
const ALT_AS_ESCAPE: &str = "\x1b[?1036s\x1b[?1036h";
const ALT_AS_BEFORE: &str = "\x1b[?1036l\x1b[?1036r";
/// Device attributes: the query that nearly every terminal answers.
pub const MARK: &[u8] = b"\x1b[c";
/// A mouse that moved this lately may still have reports on their way.
const MOUSE_AT_REST: Duration = Duration::from_secs(1);
/// Frames that may wait to be written.
const MAX_UNWRITTEN: usize = 2;
/// On leaving, how long the last bytes may take to be written: usually, and once the link has gone.
const FLUSH_TIME: Duration = Duration::from_millis(600);
const FLUSH_TIME_HUNG_UP: Duration = Duration::from_millis(100);

#[derive(Default)]
struct Shared {
    unwritten: AtomicUsize,
    marks_answered: AtomicU64,
    hung_up: AtomicBool,
    mouse_moved: Mutex<Option<Instant>>,
}

struct Entered {
    /// Closing this wakes the reader and ends it.
    stop: PipeWriter,
    reader: JoinHandle<()>,
    _capture: Capture,
}

pub struct Tty {
    device: Arc<Output>,
    output: Sender<Vec<u8>>,
    shared: Arc<Shared>,
    listener: Listener,
    marks_asked: u64,
    entered: Option<Entered>,
}

impl Tty {
    pub fn open(listener: Listener) -> io::Result<Self> {
        let device = Arc::new(Output::open()?);
        let shared = Arc::new(Shared::default());
        let (tell, state) = (listener.clone(), shared.clone());
        signals::listen(
            &[&[SIGWINCH, SIGCONT, SIGTSTP, SIGHUP], &signals::ENDING[..]].concat(),
            move |signal| match signal {
                SIGWINCH => tell(Event::Resized),
                SIGCONT => tell(Event::Continued),
                SIGTSTP => tell(Event::Suspend),
                SIGHUP => state.hang_up(&tell),
                _ => tell(Event::Ended(signal)),
            },
        )?;
        let (output, queued) = channel::<Vec<u8>>();
        let (tell, state, file) = (listener.clone(), shared.clone(), device.clone());
        thread::spawn(move || {
            for bytes in queued {
                if file.write_all(&bytes).is_err() {
                    state.hang_up(&tell);
                }
                state.unwritten.fetch_sub(1, SeqCst);
            }
        });
        let mut tty = Self {
            device,
            output,
            shared,
            listener,
            marks_asked: 0,
            entered: None,
        };
        tty.enter()?;
        Ok(tty)
    }

    /// Columns and rows, as far as the device knows.
    pub fn size(&self) -> (u16, u16) {
        self.device.size()
    }

    /// The window's width and height in pixels, as far as the device knows.
    pub fn pixels(&self) -> (u16, u16) {
        self.device.pixels()
    }

    pub fn write(&self, bytes: Vec<u8>) {
        self.shared.unwritten.fetch_add(1, SeqCst);
        self.output.send(bytes).ok();
    }

    pub fn is_backed_up(&self) -> bool {
        self.shared.unwritten.load(SeqCst) > MAX_UNWRITTEN
    }

    /// Notes that a mark is about to be asked for, and gives its number.
    pub fn count_mark(&mut self) -> u64 {
        // An answer that nobody here asked for must not put the numbers out of step for good.
        self.marks_asked = self
            .marks_asked
            .max(self.shared.marks_answered.load(SeqCst))
            + 1;
        self.marks_asked
    }

    /// False while the job is in the background.
    pub fn is_ours(&self) -> bool {
        self.device.is_ours()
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
            self.marks_asked = self.shared.marks_answered.load(SeqCst);
            let tell = self.listener.clone();
            let capture = Capture::start(move |line| tell(Event::Stray(line)))?;
            let (stopped, stop) = io::pipe()?;
            let (tell, shared) = (self.listener.clone(), self.shared.clone());
            let reader = thread::spawn(move || {
                // A job that `kill` continues must get as far as ending.
                signals::never_stop_to_read();
                if read(&stopped, &shared, &tell).is_err() {
                    shared.hang_up(&tell);
                }
            });
            self.entered = Some(Entered {
                stop,
                reader,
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

    /// Waits up to `patience` for answers still on their way, which the shell would take for keys.
    pub fn leave(&mut self, patience: Duration) {
        let Some(Entered {
            stop,
            reader,
            _capture,
        }) = self.entered.take()
        else {
            return;
        };
        let mut bytes = Vec::new();
        queue!(
            bytes,
            Print(input_modes('l')),
            Print(ALT_AS_BEFORE),
            ResetColor
        )
        .ok();
        // mosh, and screen as it comes, have no other screen to go back to.
        if self.is_ours() {
            queue!(bytes, Clear(ClearType::All), MoveTo(0, 0)).ok();
        }
        queue!(bytes, EnableLineWrap, LeaveAlternateScreen, Show).ok();
        let mouse_moved = self.shared.mouse_moved.lock().ok().and_then(|moved| *moved);
        if mouse_moved.is_some_and(|moved| moved.elapsed() < MOUSE_AT_REST)
            && self.shared.marks_answered.load(SeqCst) > 0
        {
            bytes.extend(MARK);
            self.count_mark();
        }
        let patience = if self.is_ours() {
            patience
        } else {
            Duration::ZERO
        };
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
                shared.marks_answered.load(SeqCst) < self.marks_asked && waited < patience
            }
        };
        while is_waiting() {
            thread::sleep(Duration::from_millis(1));
        }
        drop(stop);
        reader.join().ok();
        // From the background this would stop us, and the shell has set its own modes.
        if self.is_ours() {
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
    fn hang_up(&self, tell: &Listener) {
        if !self.hung_up.swap(true, SeqCst) {
            tell(Event::Ended(SIGHUP));
        }
    }
}

fn input_modes(action: char) -> String {
    INPUT_MODES
        .map(|mode| format!("\x1b[?{mode}{action}"))
        .concat()
}

/// Reads keys and answers until `stopped` closes. The end of input is an error.
fn read(stopped: &io::PipeReader, shared: &Shared, tell: &Listener) -> io::Result<()> {
    let mut decoder = Decoder::default();
    let mut bytes = [0; 4096];
    loop {
        let patience = decoder
            .deadline()
            .map(|deadline| deadline.saturating_duration_since(Instant::now()));
        let input = read_input(&mut bytes, patience, stopped);
        let events = match input {
            Ok(Input::Bytes(bytes)) => decoder.decode(bytes, Instant::now()),
            // What has come of a paste counts, even if the rest never will.
            _ => decoder.give_up(Instant::now()),
        };
        for event in events {
            if let (Event::Mouse(_), Ok(mut moved)) = (&event, shared.mouse_moved.lock()) {
                *moved = Some(Instant::now());
            }
            tell(match event {
                Event::Reply(Reply::Mark { at, has_sixel, .. }) => Event::Reply(Reply::Mark {
                    number: shared.marks_answered.fetch_add(1, SeqCst) + 1,
                    at,
                    has_sixel,
                }),
                other => other,
            });
        }
        if let Input::Stopped = input? {
            return Ok(());
        }
    }
}
