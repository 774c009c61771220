//! Errors that teach: Rhai's errors and a shader author's habits, put in the language's words.

mod habits;
mod runtime;
mod syntax;

pub use runtime::explain_run;
pub use syntax::{explain_parse, forgive_pasting, refuse_negated_power};
