//! Decides which graphics protocol can draw real pixels, or why none can.

use super::Multiplexer;
use crate::picture::Size;

/// Terminals that do not report the size of a cell keep to the VT340's.
const DEFAULT_CELL: Size = Size {
    width: 10,
    height: 20,
};
/// A cell with a longer side than this is a mistaken report.
const MAX_CELL_SIDE: usize = 128;
/// xterm takes no larger sixel than this.
const MAX_SIXEL: Size = Size {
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

/// What the terminal has told us of its graphics.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct GraphicsReplies {
    pub kitty: bool,
    /// This comes with the device attributes, after every other reply to the first queries.
    pub sixel: Option<bool>,
    pub cell: Option<Size>,
    pub registers: Option<usize>,
    pub largest_sixel: Option<Size>,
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
    /// The colours that a sixel may have.
    pub registers: usize,
    pub largest_sixel: Size,
}

impl GraphicsReplies {
    /// Returns a protocol that the terminal has confirmed. If it has both, `forced` picks one.
    pub fn confirmed_protocol(
        &self,
        multiplexer: Multiplexer,
        has_true_color: bool,
        forced: Option<Protocol>,
    ) -> Result<Protocol, PixelsUnavailable> {
        match (multiplexer.name, multiplexer.tmux) {
            (None, _) if multiplexer.is_client_side => Err(PixelsUnavailable::RemoteMultiplexer),
            (None, _) => match self.sixel {
                Some(true) if !self.kitty || forced == Some(Protocol::Sixel) => self
                    .valid_cell()
                    .map(|_| Protocol::Sixel)
                    .ok_or(PixelsUnavailable::NoCellSize),
                _ if self.kitty => Ok(Protocol::Kitty),
                Some(_) => Err(PixelsUnavailable::Neither),
                None => Err(PixelsUnavailable::Silent),
            },
            (_, Some(tmux)) if !tmux.has_placeholders => Err(PixelsUnavailable::NoPlaceholders),
            (_, Some(tmux)) if !tmux.allows_passthrough => Err(PixelsUnavailable::NoPassthrough),
            (_, Some(_)) if !has_true_color => Err(PixelsUnavailable::NoColor),
            (_, Some(_)) => Ok(Protocol::Kitty),
            (Some("tmux"), None) => Err(PixelsUnavailable::Silent),
            (Some(name), None) => Err(PixelsUnavailable::BlockedBy(name)),
        }
    }

    pub fn graphics(&self, protocol: Protocol, multiplexer: Multiplexer) -> Graphics {
        let largest = self
            .largest_sixel
            .filter(|size| size.area() > 0)
            .unwrap_or(MAX_SIXEL);
        Graphics {
            protocol,
            cell: self.valid_cell().unwrap_or(DEFAULT_CELL),
            is_in_tmux: multiplexer.name == Some("tmux") || multiplexer.is_client_side,
            registers: self.registers.unwrap_or(256).clamp(2, 256),
            largest_sixel: Size {
                width: largest.width.min(MAX_SIXEL.width),
                height: largest.height.min(MAX_SIXEL.height),
            },
        }
    }

    fn valid_cell(&self) -> Option<Size> {
        self.cell
            .filter(|cell| cell.area() > 0 && cell.width.max(cell.height) <= MAX_CELL_SIDE)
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
