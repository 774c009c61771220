//! Widgets. Each is a pure function of what it is given, and copes with an area of no size.
//!
//! [`Layout`] divides the screen. The `panels` and the `plot` fill their areas, and only the
//! `overlays` are drawn over them. No widget draws the picture: it shows through cells with no background.
//! Widgets do not know the scene's language, and their callers look up the keys for their hints.

mod layout;
mod overlays;
mod panels;
pub mod plot;
mod primitives;
mod theme;
pub mod wrap;

pub use layout::{Layout, LayoutOptions, SidePanel};
pub use overlays::{dialog, marks};
pub use panels::{browser, editor, footer, messages, param_grid, params, status};
pub use primitives::{Buffer, Hint, Position, Rect};
