//! Reads `--input`, which may be a stream, a named pipe or a file.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek};
use std::os::unix::fs::{FileExt, FileTypeExt};
use std::path::{Path, PathBuf};
use std::thread::sleep;
use std::time::Duration;

use super::lines::Lines;
use super::sink::Sink;
use crate::document::Stamp;
use crate::system::device;

const BUFFER_BYTES: usize = 64 << 10;
/// Resting after each read gathers a fast writer's lines, and keeps an endless one from taking a core.
const REST: Duration = Duration::from_millis(2);
const PIPE_POLL_INTERVAL: Duration = Duration::from_millis(250);
const FILE_POLL_INTERVAL: Duration = Duration::from_millis(25);
/// A file has been added to, and not rewritten, if it still has this many of the last bytes read.
const COMPARED_BYTES: u64 = 4096;

pub struct LineInput {
    file: File,
    kind: Kind,
}

enum Kind {
    /// This ends when its writer does.
    Stream,
    NamedPipe(PathBuf),
    File(PathBuf),
}

impl LineInput {
    /// `-` is standard input. This never waits for a writer.
    pub fn open(path: &Path) -> io::Result<Self> {
        let is_standard = path == Path::new("-");
        let file = match is_standard {
            true => device::duplicate_standard_input()?,
            false => device::open_without_waiting(path)?,
        };
        let file_type = file.metadata()?.file_type();
        if file_type.is_dir() {
            return Err(io::Error::other("it is a folder"));
        }
        if device::is_own_terminal(&file) {
            return Err(io::Error::other(
                "it is the terminal, which the keys come from; pipe a program in, as in `sensor | fbmtui --input -`",
            ));
        }
        // The pipe behind a name such as /dev/stdin has no path of its own.
        let kind = match path.canonicalize().ok().filter(|_| !is_standard) {
            Some(path) if file_type.is_fifo() => Kind::NamedPipe(path),
            Some(path) if file_type.is_file() => Kind::File(path),
            _ => Kind::Stream,
        };
        Ok(Self { file, kind })
    }

    pub(super) fn read(self, mut sink: Sink) {
        let ended = match self.kind {
            Kind::Stream => read_stream(&self.file, &mut sink),
            Kind::NamedPipe(path) => read_named_pipe(self.file, &path, &mut sink),
            Kind::File(path) => follow_file(&path, &mut sink),
        };
        sink.report(&match ended {
            Ok(()) => "the input has ended".into(),
            Err(error) => format!("cannot read any more: {error}"),
        });
    }
}

fn read_stream(file: &File, sink: &mut Sink) -> io::Result<()> {
    let mut lines = Lines::default();
    let ended = read_to_end(file, &mut lines, sink);
    // Standard input may be a file.
    match file.metadata()?.is_file() {
        true => lines.end_file(sink),
        false => lines.end_stream(sink),
    }
    ended
}

fn read_named_pipe(mut pipe: File, path: &Path, sink: &mut Sink) -> io::Result<()> {
    loop {
        if device::wait_until_readable(&pipe, Some(PIPE_POLL_INTERVAL))? {
            read_stream(&pipe, sink)?;
            sleep(REST);
        }
        // A pipe that is opened anew waits for another writer, and it may have been removed and
        // made again. The old one is closed only afterwards, or a writer could find no reader.
        let is_pipe = || path.metadata().is_ok_and(|it| it.file_type().is_fifo());
        while !is_pipe() {
            sleep(PIPE_POLL_INTERVAL);
        }
        pipe = device::open_without_waiting(path).unwrap_or(pipe);
    }
}

/// Reads the file, and then whatever is added to it. If it is rewritten, it is read from its start.
fn follow_file(path: &Path, sink: &mut Sink) -> io::Result<()> {
    let (mut lines, mut length, mut tail) = (Lines::default(), 0, Vec::new());
    let mut seen = None;
    loop {
        // While another program saves the file, it may be missing.
        let stamp = Stamp::of(path).ok();
        if stamp.is_some()
            && stamp != seen
            && let Ok(mut file) = File::open(path)
        {
            let has_grown = file.metadata()?.len() > length;
            let is_continued =
                length > 0 && has_grown && tail_of(&file, length).is_ok_and(|now| now == tail);
            if is_continued {
                file.seek(io::SeekFrom::Start(length))?;
                read_to_end(&file, &mut lines, sink)?;
            } else {
                lines = Lines::default();
                read_to_end(&file, &mut lines, sink)?;
                lines.end_file(sink);
            }
            length = file.stream_position()?;
            (tail, seen) = (tail_of(&file, length).unwrap_or_default(), stamp);
        }
        sleep(FILE_POLL_INTERVAL);
    }
}

fn tail_of(file: &File, end: u64) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; end.min(COMPARED_BYTES) as usize];
    file.read_exact_at(&mut bytes, end.saturating_sub(COMPARED_BYTES))?;
    Ok(bytes)
}

fn read_to_end(mut file: &File, lines: &mut Lines, sink: &mut Sink) -> io::Result<()> {
    let mut buffer = vec![0; BUFFER_BYTES];
    loop {
        match file.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Ok(len) => {
                lines.feed(&buffer[..len], sink);
                sleep(REST);
            }
            Err(error)
                if matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::WouldBlock) =>
            {
                device::wait_until_readable(file, None)?;
            }
            Err(error) => return Err(error),
        }
    }
}
