//! Splits the terminal's bytes into keys, pastes and replies.
//!
//! With a reply arriving every frame, that takes care. An Escape right before a reply stays a key,
//! a reply inside a paste is no part of it, and a key that looks like the start of a sequence
//! (Alt-P, Alt-[) swallows nothing.

use std::time::{Duration, Instant};

use super::parse::{is_report, parse_sequence};
use super::{Code, Event, Key};

const ESCAPE: u8 = 0x1b;
const BELL: u8 = 0x07;
const PASTE_START: &[u8] = b"\x1b[200~";
const PASTE_END: &[u8] = b"\x1b[201~";
const STRING_END: &[u8] = b"\x1b\\";
/// No sequence that we know is longer.
const MAX_SEQUENCE_LEN: usize = 512;

/// These say how long to wait for the rest of a lone Escape, a key, a reply and a paste.
const ESCAPE_TIMEOUT: Duration = Duration::from_millis(40);
const KEY_TIMEOUT: Duration = Duration::from_millis(300);
const REPLY_TIMEOUT: Duration = Duration::from_secs(2);
const PASTE_TIMEOUT: Duration = Duration::from_secs(10);

enum Framing {
    Incomplete,
    Complete,
    /// The last byte cannot belong to the sequence.
    Invalid,
}

#[derive(Default)]
pub struct Decoder {
    /// The sequence under way.
    pending: Vec<u8>,
    /// An Escape came right before it, which some terminals send for Alt.
    follows_escape: bool,
    /// Its Escape was taken for a key, because the link held up the rest.
    is_late: bool,
    /// Until then, an Escape that timed out may yet turn out to have started a sequence.
    late_escape_until: Option<Instant>,
    paste: Option<Vec<u8>>,
    deadline: Option<Instant>,
    events: Vec<Event>,
}

impl Decoder {
    /// Returns the events that `bytes` complete. The caller numbers the replies to pings.
    pub fn decode(&mut self, bytes: &[u8], now: Instant) -> Vec<Event> {
        let pasted_before = self.paste.as_ref().map(Vec::len);
        if self
            .late_escape_until
            .take()
            .is_some_and(|until| now < until)
            && bytes.starts_with(b"[")
        {
            (self.pending, self.is_late) = (vec![ESCAPE], true);
        }
        bytes.iter().for_each(|&byte| self.push(byte));
        match &self.paste {
            // Replies keep coming whether or not the paste's end ever does.
            Some(paste) if Some(paste.len()) == pasted_before => {}
            Some(_) => self.deadline = Some(now + PASTE_TIMEOUT),
            None => self.deadline = self.timeout().map(|timeout| now + timeout),
        }
        std::mem::take(&mut self.events)
    }

    /// Returns when to call `flush` if no more bytes come.
    pub fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    /// Ends a sequence whose rest is not coming.
    pub fn flush(&mut self, now: Instant) -> Vec<Event> {
        self.late_escape_until = (self.pending == [ESCAPE]).then(|| now + REPLY_TIMEOUT);
        self.end_paste();
        while !self.pending.is_empty() {
            self.abandon();
        }
        self.deadline = None;
        std::mem::take(&mut self.events)
    }

    fn timeout(&self) -> Option<Duration> {
        Some(match self.pending[..] {
            [] => return None,
            [ESCAPE] => ESCAPE_TIMEOUT,
            [ESCAPE, b'['] if self.is_late => ESCAPE_TIMEOUT,
            [ESCAPE, b'[', b'?' | b'<', ..] | [ESCAPE, b'[', b'2', b'0', ..] => REPLY_TIMEOUT,
            [ESCAPE, b'P' | b']' | b'_', _, _, ..] | [0x80..=0xff, ..] => REPLY_TIMEOUT,
            _ => KEY_TIMEOUT,
        })
    }

    fn push(&mut self, byte: u8) {
        if self.paste.is_some() {
            return self.push_pasted(byte);
        }
        if self.pending == [ESCAPE] && byte == ESCAPE {
            self.release_escape();
            self.follows_escape = true;
            return;
        }
        self.pending.push(byte);
        // After a late Escape, only a reply, a paste or an arrow is believed to be a sequence.
        let is_typed = self.is_late
            && self.pending.len() == 3
            && !matches!(byte, b'?' | b'<' | b'0'..=b'9' | b'A'..=b'D');
        match framing(&self.pending) {
            Framing::Incomplete if !is_typed => {}
            Framing::Complete if !is_typed => self.finish(),
            _ if self.pending.len() == 1 => self.pending.clear(),
            _ => {
                self.pending.pop();
                self.abandon();
                self.push(byte);
            }
        }
    }

    fn finish(&mut self) {
        let sequence = std::mem::take(&mut self.pending);
        self.is_late = false;
        let mut event = parse_sequence(&sequence);
        if let Some(Event::Key(key)) = &mut event
            && !key.alt
        {
            key.alt = std::mem::take(&mut self.follows_escape);
        }
        self.release_escape();
        if sequence == PASTE_START {
            self.paste = Some(Vec::new());
        }
        self.events.extend(event);
    }

