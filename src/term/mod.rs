//! The terminal: what it can show, what it sends, and how fast it may be written to.
//!
//! [`Terminal`] is the folder's face, and `tty` is the device under it. `detect` works out the
//! terminal's capabilities, and `input` decodes its bytes into events. `output` encodes a [`Frame`]
//! of text cells and an image into no more bytes than the link can take. Text is always exact. The
//! image may be sent late or a little off, as half blocks or as real `pixels`.

mod ansi;
mod color;
mod detect;
mod frame;
mod input;
mod output;
mod pixels;
mod terminal;
#[cfg(test)]
mod tests;
mod tty;

pub use ansi::test_strip;
pub use detect::{
    Capabilities, ColorMode, Glyphs, Overrides, PixelMode, PixelsUnavailable, Protocol, Replies,
};
pub use frame::{Frame, PlacedImage};
pub use input::{Code, Event, Key, Mouse, MouseAction, Reply};
pub use output::{FALLBACK_RATE, Rate, Tolerance};
pub use terminal::{Options, Resolution, Terminal, Update};
