//! Decides which graphics protocol can draw real pixels, or why none can.

use super::{Multiplexer, cell};
use crate::picture::Size;

/// Terminals that do not report the size of a cell keep to the VT340's.
const DEFAULT_CELL: Size = Size {
    width: 10,
    height: 20,
};
/// Unless it says otherwise, a terminal takes no larger sixel than xterm does.
const DEFAULT_LARGEST_SIXEL: Size = Size {
    width: 1000,
    height: 1000,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    Kitty,
    Sixel,
}

impl Protocol {
    pub fn name(self) -> &'static str {
        match self {
            Self::Kitty => "kitty",
            Self::Sixel => "sixel",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PixelMode {
    #[default]
    Off,
    Auto,
    /// This protocol is used whatever the terminal says.
    Forced(Protocol),
}

impl PixelMode {
    pub const ALL: [Self; 4] = [
        Self::Off,
        Self::Auto,
        Self::Forced(Protocol::Kitty),
        Self::Forced(Protocol::Sixel),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|mode| mode.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Off => "off",
            Self::Auto => "auto",
            Self::Forced(protocol) => protocol.name(),
        }
    }
}

/// The program that answers our queries, as far as its pixels need special care.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Emulator {
    #[default]
    Unnamed,
    Xterm,
    /// This is the terminal in VS Code.
    XtermJs,
    Tmux,
    Zellij,
    /// This is kitty, or another that is known to have its keyboard protocol.
    KittyLike,
    Other,
}

impl Emulator {
    /// Recognises a name and version, such as `XTerm(379)`.
    pub fn named(name: &[u8]) -> Self {
        match name.split(|byte| b"( ".contains(byte)).next() {
            Some(b"XTerm") => Self::Xterm,
            Some(b"xterm.js") => Self::XtermJs,
            Some(b"tmux") => Self::Tmux,
            Some(b"Zellij") => Self::Zellij,
            Some(b"kitty" | b"ghostty" | b"foot") => Self::KittyLike,
            _ => Self::Other,
        }
    }
}

/// What the terminal has told us of its graphics.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct GraphicsReplies {
    pub emulator: Emulator,
    pub kitty: bool,
    /// This comes with the device attributes, after every other reply to the first queries.
    pub sixel: Option<bool>,
    pub registers: Option<usize>,
    /// The size of a cell, if the terminal has given it outright.
    pub cell: Option<Size>,
    /// The columns and rows, and the window's pixels, as the device gives them.
    pub grid: Size,
    pub window: Size,
    largest_sixel: Option<Size>,
    /// The largest sixel that fits in the window.
    sixel_area: Size,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PixelsUnavailable {
    #[error("the terminal has not said whether it has them")]
    Silent,
    #[error(
        "this terminal has neither kitty's graphics nor sixel; kitty, Ghostty, foot, WezTerm, iTerm2 and `xterm -ti vt340` do"
    )]
    Neither,
    #[error(
        "the terminal has sixel, but does not give the size of a cell; `--pixels sixel` takes it for 10x20"
    )]
    NoCellSize,
    #[error("in tmux they need 24-bit colour: `set -as terminal-features ',*:RGB'`")]
    NoColor,
    #[error("it has only {0}")]
    Only(&'static str),
    #[error("{0} does not pass them on")]
    BlockedBy(&'static str),
    #[error("tmux passes them on only after `set -g allow-passthrough on`")]
    NoPassthrough,
    #[error(
        "tmux passes them on only to kitty 0.28 or later and Ghostty, with `set -g allow-passthrough on`"
    )]
    NoPlaceholders,
    #[error(
        "the tmux or screen on the other side of the link cannot be asked; with `allow-passthrough` on there, try `--pixels kitty`"
    )]
    RemoteMultiplexer,
}

/// A protocol for real pixels, and the terminal's limits for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Graphics {
    pub protocol: Protocol,
    pub cell: Size,
    pub is_in_tmux: bool,
    /// Whether one of kitty's images can be shown in several pieces.
    pub has_placements: bool,
    /// Whether the terminal remembers only a few sixels.
    pub has_few_slots: bool,
    /// The colours that a sixel may have.
    pub registers: usize,
    pub largest_sixel: Size,
}

