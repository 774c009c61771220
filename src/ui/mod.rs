//! Widgets. Each is a pure function of what it is given, down to an area of no size.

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

pub use layout::{Layout, Plan, Side};
