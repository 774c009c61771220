//! Widgets. Each is a pure function of what it is given, down to an area of no size.

mod axes;
pub mod browser;
pub mod dialog;
pub mod editor;
pub mod error;
mod layout;
pub mod params;
pub mod picture;
pub mod plot;
pub mod status;
mod theme;
pub mod wrap;

pub use layout::{Layout, Plan, Side};
pub use ratatui::buffer::Buffer;
pub use ratatui::layout::{Position, Rect};
