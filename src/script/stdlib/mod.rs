//! Replacements for the parts of Rhai's standard library that are wrong for decimals or fields.
//!
//! Rhai keeps integers and floats apart, and knows nothing of fields. A scene has one kind of
//! number, so its comparisons, ranges and sorts accept any mixture. Where Rhai still finds no
//! function for a call, `fallback` tries other readings of it.

mod comparisons;
mod fallback;
mod ranges;
mod sorting;

pub use comparisons::equal;
pub use ranges::ScalarRange;

use crate::script::state::SharedState;

pub fn register(engine: &mut rhai::Engine, state: &SharedState) {
    comparisons::register(engine, state);
    sorting::register(engine, state);
    ranges::register(engine);
    fallback::register(engine, state.clone());
}
