//! The panels around the picture. Each fills one area of the layout.

pub mod browser;
pub mod editor;
pub mod error;
pub mod params;
pub mod status;
