//! Whether real pixels are to be had, and if not, why.

use crate::picture::Size;
use crate::term::relay::{Relay, Tmux};

/// The cell of a VT340, which terminals that will not give theirs keep to.
const USUAL_CELL: Size = Size {
    width: 10,
    height: 20,
};
/// A side beyond this is a mistake.
const LARGEST_CELL: usize = 128;
/// What xterm takes.
const LARGEST_SIXEL: Size = Size {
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
pub enum PixelChoice {
    #[default]
    Off,
    Auto,
    /// Whatever the terminal says.
    Forced(Protocol),
}

impl PixelChoice {
    pub const ALL: [Self; 4] = [
        Self::Off,
        Self::Auto,
        Self::Forced(Protocol::Kitty),
        Self::Forced(Protocol::Sixel),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|choice| choice.name() == name)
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
pub struct PixelAnswers {
    pub kitty: bool,
    /// Known once it has answered all that it will.
    pub sixel: Option<bool>,
    pub cell: Option<Size>,
    pub registers: Option<usize>,
    pub largest_sixel: Option<Size>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NoPixels {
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
    Relayed(&'static str),
    #[error("tmux passes them on only after `set -g allow-passthrough on`")]
    NoPassthrough,
    #[error(
        "tmux passes them on only to kitty 0.28 or later and Ghostty, with `set -g allow-passthrough on`"
    )]
    NoPlaceholders,
    #[error(
        "the tmux or screen on the other side of the link cannot be asked; with `allow-passthrough` on there, try `--pixels kitty`"
    )]
    FarRelay,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pixels {
    pub protocol: Protocol,
    pub cell: Size,
    pub(super) is_in_tmux: bool,
    pub(super) registers: usize,
    pub(super) largest_sixel: Size,
}

impl PixelAnswers {
    /// The protocol that the terminal has confirmed, or `forced` if it is one of them.
    pub fn confirmed(
        &self,
        relay: Relay,
        has_true_color: bool,
        forced: Option<Protocol>,
    ) -> Result<Protocol, NoPixels> {
        let has_kitty = match (relay.name, relay.tmux) {
            (None, _) if relay.is_far => return Err(NoPixels::FarRelay),
            (None, _) => {
                self.kitty && !(forced == Some(Protocol::Sixel) && self.sixel == Some(true))
            }
            (
                _,
                Some(Tmux {
                    has_placeholders: false,
                    ..
                }),
            ) => return Err(NoPixels::NoPlaceholders),
            (
                _,
                Some(Tmux {
                    passes_through: false,
                    ..
                }),
            ) => return Err(NoPixels::NoPassthrough),
            (_, Some(_)) => true,
            (Some("tmux"), None) => return Err(NoPixels::Silent),
            (Some(name), None) => return Err(NoPixels::Relayed(name)),
        };
        let has_colors = has_true_color || relay.name.is_none();
        match self.sixel {
            _ if has_kitty && has_colors => Ok(Protocol::Kitty),
            Some(true) if relay.name.is_none() => self
                .sound_cell()
                .map(|_| Protocol::Sixel)
                .ok_or(NoPixels::NoCellSize),
            _ if has_kitty => Err(NoPixels::NoColor),
            Some(_) => Err(NoPixels::Neither),
            None => Err(NoPixels::Silent),
        }
    }

    pub fn pixels(&self, protocol: Protocol, relay: Relay) -> Pixels {
        let largest = self
            .largest_sixel
            .filter(|size| size.area() > 0)
            .unwrap_or(LARGEST_SIXEL);
        Pixels {
            protocol,
            cell: self.sound_cell().unwrap_or(USUAL_CELL),
            is_in_tmux: relay.name == Some("tmux") || relay.is_far,
            registers: self.registers.unwrap_or(256).clamp(2, 256),
            largest_sixel: Size {
                width: largest.width.min(LARGEST_SIXEL.width),
                height: largest.height.min(LARGEST_SIXEL.height),
            },
        }
    }

    fn sound_cell(&self) -> Option<Size> {
        self.cell
            .filter(|cell| cell.area() > 0 && cell.width.max(cell.height) <= LARGEST_CELL)
    }
}

impl Pixels {
    /// The bytes a second, for each cell, at which the full frame rate is worth having. Sixels
    /// cannot be stretched, so even a coarse picture takes many.
    pub fn full_rate_per_cell(self) -> f64 {
        match self.protocol {
            Protocol::Kitty => 160.0,
            Protocol::Sixel => 3000.0,
        }
    }
}
