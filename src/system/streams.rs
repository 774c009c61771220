//! Keeping what drivers print off the screen.

use std::cell::RefCell;
use std::io::{self, BufRead, BufReader};
use std::os::fd::OwnedFd;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::thread;

use rustix::io::fcntl_dupfd_cloexec;
use rustix::stdio::{dup2_stderr, dup2_stdout};

/// `None` where standard output is no terminal, or one of no size.
pub fn output_columns() -> Option<usize> {
    let size = rustix::termios::tcgetwinsize(io::stdout()).ok()?;
    (size.ws_col > 0).then_some(size.ws_col.into())
}

/// While it lives, the process's standard output and error go to a listener, line by line.
pub struct Capture {
    saved: [OwnedFd; 2],
}

impl Capture {
    pub fn start(on_line: impl Fn(String) + Send + 'static) -> io::Result<Self> {
        let saved = [
            fcntl_dupfd_cloexec(io::stdout(), 3)?,
            fcntl_dupfd_cloexec(io::stderr(), 3)?,
        ];
        let (reader, writer) = io::pipe()?;
        dup2_stdout(&writer)?;
        dup2_stderr(&writer)?;
        thread::spawn(move || {
            for line in BufReader::new(reader).split(b'\n').map_while(Result::ok) {
                on_line(String::from_utf8_lossy(&line).into_owned());
            }
        });
        Ok(Self { saved })
    }

    /// Runs `work` with its chatter thrown away.
    pub fn quietly<T>(work: impl FnOnce() -> T) -> T {
        let _capture = Self::start(drop);
        work()
    }
}

impl Drop for Capture {
    fn drop(&mut self) {
        dup2_stdout(&self.saved[0])
            .and(dup2_stderr(&self.saved[1]))
            .ok();
    }
}

/// Runs `work`, and returns the message of a panic in it. By then unwinding has given the terminal
/// back; printed at once, the message would have been captured or wiped with the screen.
pub fn reporting_panics<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    thread_local!(static MESSAGE: RefCell<String> = RefCell::default());
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            MESSAGE.set(info.to_string().replace('\n', " "));
            usual(info);
        }));
    });
    panic::catch_unwind(AssertUnwindSafe(work))
        .map_err(|_| format!("internal error: {}", MESSAGE.take()))
}
