//! Turns the terminal's bytes into events: the `decoder` finds where each escape sequence ends,
//! and `parse` says which key, mouse report or reply it is.

mod decoder;
mod event;
mod key;
mod key_mode;
mod keyboard_layouts;
mod parse;

pub use decoder::Decoder;
pub use event::{Event, Listener, Mouse, MouseAction, Reply};
pub use key::{Code, Key};
pub use key_mode::KeyMode;
