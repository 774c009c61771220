//! The panels around the picture. Each fills one area of the layout.

pub mod browser;
pub mod editor;
pub mod footer;
pub mod messages;
pub mod param_grid;
pub mod params;
pub mod status;
