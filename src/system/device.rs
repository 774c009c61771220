//! The system calls that a terminal device and a pipe need.

use std::fs::File;
use std::io::{self, PipeReader};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::path::Path;
use std::time::Duration;

use rustix::event::{FdSetElement, FdSetIter, fd_set_insert, fd_set_num_elements, select};
use rustix::fs::{Mode, OFlags};
use rustix::io::Errno;
use rustix::termios::{OptionalActions, Termios};

/// A job in the background checks this often whether it has been brought forward.
const FOREGROUND_POLL: Duration = Duration::from_millis(20);

/// Standard output as it is now, whatever takes its place later.
pub struct Output {
    file: File,
    modes: Termios,
}

impl Output {
    /// A job in the background stops here, until it is brought forward.
    pub fn open() -> io::Result<Self> {
        let file = File::from(rustix::io::fcntl_dupfd_cloexec(io::stdout(), 3)?);
        while rustix::termios::tcdrain(&file) == Err(Errno::INTR) {}
        Ok(Self {
            modes: rustix::termios::tcgetattr(&file)?,
            file,
        })
    }

    /// Whether we may use the terminal. Where there is no job control, we always may.
    pub fn is_foreground(&self) -> bool {
        is_in_foreground(&self.file)
    }

    /// Puts back the modes that it was opened with, whatever another program has left.
    pub fn restore_modes(&self) -> io::Result<()> {
        Ok(rustix::termios::tcsetattr(
            &self.file,
            OptionalActions::Now,
            &self.modes,
        )?)
    }

    /// Returns the window's width and height in pixels, or zeros where they are not known.
    pub fn size_in_pixels(&self) -> (u16, u16) {
        rustix::termios::tcgetwinsize(&self.file)
            .map_or((0, 0), |size| (size.ws_xpixel, size.ws_ypixel))
    }

    /// Returns the columns and rows, or zeros where they are not known.
    pub fn size(&self) -> (u16, u16) {
        rustix::termios::tcgetwinsize(&self.file).map_or((0, 0), |size| (size.ws_col, size.ws_row))
    }

    /// Waits for room where need be, since another program may have left the terminal non-blocking.
    pub fn write_all(&self, mut bytes: &[u8]) -> io::Result<()> {
        while !bytes.is_empty() {
            match rustix::io::write(&self.file, bytes) {
                Ok(written) => bytes = &bytes[written..],
                Err(Errno::AGAIN | Errno::INTR) => {
                    wait_for(Ready::ToWrite, [self.file.as_fd()], None).ok();
                }
                Err(error) => return Err(error.into()),
            }
        }
        Ok(())
    }
}

fn is_in_foreground(terminal: impl AsFd) -> bool {
    rustix::termios::tcgetpgrp(terminal)
        .ok()
        .is_none_or(|group| group == rustix::process::getpgrp())
}

enum Ready {
    ToRead,
    ToWrite,
}

/// Waits until one of `files` is ready or the time is up, and returns which are ready.
/// It uses `select`, because macOS cannot `poll` `/dev/tty`.
fn wait_for<const N: usize>(
    ready: Ready,
    files: [BorrowedFd; N],
    timeout: Option<Duration>,
) -> Result<[bool; N], Errno> {
    let numbers = files.map(|file| file.as_raw_fd());
    let bound = numbers.into_iter().max().unwrap_or(0) + 1;
    let mut set = vec![FdSetElement::default(); fd_set_num_elements(N, bound)];
    for number in numbers {
        fd_set_insert(&mut set, number);
    }
    let (reads, writes) = match ready {
        Ready::ToRead => (Some(&mut set[..]), None),
        Ready::ToWrite => (None, Some(&mut set[..])),
    };
    let timeout = timeout.and_then(|timeout| timeout.try_into().ok());
    // SAFETY: the set holds only descriptors that are borrowed, and so open.
    unsafe { select(bound, reads, writes, None, timeout.as_ref()) }?;
    Ok(numbers.map(|number| FdSetIter::new(&set).any(|ready| ready == number)))
}

/// Returns `false` if the time is up first.
pub fn wait_until_readable(file: &File, timeout: Option<Duration>) -> io::Result<bool> {
    match wait_for(Ready::ToRead, [file.as_fd()], timeout) {
        Err(Errno::INTR) => Ok(false),
        result => Ok(result?[0]),
    }
}

/// Opens a file for reading, even if it is a named pipe that has no writer yet.
pub fn open_without_waiting(path: &Path) -> io::Result<File> {
    let flags = OFlags::RDONLY | OFlags::NONBLOCK | OFlags::NOCTTY | OFlags::CLOEXEC;
    Ok(rustix::fs::open(path, flags, Mode::empty())?.into())
}

pub fn duplicate_standard_input() -> io::Result<File> {
    Ok(io::stdin().as_fd().try_clone_to_owned()?.into())
}

/// Only the controlling terminal has a session to tell of. A serial port is a terminal too.
pub fn is_own_terminal(file: &File) -> bool {
    rustix::termios::tcgetsid(file).is_ok()
}

/// Makes the terminal on standard output the standard input too, for us and for an editor.
pub fn read_keys_from_terminal() -> io::Result<()> {
    let flags = OFlags::RDWR | OFlags::CLOEXEC;
    let terminal = rustix::fs::open("/dev/tty", flags, Mode::empty())
        .or_else(|_| rustix::io::fcntl_dupfd_cloexec(io::stdout(), 3))?;
    Ok(rustix::stdio::dup2_stdin(terminal)?)
}

pub enum Input<'a> {
    Bytes(&'a [u8]),
    TimedOut,
    Stopped,
}

/// Reads standard input, unless `stop` closes first. The end of input is an error.
pub fn read_input<'a>(
    buffer: &'a mut [u8],
    timeout: Option<Duration>,
    stop: &PipeReader,
) -> io::Result<Input<'a>> {
    let input = io::stdin();
    loop {
        let read = match wait_for(Ready::ToRead, [input.as_fd(), stop.as_fd()], timeout) {
            Ok([_, true]) => return Ok(Input::Stopped),
            Ok([false, false]) => return Ok(Input::TimedOut),
            Ok([true, false]) => rustix::io::read(&input, &mut *buffer),
            Err(error) => Err(error),
        };
        match read {
            Ok(0) => return Err(io::ErrorKind::UnexpectedEof.into()),
            Ok(len) => return Ok(Input::Bytes(&buffer[..len])),
            Err(Errno::INTR | Errno::AGAIN) => {}
            Err(Errno::IO) if !is_in_foreground(&input) => std::thread::sleep(FOREGROUND_POLL),
            Err(error) => return Err(error.into()),
        }
    }
}
