//! Drawing for the screen, on a thread of its own.

mod engine_selector;
mod handle;
mod plotter;
mod quality;
mod request;
mod stepper;
mod thread;

pub use handle::Renderer;
pub use quality::Quality;
pub use request::{Focus, Plot, RenderNews, Rendered, Request, Stepped, Timeline};
