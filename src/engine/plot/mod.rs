//! Sampling fields for charts, on the CPU engine: a `section` along one line, or a `spectrum`.

mod section;
mod spectrum;

pub use section::{PlotSampler, ScanLine};
