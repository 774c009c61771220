//! What the live view remembers. Each part has private fields, and knows nothing of the terminal.

pub mod browser;
pub mod editor;
pub mod file;
pub mod messages;
pub mod runner;
pub mod viewport;
pub mod window;
