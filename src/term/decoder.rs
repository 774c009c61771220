//! Bytes from the terminal to keys and answers.
//!
//! termina parses both. This adds what a stream with an answer every frame needs: an Escape key
//! right before an answer stays a key, and a key that looks like the start of a sequence (Alt-P,
//! Alt-[) cannot swallow what follows.

use std::time::Duration;

use termina::Parser;

use super::sequences::translate;
use super::{Code, Event, Key, Reply};

const ESCAPE: u8 = 0x1b;

#[derive(Default)]
pub struct Decoder {
    parser: Parser,
    /// The sequence under way.
    pending: Vec<u8>,
    events: Vec<Event>,
}

impl Decoder {
    /// Marks come out unnumbered.
    pub fn decode(&mut self, mut bytes: &[u8]) -> Vec<Event> {
        while let [byte, rest @ ..] = bytes {
            // Some terminals send Alt with an arrow as an Escape before the arrow.
            if let [ESCAPE, ESCAPE, b'[', arrow @ (b'A' | b'B'), rest @ ..] = bytes
                && self.pending.is_empty()
            {
                let code = if *arrow == b'A' { Code::Up } else { Code::Down };
                self.events.push(Event::Key(Key::plain(code).alt()));
                bytes = rest;
                continue;
            }
            self.push(*byte);
            bytes = rest;
        }
        std::mem::take(&mut self.events)
    }

    /// How long to wait for the rest of a sequence.
    pub fn patience(&self) -> Option<Duration> {
        match self.pending[..] {
            [] => None,
            [ESCAPE] => Some(Duration::from_millis(40)),
            [ESCAPE, _] => Some(Duration::from_millis(300)),
            _ => Some(Duration::from_secs(if self.is_pasting() { 10 } else { 2 })),
        }
    }

    /// Ends a sequence whose rest is not coming.
    pub fn give_up(&mut self) -> Vec<Event> {
        self.abandon();
        std::mem::take(&mut self.events)
    }

    fn is_pasting(&self) -> bool {
        self.pending.starts_with(b"\x1b[200~")
    }

    fn abandon(&mut self) {
        if self.pending == [ESCAPE] {
            self.events.push(Event::Key(Key::plain(Code::Escape)));
        } else if self.is_pasting() {
            self.events.push(Event::Paste(
                String::from_utf8_lossy(&self.pending[6..]).into(),
            ));
        }
        self.pending.clear();
        self.parser = Parser::default();
    }

    fn push(&mut self, byte: u8) {
        match self.pending[..] {
            _ if self.is_pasting() => {}
            // Our queries' answers start with a digit; anything else was Alt-P, or Alt-].
            [ESCAPE, b'P' | b']'] if !byte.is_ascii_digit() => self.abandon(),
            [ESCAPE, b'P' | b']', .., ESCAPE] if byte != b'\\' => {
                self.abandon();
                self.push(ESCAPE);
            }
            [ESCAPE, b'P' | b']', ..] => {}
            [_, ..] if byte == ESCAPE => self.abandon(),
            _ => {}
        }
        self.pending.push(byte);
        self.parser.parse(&[byte], true);
        let event = self.parser.pop();
        if event.is_some() || self.is_complete() {
            let reply = is_true_color(&self.pending).then_some(Event::Reply(Reply::TrueColor));
            self.events.extend(reply.or(event.and_then(translate)));
            self.pending.clear();
            self.abandon();
        }
    }

    /// Whether a sequence has ended that termina has no event for.
    fn is_complete(&self) -> bool {
        match self.pending[..] {
            _ if self.is_pasting() => false,
            [ESCAPE, b'P' | b']', ..] => {
                self.pending.ends_with(b"\x1b\\") || self.pending.ends_with(b"\x07")
            }
            [ESCAPE, b'[', b'M', ..] => self.pending.len() >= 6,
            [ESCAPE, b'[', b'['] | [ESCAPE] | [ESCAPE, _] => false,
            [ESCAPE, b'[', .., last] => !(0x20..0x40).contains(&last),
            [ESCAPE, b'O', _] => true,
            _ => str::from_utf8(&self.pending).is_err_and(|error| error.error_len().is_some()),
        }
    }
}

/// The probe's colour echoed whole, or a yes to one of the terminfo flags it asked about.
fn is_true_color(sequence: &[u8]) -> bool {
    let Some(answer) = sequence.strip_prefix(b"\x1bP") else {
        return false;
    };
    let answer = String::from_utf8_lossy(answer).replace(':', ";");
    answer.starts_with("1+r524742")
        || answer.starts_with("1+r5463")
        || answer.contains("$r") && answer.contains(";1;2;3m")
}
