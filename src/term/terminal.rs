//! The terminal as the rest of the program sees it: frames go in, and events come out.

use std::io;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use ratatui::layout::Rect;

use super::Frame;
use super::detect::{
    Capabilities, ColorMode, Emulator, Graphics, Multiplexer, Overrides, PixelMode,
    PixelsUnavailable, Protocol, Replies, Tmux, queries,
};
use super::input::{Event, KeyMode, Listener, Reply};
use super::output::{Budget, Encoder, Pacer, Rate, Tolerance};
use super::tty::Tty;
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
    /// Only the text is sent, as the quick response to a key.
    Text,
    Moving,
    /// The picture is to be made exact.
    Still,
}

/// How fine a picture the terminal can use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Resolution {
    /// The size of a cell, while real pixels draw the picture.
    pub cell: Option<Size>,
    /// The most real pixels that the link carries for a moving picture.
    pub moving: Option<usize>,
    /// Whether the terminal can show real pixels.
    pub supports_pixels: bool,
}

const DEFAULT_SIZE: (u16, u16) = (80, 24);
/// A larger screen than this is a mistake, and would take gigabytes.
const MAX_SIDE: u16 = 2048;

fn is_known((columns, rows): (u16, u16)) -> bool {
    columns > 0 && rows > 0
}

