//! Cuts a stream of bytes into lines, and each line into a name and a value.

use super::sink::{Batch, Sink};
use super::values::SEPARATORS;

const MAX_LINE_BYTES: usize = 4096;

#[derive(Default)]
pub struct Lines {
    /// The line that has not ended yet. It stops growing once it is too long.
    pending: Vec<u8>,
}

impl Lines {
    pub fn feed(&mut self, bytes: &[u8], sink: &mut Sink) {
        let is_break = |byte: &u8| matches!(byte, b'\n' | b'\r');
        sink.batch(|batch| {
            for piece in bytes.split_inclusive(is_break) {
                let ends_line = piece.last().is_some_and(is_break);
                let piece = &piece[..piece.len() - usize::from(ends_line)];
                let room = MAX_LINE_BYTES + 1 - self.pending.len();
                self.pending.extend(piece.iter().take(room));
                if self.pending.len() > MAX_LINE_BYTES {
                    batch.report("a line of more than 4 KiB was dropped");
                }
                if ends_line {
                    self.apply_pending(batch);
                    self.pending.clear();
                }
            }
        });
    }

    /// Uses a file's last line, which need not have a line break.
    pub fn end_file(&self, sink: &mut Sink) {
        sink.batch(|batch| self.apply_pending(batch));
    }

    /// A writer that dies may have sent only the `0.` of `0.8`, so a line with no end is dropped.
    pub fn end_stream(&mut self, sink: &mut Sink) {
        if !std::mem::take(&mut self.pending).trim_ascii().is_empty() {
            sink.report("a last line had no line break, and was dropped");
        }
    }

    fn apply_pending(&self, batch: &mut Batch) {
        if self.pending.len() <= MAX_LINE_BYTES {
            apply(&String::from_utf8_lossy(&self.pending), batch);
        }
    }
}

fn apply(line: &str, batch: &mut Batch) {
    // Some editors start a file with a byte-order mark, and Pure Data ends each line with `;`.
    let line = line
        .trim_start_matches('\u{feff}')
        .trim()
        .trim_end_matches(';');
    if line.is_empty() || line.starts_with('#') {
        return;
    }
    // A parameter's name may have a space in it.
    let starts_line =
        |name: &&str| (line.strip_prefix(name)).is_some_and(|rest| rest.starts_with(SEPARATORS));
    let known = batch.names().filter(starts_line).map(str::len).max();
    let (name, value) = line.split_at(known.or(line.find(SEPARATORS)).unwrap_or(line.len()));
    batch.set(name, value.trim_matches(SEPARATORS).trim_matches('"'));
}
