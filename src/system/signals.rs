//! Hearing signals, stopping and ending.

use std::io;
use std::sync::Arc;

pub use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGWINCH};
use signal_hook::iterator::Signals;

/// Calls `on_signal`, on a thread of its own, in place of each signal's usual effect.
pub fn listen(numbers: &[i32], on_signal: impl Fn(i32) + Send + 'static) -> io::Result<()> {
    let mut signals = Signals::new(numbers)?;
    std::thread::spawn(move || signals.forever().for_each(on_signal));
    Ok(())
}

/// Past a limit on file size, a write should fail and be reported, not kill us.
pub fn survive_file_size_limit() {
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default()).ok();
}

/// Stops the job as Ctrl-Z does in a shell, and returns once it is continued.
pub fn stop_job() -> io::Result<()> {
    Ok(rustix::process::kill_current_process_group(
        rustix::process::Signal::TSTP,
    )?)
}

/// Runs no exit handlers: a driver may still be compiling on another thread, and they would crash it.
pub fn exit(code: i32) -> ! {
    signal_hook::low_level::exit(code)
}