/// Dropping it gives the terminal back as it was found.
pub struct Terminal {
    tty: Tty,
    options: Options,
    /// This is what the flag asked for, while `options` has what holds now.
    requested_pixels: PixelMode,
    replies: Replies,
    /// This wakes the thread that watches tmux.
    watcher: Sender<bool>,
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
        let replies = Replies {
            multiplexer: Multiplexer::from_environment(),
            ..Replies::default()
        };
        let watcher =
            Multiplexer::watch(move |found| listener(Event::Reply(Reply::Multiplexer(found))));
        let encoder = Encoder::new(Capabilities::choose(options.overrides, &replies, variable));
        let pacer = Pacer::new(options.fps, options.bandwidth, Instant::now());
        let mut terminal = Self {
            tty,
            options,
            requested_pixels: options.overrides.pixels,
            replies,
            watcher,
            encoder,
            pacer,
        };
        terminal
            .pacer
            .set_link_hidden(replies.multiplexer.hides_link);
        terminal.send(queries::initial(terminal.capabilities(), replies.multiplexer).into());
        terminal.repaint();
        Ok(terminal)
    }

    pub fn area(&self) -> Rect {
        let reported = Some(self.tty.device().size()).filter(|&size| is_known(size));
        let (columns, rows) = reported.or(self.replies.size).unwrap_or(DEFAULT_SIZE);
        Rect::new(0, 0, columns.min(MAX_SIDE), rows.min(MAX_SIDE))
    }

    pub fn capabilities(&self) -> Capabilities {
        self.encoder.capabilities()
    }

    pub fn replies(&self) -> Replies {
        self.replies
    }

    pub fn resolution(&self) -> Resolution {
        Resolution {
            cell: self.capabilities().pixels.map(|pixels| pixels.cell),
            moving: self.encoder.affordable_pixels(),
            supports_pixels: self.pixel_protocol().is_ok(),
        }
    }

    /// Returns the protocol that `switch_pixels` would use.
    pub fn pixel_protocol(&self) -> Result<Protocol, PixelsUnavailable> {
        let color = self.capabilities().color;
        Ok(self
            .replies
            .graphics(self.requested_pixels, color)?
            .protocol)
    }

    /// Returns why the real pixels that are wanted may not show.
    pub fn pixel_problem(&self) -> Option<(PixelMode, PixelsUnavailable)> {
        let mode = self.options.overrides.pixels;
        let reason = match mode {
            PixelMode::Off => None,
            // A terminal without graphics is what `auto` is for, so that needs no word.
            PixelMode::Auto => {
                (self.pixel_protocol().err()).filter(|&it| it != PixelsUnavailable::Neither)
            }
            PixelMode::Forced(forced) => self.problem_with_forced(forced),
        };
        // A reply that is still to come may put these right.
        let is_certain = |reason: &_| {
            !matches!(
                reason,
                PixelsUnavailable::Silent | PixelsUnavailable::NoCellSize
            )
        };
        Some((mode, reason.filter(is_certain)?))
    }

    fn problem_with_forced(&self, forced: Protocol) -> Option<PixelsUnavailable> {
        let Replies {
            pixels,
            multiplexer,
            ..
        } = self.replies;
        let has_true_color = self.capabilities().color == ColorMode::True;
        match pixels.confirmed_protocol(multiplexer, has_true_color, Some(forced)) {
            Ok(protocol) if protocol == forced => None,
            Ok(other) => Some(PixelsUnavailable::Only(other.name())),
            Err(PixelsUnavailable::RemoteMultiplexer) => None,
            Err(reason) => Some(reason),
        }
    }

    /// Switches between half blocks and real pixels, at the latest when the terminal has replied.
    pub fn switch_pixels(&mut self) -> Result<(), PixelsUnavailable> {
        // The user may just have set tmux up. It has passed this key on, so it will answer soon.
        if self.replies.multiplexer.name == Some("tmux") && self.pixel_protocol().is_err() {
            self.set_multiplexer(Multiplexer::in_tmux(Tmux::ask()));
        }
        let supported = self.pixel_protocol();
        self.options.overrides.pixels = match self.requested_pixels {
            _ if self.capabilities().pixels.is_some() => PixelMode::Off,
            PixelMode::Off => PixelMode::Auto,
            mode => mode,
        };
        self.update_capabilities();
        self.wake_watcher();
        supported.map(drop)
    }

    /// Has the terminal tell Ctrl-Enter from Enter, if it is known to be able to.
    pub fn distinguish_keys(&mut self, is_wanted: bool) {
        // A tmux that the environment shows is not asked for its name.
        let mode = KeyMode::of(match self.replies.multiplexer.name {
            Some("tmux") => Emulator::Tmux,
            _ => self.replies.pixels.emulator,
        });
        self.tty.set_key_mode(mode.filter(|_| is_wanted));
    }

    pub fn round_trip(&self) -> Option<Duration> {
        self.pacer.round_trip()
    }

    /// Whether the terminal has answered all that it was asked, and has told tmux its name.
    pub fn has_answered(&self) -> bool {
        let tmux = self.replies.multiplexer.tmux;
        !self.pacer.expects_replies() && tmux.is_none_or(|tmux| tmux.has_placeholders.is_some())
    }

    /// Returns the least time in which a key can respond to the frame last sent.
    pub fn delay(&self) -> Duration {
        self.pacer.delay(Instant::now())
    }

    /// Takes in a reply, and returns whether the screen needs drawing again.
    pub fn handle_reply(&mut self, reply: Reply) -> bool {
        let before = self.pixel_protocol();
        match reply {
            Reply::DeviceAttributes {
                number,
                at,
                has_sixel,
            } => {
                self.pacer.record_reply(number, at);
                if self.replies.pixels.sixel.replace(has_sixel) == Some(has_sixel) {
                    return false;
                }
                // To a terminal without sixel, these could mean "scroll".
                if has_sixel {
                    self.send(queries::SIXEL_LIMITS.into());
                }
            }
            Reply::TrueColor => self.replies.true_color = true,
            Reply::SettablePalette => self.replies.settable_palette = true,
            Reply::KittyGraphics => self.replies.pixels.kitty = true,
            Reply::Name(emulator) => self.replies.pixels.emulator = emulator,
            Reply::CellSize(cell) => self.replies.pixels.cell = Some(cell),
            Reply::SixelRegisters(count) => self.replies.pixels.registers = Some(count),
            Reply::SixelSize(size) => self.replies.pixels.record_sixel_size(size),
            // Later reports of this form are function keys.
            Reply::GlyphWidth(cells) => _ = self.replies.glyph_width.get_or_insert(cells),
            Reply::Size { columns, rows } => {
                let size = Some((columns, rows)).filter(|&size| is_known(size));
                return std::mem::replace(&mut self.replies.size, size) != size;
            }
            Reply::Multiplexer(multiplexer) => self.set_multiplexer(multiplexer),
        }
        self.update_capabilities() || before != self.pixel_protocol()
    }

    /// tmux keeps no images, so the picture is sent again whenever it may have missed the terminal.
    fn set_multiplexer(&mut self, multiplexer: Multiplexer) {
        self.replies.multiplexer = multiplexer;
        self.pacer.set_link_hidden(multiplexer.hides_link);
        if multiplexer.tmux.is_some() {
            self.encoder.resend_pixels();
        }
    }

    fn wake_watcher(&self) {
        let wants_pixels = self.options.overrides.pixels != PixelMode::Off;
        self.watcher.send(wants_pixels).ok();
    }

    /// Chooses the capabilities again, and returns whether they have changed.
    fn update_capabilities(&mut self) -> bool {
        let capabilities = Capabilities::choose(self.options.overrides, &self.replies, variable);
        let full_rate = capabilities.pixels.map(Graphics::full_rate_per_cell);
        self.pacer.set_full_rate(full_rate);
        let changed = capabilities != self.capabilities();
        if changed {
            self.encoder.switch_to(capabilities);
        }
        changed
    }

    /// Reads the device's sizes, and asks the terminal for its own, since the font may have changed.
    fn measure_cell(&mut self) {
        let size = |(width, height): (u16, u16)| Size::new(width.into(), height.into());
        self.replies.pixels.grid = size(self.tty.device().size());
        self.replies.pixels.window = size(self.tty.device().size_in_pixels());
        if self.replies.pixels.sixel == Some(true) {
            self.send([queries::CELL_SIZE, queries::SIXEL_LIMITS].concat().into());
        } else if self.pixel_protocol().is_ok() {
            self.send(queries::CELL_SIZE.into());
        }
    }

    /// Returns the time between pictures that suits the link.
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
        let budget = (update != Update::Text).then(|| Budget {
            bytes: match self.capabilities().pixels {
                Some(_) => self.pacer.steady_budget(now),
                None => self.pacer.budget(now),
            },
            tolerance: match update {
                Update::Moving => self.options.tolerance,
                _ => Tolerance::EXACT,
            },
            is_still: update == Update::Still,
        });
        if budget.is_some() && self.pacer.start_probe(now) {
            self.send(Vec::new());
        }
        let bytes = self.encoder.encode(frame, budget);
        let len = bytes.len();
        if len > 0 {
            self.send(bytes);
        }
        // If the pane is hidden now, that must be known even if it is shown again at once.
        if len > 0
            && update == Update::Still
            && self.capabilities().pixels.is_some()
            && self.is_settled()
        {
            self.wake_watcher();
        }
        len
    }

    /// Forgets what the screen shows, so that the next frame draws all of it.
    pub fn repaint(&mut self) {
        if !is_known(self.tty.device().size()) {
            self.send(queries::SCREEN_SIZE.into());
        }
        self.measure_cell();
        self.wake_watcher();
        self.update_capabilities();
        self.encoder.reset();
    }

    /// Gives the terminal back, for another program or for good.
    pub fn leave(&mut self) {
        let cleanup = self.encoder.release();
        if !cleanup.is_empty() {
            self.tty.write(cleanup);
        }
        self.tty.leave(self.pacer.reply_timeout(Instant::now()));
    }

    /// Takes the terminal again, whatever state it was left in.
    pub fn enter(&mut self) -> io::Result<()> {
        if !self.tty.is_entered() {
            self.pacer.forget_in_flight();
        }
        self.tty.enter()?;
        self.repaint();
        Ok(())
    }

    /// This is false while the job is in the background, where taking the terminal would stop it.
    pub fn is_foreground(&self) -> bool {
        self.tty.device().is_foreground()
    }

    fn send(&mut self, mut bytes: Vec<u8>) {
        let now = Instant::now();
        let wants_ping = self.pacer.wants_pings(now);
        let ping = wants_ping.then(|| self.tty.push_ping(&mut bytes));
        self.pacer.record_sent(bytes.len(), ping, now);
        self.tty.write(bytes);
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.leave();
    }
}
