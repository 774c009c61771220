//! The terminal as the rest of the program sees it: frames go in, and events come out.

use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ratatui::layout::Rect;

use super::encoder::Allowance;
use super::encoder::Encoder;
use super::event::Listener;
use super::pacer::Pacer;
use super::pixels::KITTY_QUERY;
use super::tty::{MARK, Tty};
use super::{
    Answers, Capabilities, ColorMode, Event, Frame, NoPixels, Overrides, PixelChoice, Protocol,
    Rate, Relay, Reply, Tolerance,
};
use crate::picture::Size;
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

/// How fine a picture the terminal can use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Resolution {
    /// The size of a cell, while real pixels draw the picture.
    pub cell: Option<Size>,
    /// The most real pixels that the link carries for a moving picture.
    pub moving: Option<usize>,
    /// Whether there are real pixels to be had.
    pub has_offer: bool,
}

/// Sets a 24-bit colour and asks for it back, and asks for two terminfo flags that mean the same.
const COLOR_PROBE: &str =
    "\x1b[48;2;1;2;3m\x1bP$qm\x1b\\\x1b[m\x1bP+q524742\x1b\\\x1bP+q5463\x1b\\";
/// Sets a colour of the palette, asks for it back, and resets it.
const PALETTE_PROBE: &str = "\x1b]4;255;rgb:11/22/33\x1b\\\x1b]4;255;?\x1b\\\x1b]104;255\x1b\\";
/// Asks how many colours a sixel may have, and how large it may be.
const SIXEL_PROBE: &str = "\x1b[?1;1;0S\x1b[?2;1;0S";
const CELL_PROBE: &str = "\x1b[16t";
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
    /// What the flag asked for; `options` has what holds now.
    first_choice: PixelChoice,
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
            first_choice: options.overrides.pixels,
            answers,
            encoder,
            pacer,
        };
        terminal.pacer.set_relayed(answers.relay.hides_link);
        // screen passes such strings on as text, and the console prints them.
        let is_deaf = answers.relay.true_color == Some(false) || terminal.capabilities().is_console;
        // A relay would take kitty's query for a title, and keeps its own palette.
        let is_direct = !is_deaf && answers.relay.name.is_none() && !answers.relay.is_far;
        let probes = [
            (COLOR_PROBE, !is_deaf),
            (KITTY_QUERY, is_direct),
            (
                PALETTE_PROBE,
                is_direct && terminal.capabilities().color == ColorMode::Palette256,
            ),
            (CELL_PROBE, !is_deaf),
            (GLYPH_PROBE, true),
        ];
        terminal.send(
            probes
                .iter()
                .filter(|(_, is_asked)| *is_asked)
                .flat_map(|(probe, _)| probe.bytes())
                .collect(),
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

    pub fn resolution(&self) -> Resolution {
        Resolution {
            cell: self.capabilities().pixels.map(|pixels| pixels.cell),
            moving: self.encoder.affordable_pixels(),
            has_offer: self.offer().is_ok(),
        }
    }

    /// The protocol that `switch_pixels` would use.
    pub fn offer(&self) -> Result<Protocol, NoPixels> {
        Ok(self
            .answers
            .offer(self.first_choice, self.capabilities().color)?
            .protocol)
    }

    /// Why the pixels in use, which a flag asked for, may not show.
    pub fn doubt(&self) -> Option<(Protocol, NoPixels)> {
        let PixelChoice::Forced(forced) = self.options.overrides.pixels else {
            return None;
        };
        match self.answers.pixels.confirmed(
            self.answers.relay,
            self.capabilities().color == ColorMode::True,
            Some(forced),
        ) {
            Ok(protocol) => {
                (protocol != forced).then_some((forced, NoPixels::Only(protocol.name())))
            }
            Err(NoPixels::Silent | NoPixels::FarRelay | NoPixels::NoCellSize) => None,
            Err(reason) => Some((forced, reason)),
        }
    }

    /// From half blocks to real pixels, or back. Asked too soon, it switches once the terminal answers.
    pub fn switch_pixels(&mut self) -> Result<(), NoPixels> {
        let offer = self.offer();
        self.options.overrides.pixels = match self.first_choice {
            _ if self.capabilities().pixels.is_some() => PixelChoice::Off,
            PixelChoice::Off => PixelChoice::Auto,
            choice => choice,
        };
        self.reconsider();
        offer.map(drop)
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
        let before = (self.offer(), self.doubt());
        match reply {
            Reply::Mark {
                number,
                at,
                has_sixel,
            } => {
                self.pacer.answered(number, at);
                if self.answers.pixels.sixel.replace(has_sixel) == Some(has_sixel) {
                    return false;
                }
                // To a terminal without sixel, these could mean "scroll".
                if has_sixel {
                    self.send(SIXEL_PROBE.into());
                }
            }
            Reply::TrueColor => self.answers.true_color = true,
            Reply::OwnPalette => self.answers.own_palette = true,
            Reply::KittyGraphics => self.answers.pixels.kitty = true,
            Reply::CellSize(cell) => self.answers.pixels.cell = Some(cell),
            Reply::SixelRegisters(count) => self.answers.pixels.registers = Some(count),
            Reply::LargestSixel(size) => self.answers.pixels.largest_sixel = Some(size),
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
        self.reconsider() || before != (self.offer(), self.doubt())
    }

    /// Returns whether the capabilities have changed.
    fn reconsider(&mut self) -> bool {
        let capabilities = Capabilities::choose(self.options.overrides, &self.answers, variable);
        self.pacer.set_full_rate(
            capabilities
                .pixels
                .map(|pixels| pixels.full_rate_per_cell()),
        );
        let changed = capabilities != self.capabilities();
        if changed {
            self.encoder.switch_to(capabilities);
        }
        changed
    }

    /// The device's own figures may include a margin, so the terminal is asked where they do not divide.
    fn measure_cell(&mut self) {
        let ((width, height), (columns, rows)) = (self.tty.pixels(), self.tty.size());
        let is_told = is_known((width, height)) && is_known((columns, rows));
        if is_told {
            self.answers.pixels.cell = Some(Size {
                width: (width / columns).into(),
                height: (height / rows).into(),
            });
        }
        if !(is_told && width % columns == 0 && height % rows == 0) && self.offer().is_ok() {
            self.send(CELL_PROBE.into());
        }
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
        let budget = match self.capabilities().pixels {
            Some(_) => self.pacer.steady_budget(now),
            None => self.pacer.budget(now),
        };
        let allowance = (update != Update::Text).then_some(Allowance {
            bytes: budget,
            tolerance: if update == Update::Moving {
                self.options.tolerance
            } else {
                Tolerance::EXACT
            },
            is_still: update == Update::Still,
        });
        if allowance.is_some() && self.pacer.take_turn_to_time(now) {
            self.send(Vec::new());
        }
        let bytes = self.encoder.encode(frame, allowance);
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
        self.measure_cell();
        self.reconsider();
        self.encoder.start_over();
    }

    /// Gives the terminal back, for another program or for good.
    pub fn leave(&mut self) {
        let parting = self.encoder.parting();
        if !parting.is_empty() {
            self.tty.write(parting);
        }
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
