//! What is made from the state. Nothing here changes it.
//!
//! `screen` draws the widgets, with `hints` for the keys and the frame rate from `meter`. `request`
//! describes the picture to the renderer, and `exporter` saves it to a file.

mod editor_panel;
pub mod exporter;
pub mod hints;
pub mod meter;
pub mod request;
pub mod screen;
