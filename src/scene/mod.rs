//! What a front end produces from a file, whichever language the file is in.
//!
//! A [`Scene`] is a graph with names for some of its nodes: the picture, the plots, the variables
//! and the buffers. It also lists the parameters that the user can adjust. Where a file is wrong or
//! suspicious, the front end says so in a [`Diagnostic`]. The folders that draw, show and export a
//! scene use only these types, so they work for every language.

pub mod assist;
mod buffer;
mod diagnostic;
mod first_value;
mod fractals;
mod lints;
mod model;
mod outcome;
mod params;
pub mod plots;
mod probe;
mod settings;

pub use assist::{Highlight, Highlighter};
pub use buffer::{BufferKind, BufferPlan, BufferSpec, BufferWarnings};
pub use diagnostic::{Diagnostic, Severity};
pub use first_value::FirstValue;
pub use lints::{Blank, exhausted_loop};
pub use model::{DrawReport, FractalCall, NamedField, Scene};
pub use outcome::{Outcome, Rewritten, run_on_large_stack};
pub use params::{BUILT_IN_PARAMS, NumberRange, Param, ParamKind, ParamValue};
pub use probe::Probe;
pub use settings::{SettingError, Settings, ShaderOptions};
