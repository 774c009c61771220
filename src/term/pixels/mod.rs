//! Real pixels, by kitty's protocol or as sixels.
//!
//! The picture is sent as *patches*, each over a rectangle of cells and no larger than the link
//! carries between two frames. A new picture goes whole and coarse; one that stays is then sent
//! again, patch by patch, in the window's own pixels.

mod kitty;
mod layer;
mod offer;
mod patch;
mod placeholder;
mod sixel;

pub use kitty::QUERY as KITTY_QUERY;
pub use layer::Layer;
pub use offer::{NoPixels, PixelAnswers, PixelChoice, Pixels, Protocol};
pub use placeholder::PLACEHOLDER;
