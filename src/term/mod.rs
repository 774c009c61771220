//! The terminal: what it can show, what it says, and how fast it may be written to.
//!
//! A ratatui buffer goes through `adapt` (to what the terminal can show), the `encoder` (to the
//! fewest bytes) and the `pacer` (to how many the link can take). In that buffer, a `▀` with two
//! RGB colours is a cell of the picture, which may be sent late or a little off. All else is text.

mod adapt;

mod decoder;
mod encoder;
mod look;
mod pacer;
mod painter;
mod palette;
mod pen;
mod relay;
#[cfg(test)]
mod tests;
mod tty;

use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use encoder::Encoder;
pub use encoder::Tolerance;
pub use look::{Answers, ColorMode, Glyphs, Look, Wishes};
use pacer::Pacer;
pub use pacer::{CAREFUL, Rate};
pub use pen::test_strip;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
pub use relay::Relay;
use termina::event::{KeyEvent, MouseEvent};
use tty::Tty;

#[derive(Debug, PartialEq)]
pub enum Event {
    Key(KeyEvent),
    Mouse(MouseEvent),
    Paste(String),
    Resized,
    /// The process was stopped, and the terminal may have been used meanwhile.
    Continued,
    /// A signal to end, or a dropped connection as SIGHUP.
    Ended(i32),
    /// To be handed back to [`Terminal::learn`].
    Reply(Reply),
    /// A line that something wrote to standard output or error.
    Stray(String),
}

#[derive(Debug, PartialEq)]
pub enum Reply {
    /// The terminal has dealt with everything up to the query of this number.
    Mark(u64, Instant),
    TrueColor,
    /// The cells that a half block took.
    GlyphWidth(u16),
    Relay(Relay),
}

type Listener = Arc<dyn Fn(Event) + Send + Sync>;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub wishes: Wishes,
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

/// Device attributes: the query that nearly every terminal answers.
const MARK: &[u8] = b"\x1b[c";
/// Sets a 24-bit colour and asks for it back, asks for two terminfo flags that mean the same,
/// and asks where a half block leaves the cursor.
const PROBE: &str = "\x1b[48;2;1;2;3m\x1bP$qm\x1b\\\x1b[m\x1bP+q524742\x1b\\\x1bP+q5463\x1b\\\x1b[H\x1b[8m▀\x1b[6n\x1b[m\x1b[2J";

/// Dropping it gives the terminal back as it was found.
pub struct Terminal {
    tty: Tty,
    options: Options,
    answers: Answers,
    encoder: Encoder,
    pacer: Pacer,
}

impl Terminal {
    pub fn open(options: Options, listener: impl Fn(Event) + Send + Sync + 'static) -> io::Result<Self> {
        let listener: Listener = Arc::new(listener);
        let tty = Tty::open(listener.clone())?;
        let answers = Answers { relay: Relay::from_environment(), ..Answers::default() };
        std::thread::spawn(move || listener(Event::Reply(Reply::Relay(Relay::investigate()))));
        let encoder = Encoder::new(Look::choose(options.wishes, &answers, look::variable));
        let pacer = Pacer::new(options.fps, options.bandwidth, Instant::now());
        let mut terminal = Self { tty, options, answers, encoder, pacer };
        terminal.pacer.set_relayed(answers.relay.hides_link);
        terminal.send(PROBE.into());
        Ok(terminal)
    }

    pub fn area(&self) -> Rect {
        self.tty.area()
    }

    pub fn look(&self) -> Look {
        self.encoder.look()
    }

    pub fn answers(&self) -> Answers {
        self.answers
    }

    pub fn round_trip(&self) -> Option<Duration> {
        self.pacer.round_trip()
    }

    /// Returns whether the screen needs drawing again.
    pub fn learn(&mut self, reply: Reply) -> bool {
        match reply {
            Reply::Mark(number, at) => self.pacer.answered(number, at),
            Reply::TrueColor => self.answers.true_color = true,
            // Later reports of this form are function keys.
            Reply::GlyphWidth(cells) => _ = self.answers.glyph_width.get_or_insert(cells),
            Reply::Relay(relay) => {
                self.answers.relay = relay;
                self.pacer.set_relayed(relay.hides_link);
            }
        }
        if matches!(reply, Reply::Mark(..)) {
            return false;
        }
        let look = Look::choose(self.options.wishes, &self.answers, look::variable);
        let changed = look != self.look();
        if changed {
            self.encoder = Encoder::new(look);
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
    pub fn present(&mut self, buffer: &mut Buffer, update: Update) -> usize {
        let now = Instant::now();
        self.pacer.set_cells(buffer.content.len());
        let budget = if update == Update::Text { None } else { Some(self.pacer.budget(now)) };
        if budget.is_some() && self.pacer.take_turn_to_time(now) {
            self.send(Vec::new());
        }
        let tolerance = if update == Update::Moving { self.options.tolerance } else { Tolerance::EXACT };
        let frame = self.encoder.encode(buffer, tolerance, budget);
        let len = frame.len();
        if len > 0 {
            self.send(frame);
        }
        len
    }

    /// Forgets what the screen shows, so that the next frame draws all of it.
    pub fn repaint(&mut self) {
        self.encoder = Encoder::new(self.look());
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
        self.repaint();
        self.tty.enter()
    }

    /// Stops the job as Ctrl-Z does in a shell, and returns once it is in the foreground again.
    pub fn suspend(&mut self) -> io::Result<()> {
        self.leave();
        crate::system::signals::stop_job()?;
        self.enter()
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