impl GraphicsReplies {
    /// Takes in the size of the largest sixel, or of the largest that fits. The replies look alike.
    pub fn record_sixel_size(&mut self, size: Size) {
        if size.area() > 0 {
            let largest = self.largest_sixel.get_or_insert(size);
            largest.width = largest.width.max(size.width);
            largest.height = largest.height.max(size.height);
            self.sixel_area = size;
        }
    }

    /// Returns a protocol that the terminal has confirmed. If it has both, `forced` picks one.
    pub fn confirmed_protocol(
        &self,
        multiplexer: Multiplexer,
        has_true_color: bool,
        forced: Option<Protocol>,
    ) -> Result<Protocol, PixelsUnavailable> {
        match (multiplexer.name, multiplexer.tmux) {
            (None, _) if self.is_in_tmux(multiplexer) => Err(PixelsUnavailable::RemoteMultiplexer),
            // zellij offers pixels whether or not the terminal beyond it can show them.
            (None, _) if self.emulator == Emulator::Zellij => {
                Err(PixelsUnavailable::BlockedBy("zellij"))
            }
            (None, _) => match self.sixel {
                Some(true) if !self.kitty || forced == Some(Protocol::Sixel) => self
                    .cell_size(multiplexer)
                    .map(|_| Protocol::Sixel)
                    .ok_or(PixelsUnavailable::NoCellSize),
                _ if self.kitty => Ok(Protocol::Kitty),
                Some(_) => Err(PixelsUnavailable::Neither),
                None => Err(PixelsUnavailable::Silent),
            },
            (_, Some(tmux)) if tmux.has_placeholders == Some(false) => {
                Err(PixelsUnavailable::NoPlaceholders)
            }
            (_, Some(tmux)) if !tmux.allows_passthrough => Err(PixelsUnavailable::NoPassthrough),
            (_, Some(tmux)) if tmux.has_placeholders.is_none() => Err(PixelsUnavailable::Silent),
            (_, Some(_)) if !has_true_color => Err(PixelsUnavailable::NoColor),
            (_, Some(_)) => Ok(Protocol::Kitty),
            (Some("tmux"), None) => Err(PixelsUnavailable::Silent),
            (Some(name), None) => Err(PixelsUnavailable::BlockedBy(name)),
        }
    }

    pub fn graphics(&self, protocol: Protocol, multiplexer: Multiplexer) -> Graphics {
        Graphics {
            protocol,
            cell: self.cell_size(multiplexer).unwrap_or(DEFAULT_CELL),
            is_in_tmux: self.is_in_tmux(multiplexer),
            has_placements: self.emulator != Emulator::XtermJs,
            // Older versions of xterm do not give their name.
            has_few_slots: protocol == Protocol::Sixel
                && matches!(self.emulator, Emulator::Xterm | Emulator::Unnamed),
            registers: self.registers.unwrap_or(256).clamp(2, 256),
            largest_sixel: self.largest_sixel.unwrap_or(DEFAULT_LARGEST_SIXEL),
        }
    }

    /// Returns the size of a cell by the best source. The device's own figures are the last resort.
    pub fn cell_size(&self, multiplexer: Multiplexer) -> Option<Size> {
        let told = [multiplexer.tmux.map(|tmux| tmux.cell), self.cell];
        let (area, largest) = (self.sixel_area, self.largest_sixel.unwrap_or_default());
        // A side that the limit has not cut short is that of the text area.
        let text_area = [(area.width, largest.width), (area.height, largest.height)]
            .map(|(side, limit)| (side < limit).then_some(side));
        (told.into_iter().flatten().find(cell::is_plausible)).or(cell::estimate(
            self.grid,
            text_area,
            self.window,
        ))
    }

    fn is_in_tmux(&self, multiplexer: Multiplexer) -> bool {
        multiplexer.name == Some("tmux")
            || multiplexer.is_client_side
            || self.emulator == Emulator::Tmux
    }
}

impl Graphics {
    /// Returns the bytes a second for each cell at which the full frame rate is worth having. Sixels
    /// cannot be stretched, so even a coarse picture takes many.
    pub fn full_rate_per_cell(self) -> f64 {
        match self.protocol {
            Protocol::Kitty => 160.0,
            Protocol::Sixel => 3000.0,
        }
    }
}
