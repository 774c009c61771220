//! What the terminal and the signals have to say.

use std::sync::Arc;
use std::time::Instant;

use super::{Key, Mouse, Relay};
use crate::picture::Size;

#[derive(Debug, PartialEq)]
pub enum Event {
    Key(Key),
    Mouse(Mouse),
    Paste(String),
    Resized,
    /// Another program asks for what Ctrl-Z does.
    Suspend,
    /// The process was stopped, and the terminal may have been used meanwhile.
    Continued,
    /// A signal to end, or a dropped connection as SIGHUP.
    Ended(i32),
    /// To be handed back to `Terminal::learn`.
    Reply(Reply),
    /// A line that something wrote to standard output or error.
    Stray(String),
}

#[derive(Debug, PartialEq)]
pub enum Reply {
    /// The terminal has dealt with everything up to the query of this number.
    Mark {
        number: u64,
        at: Instant,
        has_sixel: bool,
    },
    TrueColor,
    /// A colour of the palette that we set has been read back.
    OwnPalette,
    KittyGraphics,
    CellSize(Size),
    SixelRegisters(usize),
    LargestSixel(Size),
    /// The cells that a half block took.
    GlyphWidth(u16),
    Size {
        columns: u16,
        rows: u16,
    },
    Relay(Relay),
}

pub type Listener = Arc<dyn Fn(Event) + Send + Sync>;
