//! Widgets. Each is a pure function of what it is given, and copes with an area of no size.
//!
//! [`Layout`] divides the screen. The `panels` and the `plot` fill their areas, and the `overlays`
//! are drawn last. No widget draws the picture: it shows through cells that have no background.

mod layout;
pub mod overlays;
pub mod panels;
pub mod plot;
mod theme;
pub mod wrap;

pub use layout::{Layout, Plan, Side};
pub use ratatui::buffer::Buffer;
pub use ratatui::layout::{Position, Rect};
