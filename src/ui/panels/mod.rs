//! The panels around the picture. Each fills one area of the layout.

pub mod browser;
pub mod diagnostics;
pub mod editor;
pub mod params;
pub mod status;