    /// Emits the pending bytes as keys if they could have been typed, and drops them otherwise.
    fn abandon(&mut self) {
        let sequence = std::mem::take(&mut self.pending);
        let is_late = std::mem::take(&mut self.is_late);
        self.release_escape();
        match sequence[..] {
            [ESCAPE] => self.events.push(Event::Key(Key::plain(Code::Escape))),
            [ESCAPE, first @ ..0x80] => self.events.push(Event::Key(Key {
                alt: !is_late,
                ..Key::char(first.into())
            })),
            [ESCAPE, first @ (b'P' | b']'), ref typed @ ..]
                if typed.iter().all(u8::is_ascii_digit) =>
            {
                self.events.push(Event::Key(Key::char(first.into()).alt()));
                typed.iter().for_each(|&byte| self.push(byte));
            }
            [_, .., ESCAPE] => self.push(ESCAPE),
            _ => {}
        }
    }

    fn release_escape(&mut self) {
        if std::mem::take(&mut self.follows_escape) {
            self.events.push(Event::Key(Key::plain(Code::Escape)));
        }
    }

    /// Adds a byte to the paste, and takes replies out of it: tmux replies to queries itself, in
    /// the middle of whatever it is passing on.
    fn push_pasted(&mut self, byte: u8) {
        let Some(paste) = &mut self.paste else { return };
        paste.push(byte);
        if paste.ends_with(PASTE_END) {
            paste.truncate(paste.len() - PASTE_END.len());
            return self.end_paste();
        }
        if !matches!(byte, b'c' | b'R' | b't' | b'S' | b'M' | b'm' | b'\\' | BELL) {
            return;
        }
        let before_end = paste.strip_suffix(STRING_END).unwrap_or(paste);
        if let Some(back) = before_end
            .iter()
            .rev()
            .take(MAX_SEQUENCE_LEN)
            .position(|&byte| byte == ESCAPE)
        {
            let start = before_end.len() - 1 - back;
            let sequence = &paste[start..];
            let is_unbroken = (1..sequence.len())
                .all(|len| matches!(framing(&sequence[..len]), Framing::Incomplete));
            if is_unbroken && matches!(framing(sequence), Framing::Complete) && is_report(sequence)
            {
                self.events.extend(parse_sequence(sequence));
                paste.truncate(start);
            }
        }
    }

    fn end_paste(&mut self) {
        if let Some(paste) = self.paste.take() {
            self.events
                .push(Event::Paste(String::from_utf8_lossy(&paste).into()));
        }
    }
}

/// Classifies a sequence that was unfinished before its last byte.
fn framing(sequence: &[u8]) -> Framing {
    use Framing::{Complete, Incomplete, Invalid};
    match *sequence {
        _ if sequence.len() > MAX_SEQUENCE_LEN => Invalid,
        [ESCAPE] | [ESCAPE, b'[' | b'O' | b'P' | b']' | b'_'] | [ESCAPE, b'[', b'['] => Incomplete,
        // The old form of a mouse report has three bytes of any value.
        [ESCAPE, b'[', b'M', _, _, _, ..] => Complete,
        [ESCAPE, b'[', b'M', ..] => Incomplete,
        [ESCAPE, b'[', ref parameters @ .., last] => match last {
            // rxvt ends a shifted key so.
            b'$' if !parameters.is_empty() && parameters.iter().all(u8::is_ascii_digit) => Complete,
            b'0'..=b'?' => Incomplete,
            b' '..=b'/' if !parameters.is_empty() => Incomplete,
            b'@'..=b'~' => Complete,
            _ => Invalid,
        },
        // No terminal's key ends so, and Esc then O, O or G is soon typed.
        [ESCAPE, b'O', b'O' | b'o' | b'G' | b'g'] => Invalid,
        [ESCAPE, b'O', last] if last.is_ascii_alphabetic() => Complete,
        [ESCAPE, b'O', _] => Invalid,
        [ESCAPE, kind @ (b'P' | b']' | b'_'), ref body @ ..] => string_framing(kind, body),
        [ESCAPE, ref character @ ..] => character_framing(character),
        _ => character_framing(sequence),
    }
}

fn string_framing(kind: u8, body: &[u8]) -> Framing {
    let has_known_prefix = match (kind, body) {
        (
            b'P',
            [b'0' | b'1' | b'>' | b'!'] | [b'0' | b'1', b'$' | b'+', ..] | [b'>' | b'!', b'|', ..],
        ) => true,
        (b']', [b'0'..=b'9', ..]) => body
            .iter()
            .find(|byte| !byte.is_ascii_digit())
            .is_none_or(|&byte| byte == b';'),
        (b'_', [b'G', ..]) => true,
        _ => false,
    };
    match *body {
        _ if !has_known_prefix => Framing::Invalid,
        [.., ESCAPE, b'\\'] | [.., BELL] => Framing::Complete,
        [.., ESCAPE, _] => Framing::Invalid,
        [.., ESCAPE | b' '..] => Framing::Incomplete,
        _ => Framing::Invalid,
    }
}

fn character_framing(bytes: &[u8]) -> Framing {
    match str::from_utf8(bytes).map_err(|error| error.error_len()) {
        Ok(_) => Framing::Complete,
        Err(None) => Framing::Incomplete,
        Err(Some(_)) => Framing::Invalid,
    }
}
