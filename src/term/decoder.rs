//! Bytes from the terminal to keys, pastes and answers.
//!
//! This file finds where each sequence ends, and `sequences` says what it means. With an answer
//! arriving every frame, that takes care: an Escape right before an answer stays a key, an answer
//! inside a paste is no part of it, and a key that looks like the start of a sequence (Alt-P, Alt-[)
//! swallows nothing.

use std::time::{Duration, Instant};

use super::sequences::{is_report, meaning};
use super::{Code, Event, Key};

const ESCAPE: u8 = 0x1b;
const BELL: u8 = 0x07;
const PASTE_START: &[u8] = b"\x1b[200~";
const PASTE_END: &[u8] = b"\x1b[201~";
const STRING_END: &[u8] = b"\x1b\\";
/// No sequence that we know is longer.
const LONGEST: usize = 512;

/// How long the rest may take: of a lone Escape, of a key, of an answer and of a paste.
const ESCAPE_WAIT: Duration = Duration::from_millis(40);
const KEY_WAIT: Duration = Duration::from_millis(300);
const ANSWER_WAIT: Duration = Duration::from_secs(2);
const PASTE_WAIT: Duration = Duration::from_secs(10);

enum Framing {
    Unfinished,
    Whole,
    /// The last byte cannot belong to it.
    Broken,
}

#[derive(Default)]
pub struct Decoder {
    /// The sequence under way.
    pending: Vec<u8>,
    /// An Escape came right before it, which some terminals send for Alt.
    follows_escape: bool,
    /// Its Escape was taken for a key, because the link held up the rest.
    is_late: bool,
    /// Until then, an Escape that was taken for a key may yet turn out to have been that.
    escape_in_doubt: Option<Instant>,
    paste: Option<Vec<u8>>,
    deadline: Option<Instant>,
    events: Vec<Event>,
}

impl Decoder {
    /// Marks come out unnumbered.
    pub fn decode(&mut self, bytes: &[u8], now: Instant) -> Vec<Event> {
        let pasted_before = self.paste.as_ref().map(Vec::len);
        if self.escape_in_doubt.take().is_some_and(|until| now < until) && bytes.starts_with(b"[") {
            (self.pending, self.is_late) = (vec![ESCAPE], true);
        }
        bytes.iter().for_each(|&byte| self.push(byte));
        match &self.paste {
            // Answers keep coming whether or not the paste's end ever does.
            Some(paste) if Some(paste.len()) == pasted_before => {}
            Some(_) => self.deadline = Some(now + PASTE_WAIT),
            None => self.deadline = self.patience().map(|patience| now + patience),
        }
        std::mem::take(&mut self.events)
    }

    /// When to `give_up`.
    pub fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    /// Ends a sequence whose rest is not coming.
    pub fn give_up(&mut self, now: Instant) -> Vec<Event> {
        self.escape_in_doubt = (self.pending == [ESCAPE]).then(|| now + ANSWER_WAIT);
        self.end_paste();
        while !self.pending.is_empty() {
            self.abandon();
        }
        self.deadline = None;
        std::mem::take(&mut self.events)
    }

    fn patience(&self) -> Option<Duration> {
        Some(match self.pending[..] {
            [] => return None,
            [ESCAPE] => ESCAPE_WAIT,
            [ESCAPE, b'['] if self.is_late => ESCAPE_WAIT,
            [ESCAPE, b'[', b'?' | b'<', ..] | [ESCAPE, b'[', b'2', b'0', ..] => ANSWER_WAIT,
            [ESCAPE, b'P' | b']' | b'_', _, _, ..] | [0x80..=0xff, ..] => ANSWER_WAIT,
            _ => KEY_WAIT,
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
        let is_typed = self.is_late
            && self.pending.len() == 3
            && !matches!(byte, b'?' | b'<' | b'0'..=b'9' | b'A'..=b'D');
        match if is_typed {
            Framing::Broken
        } else {
            framing(&self.pending)
        } {
            Framing::Unfinished => {}
            Framing::Whole => self.finish(),
            Framing::Broken if self.pending.len() == 1 => self.pending.clear(),
            Framing::Broken => {
                self.pending.pop();
                self.abandon();
                self.push(byte);
            }
        }
    }

    fn finish(&mut self) {
        let sequence = std::mem::take(&mut self.pending);
        self.is_late = false;
        let mut event = meaning(&sequence);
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

    /// What only looked like the start of a sequence was keys; what really was one is dropped.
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

    /// tmux answers queries itself, in the middle of whatever it is passing on.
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
            .take(LONGEST)
            .position(|&byte| byte == ESCAPE)
        {
            let start = before_end.len() - 1 - back;
            let sequence = &paste[start..];
            let is_unbroken = (1..sequence.len())
                .all(|len| matches!(framing(&sequence[..len]), Framing::Unfinished));
            if is_unbroken && matches!(framing(sequence), Framing::Whole) && is_report(sequence) {
                self.events.extend(meaning(sequence));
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

/// All but the last byte are known to be unfinished.
fn framing(sequence: &[u8]) -> Framing {
    use Framing::{Broken, Unfinished, Whole};
    match *sequence {
        _ if sequence.len() > LONGEST => Broken,
        [ESCAPE] | [ESCAPE, b'[' | b'O' | b'P' | b']' | b'_'] | [ESCAPE, b'[', b'['] => Unfinished,
        // The old form of a mouse report: three bytes of any value.
        [ESCAPE, b'[', b'M', ref report @ ..] => {
            if report.len() < 3 {
                Unfinished
            } else {
                Whole
            }
        }
        [ESCAPE, b'[', ref parameters @ .., last] => match last {
            // rxvt ends a shifted key so.
            b'$' if !parameters.is_empty() && parameters.iter().all(u8::is_ascii_digit) => Whole,
            b'0'..=b'?' => Unfinished,
            b' '..=b'/' if !parameters.is_empty() => Unfinished,
            b'@'..=b'~' => Whole,
            _ => Broken,
        },
        // No terminal's key ends so, and Esc then O, O or G is soon typed.
        [ESCAPE, b'O', b'O' | b'o' | b'G' | b'g'] => Broken,
        [ESCAPE, b'O', last] => {
            if last.is_ascii_alphabetic() {
                Whole
            } else {
                Broken
            }
        }
        [ESCAPE, kind @ (b'P' | b']' | b'_'), ref body @ ..] => string_framing(kind, body),
        [ESCAPE, ref character @ ..] => character_framing(character),
        _ => character_framing(sequence),
    }
}

fn string_framing(kind: u8, body: &[u8]) -> Framing {
    let opens_well = match (kind, body) {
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
        _ if !opens_well => Framing::Broken,
        [.., ESCAPE, b'\\'] | [.., BELL] => Framing::Whole,
        [.., ESCAPE, _] => Framing::Broken,
        [.., ESCAPE | b' '..] => Framing::Unfinished,
        _ => Framing::Broken,
    }
}

fn character_framing(bytes: &[u8]) -> Framing {
    match str::from_utf8(bytes).map_err(|error| error.error_len()) {
        Ok(_) => Framing::Whole,
        Err(None) => Framing::Unfinished,
        Err(Some(_)) => Framing::Broken,
    }
}
