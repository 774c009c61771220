//! Drawing for the screen, on a thread of its own.

mod handle;
mod quality;
mod request;
mod thread;

pub use handle::Renderer;
pub use quality::Quality;
pub use request::{Focus, RenderNews, Rendered, Request};
