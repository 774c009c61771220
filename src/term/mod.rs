//! The terminal: what it can show, what it says, and how fast it may be written to.
//!
//! A [`Frame`] is text cells and an image. It goes through `adapt` (to what the terminal can show),
//! the `encoder` (to the fewest bytes) and the `pacer` (to how many the link can take). Text is
//! always exact; the image may be sent late or a little off, as half blocks (`painter`) or as real
//! `pixels`.

mod adapt;
mod blend;
mod capabilities;
mod decoder;
mod encoder;
mod event;
mod frame;
mod input;
mod lab;
mod layouts;
mod pacer;
mod painter;
mod palette;
mod pen;
mod pixels;
mod redefine;
mod relay;
mod sequences;
mod terminal;
#[cfg(test)]
mod tests;
mod tty;

pub use capabilities::{Answers, Capabilities, ColorMode, Glyphs, Overrides, Shading};
pub use event::{Event, Reply};
pub use frame::{Frame, Placed};
pub use input::{Code, Key, Mouse, MouseAction};
pub use pacer::{CAREFUL, Rate};
pub use painter::Tolerance;
pub use pen::test_strip;
pub use pixels::{NoPixels, PixelChoice, Protocol};
pub use relay::Relay;
pub use terminal::{Options, Resolution, Terminal, Update};
