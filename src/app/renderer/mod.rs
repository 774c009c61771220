//! Drawing for the screen, on a thread of its own.

mod handle;
mod plotter;
mod quality;
mod referee;
mod request;
mod stepper;
mod thread;

pub use handle::Renderer;
pub use quality::Quality;
pub use request::{Focus, Plot, RenderNews, Rendered, Request, Stepped, Timeline};
