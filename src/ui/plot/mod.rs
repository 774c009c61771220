//! The 1D plot: braille curves that line up under the picture, with axes and a legend.

mod axes;
mod panel;

pub use axes::label;
pub use panel::{PlotPane, draw_empty, samples_for};
