//! The terminal as the rest of the program sees it: frames go in, and events come out.

use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ratatui::layout::Rect;

use super::encoder::Encoder;
use super::event::Listener;
use super::pacer::Pacer;
use super::tty::{MARK, Tty};
use super::{Answers, Capabilities, Event, Frame, Overrides, Rate, Relay, Reply, Tolerance};
use crate::system::variable;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub overrides: Overrides,
    pub tolerance: Tolerance,
    pub bandwidth: Option<Rate>,
    pub fps: f64,
}

/// What a frame is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Update {
    /// Text alone, as the quick answer to a key.
    Text,
    Moving,
    /// A picture to be made exact.
    Still,
}

/// Sets a 24-bit colour and asks for it back, and asks for two terminfo flags that mean the same.
const COLOR_PROBE: &str =
    "\x1b[48;2;1;2;3m\x1bP$qm\x1b\\\x1b[m\x1bP+q524742\x1b\\\x1bP+q5463\x1b\\";
/// Asks where a half block leaves the cursor.
const GLYPH_PROBE: &str = "\x1b[H\x1b[8m▀\x1b[6n\x1b[m\x1b[2J";

/// For a device that does not know its size: asks the terminal, and where the far corner is.
const SIZE_PROBE: &str = "\x1b[18t\x1b[9999;9999H\x1b[6n\x1b[H";
const USUAL_SIZE: (u16, u16) = (80, 24);
/// A larger screen than this is a mistake, and would take gigabytes.
const MAX_SIDE: u16 = 2048;

fn is_known((columns, rows): (u16, u16)) -> bool {
    columns > 0 && rows > 0
}

/// Dropping it gives the terminal back as it was found.
pub struct Terminal {
    tty: Tty,
    options: Options,
    answers: Answers,
    encoder: Encoder,
    pacer: Pacer,
}

impl Terminal {
    pub fn open(
        options: Options,
        listener: impl Fn(Event) + Send + Sync + 'static,
    ) -> io::Result<Self> {
        let listener: Listener = Arc::new(listener);
        let tty = Tty::open(listener.clone())?;
        let answers = Answers {
            relay: Relay::from_environment(),
            ..Answers::default()
        };
        std::thread::spawn(move || listener(Event::Reply(Reply::Relay(Relay::investigate()))));
        let encoder = Encoder::new(Capabilities::choose(options.overrides, &answers, variable));
        let pacer = Pacer::new(options.fps, options.bandwidth, Instant::now());
        let mut terminal = Self {
            tty,
            options,
            answers,
            encoder,
            pacer,
        };
        terminal.pacer.set_relayed(answers.relay.hides_link);
        // screen passes such strings on as text, and the console prints them.
        let is_deaf = answers.relay.true_color == Some(false) || terminal.capabilities().is_console;
        terminal.send(
            [if is_deaf { "" } else { COLOR_PROBE }, GLYPH_PROBE]
                .concat()
                .into(),
        );
        terminal.repaint();
        Ok(terminal)
    }

    pub fn area(&self) -> Rect {
        let reported = self.tty.size();
        let (columns, rows) = if is_known(reported) {
            reported
        } else {
            self.answers.size.unwrap_or(USUAL_SIZE)
        };
        Rect::new(0, 0, columns.min(MAX_SIDE), rows.min(MAX_SIDE))
    }

    pub fn capabilities(&self) -> Capabilities {
        self.encoder.capabilities()
    }

    pub fn answers(&self) -> Answers {
        self.answers
    }

    pub fn round_trip(&self) -> Option<Duration> {
        self.pacer.round_trip()
    }

    /// How long a key that answers the frame last sent must at least take to come back.
    pub fn delay(&self) -> Duration {
        self.pacer.delay(Instant::now())
    }

    /// Returns whether the screen needs drawing again.
    pub fn learn(&mut self, reply: Reply) -> bool {
        match reply {
            Reply::Mark(number, at) => self.pacer.answered(number, at),
            Reply::TrueColor => self.answers.true_color = true,
            // Later reports of this form are function keys.
            Reply::GlyphWidth(cells) => _ = self.answers.glyph_width.get_or_insert(cells),
            Reply::Size { columns, rows } => {
                let size = Some((columns, rows)).filter(|&size| is_known(size));
                return std::mem::replace(&mut self.answers.size, size) != size;
            }
            Reply::Relay(relay) => {
                self.answers.relay = relay;
                self.pacer.set_relayed(relay.hides_link);
            }
        }
        if matches!(reply, Reply::Mark(..)) {
            return false;
        }
        let capabilities = Capabilities::choose(self.options.overrides, &self.answers, variable);
        let changed = capabilities != self.capabilities();
        if changed {
            self.encoder = Encoder::new(capabilities);
        }
        changed
    }

    /// The time between pictures that suits the link.
    pub fn frame_period(&self) -> Duration {
        self.pacer.period()
    }

    pub fn has_room(&self, update: Update) -> bool {
        !self.tty.is_backed_up() && self.pacer.has_room(Instant::now(), update == Update::Text)
    }

    /// Whether the terminal shows the last picture exactly.
    pub fn is_settled(&self) -> bool {
        self.encoder.is_settled()
    }

    /// Sends one frame, and returns its size in bytes.
    pub fn present(&mut self, frame: &mut Frame, update: Update) -> usize {
        let now = Instant::now();
        self.pacer.set_cells(frame.cells.content.len());
        let budget = if update == Update::Text {
            None
        } else {
            Some(self.pacer.budget(now))
        };
        if budget.is_some() && self.pacer.take_turn_to_time(now) {
            self.send(Vec::new());
        }
        let tolerance = if update == Update::Moving {
            self.options.tolerance
        } else {
            Tolerance::EXACT
        };
        let bytes = self.encoder.encode(frame, tolerance, budget);
        let len = bytes.len();
        if len > 0 {
            self.send(bytes);
        }
        len
    }

    /// Forgets what the screen shows, so that the next frame draws all of it.
    pub fn repaint(&mut self) {
        if !is_known(self.tty.size()) {
            self.send(SIZE_PROBE.into());
        }
        self.encoder = Encoder::new(self.capabilities());
    }

    /// Gives the terminal back, for another program or for good.
    pub fn leave(&mut self) {
        let patience = self.pacer.patience(Instant::now());
        self.tty.leave(patience);
    }

    /// Takes the terminal again, whatever state it was left in.
    pub fn enter(&mut self) -> io::Result<()> {
        if !self.tty.is_entered() {
            self.pacer.forget_flights();
        }
        self.tty.enter()?;
        self.repaint();
        Ok(())
    }

    /// False while the job is in the background, where taking the terminal would stop it.
    pub fn is_ours(&self) -> bool {
        self.tty.is_ours()
    }

    fn send(&mut self, mut bytes: Vec<u8>) {
        let now = Instant::now();
        let mark = self.pacer.wants_marks(now).then(|| {
            bytes.extend(MARK);
            self.tty.count_mark()
        });
        self.pacer.sent(bytes.len(), mark, now);
        self.tty.write(bytes);
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.leave();
    }
}
