//! What is made from the state: the screen's cells, requests to the renderer, and saved pictures.

pub mod exporter;
pub mod meter;
pub mod screen;
