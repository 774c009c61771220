//! What several folders need of the operating system.

mod atomic_file;
mod cancel;
mod folders;
pub mod shell;
pub mod signals;
mod streams;
pub mod usage;

pub use atomic_file::{AtomicFile, fresh_name};
pub use cancel::{Cancel, Cancelled};
pub use folders::state_folder;
pub use signals::exit;
pub use streams::{Capture, reporting_panics};
