//! Wraps the operating system: files, signals, the terminal device, the shell and resource usage.
//! No other folder makes system calls that the standard library lacks.

mod atomic_file;
mod cancel;
mod date;
pub mod device;
mod environment;
mod memory;
mod panics;
pub mod shell;
pub mod signals;
mod streams;
mod temporary_file;
mod threads;
pub mod usage;

pub use atomic_file::{AtomicFile, fresh_name};
pub use cancel::{Cancel, Cancelled};
pub use date::start_date;
pub use environment::{state_folder, variable};
pub use memory::{allows_executable_memory, can_allocate, share_heap_if_limited};
pub use panics::reporting_panics;
pub use signals::exit;
pub use streams::{Capture, output_columns};
pub use threads::thread_refused;
