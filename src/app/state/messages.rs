//! The notice that is shown for a few seconds, and the log.

use std::collections::VecDeque;
use std::fmt::Display;
use std::time::{Duration, Instant};

const MAX_LOG_LINES: usize = 200;
const INFO_DURATION: Duration = Duration::from_secs(3);
const ERROR_DURATION: Duration = Duration::from_secs(8);

#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    pub text: String,
    pub is_error: bool,
}

impl Notice {
    pub fn info(text: impl Display) -> Self {
        Self {
            text: text.to_string(),
            is_error: false,
        }
    }

    pub fn error(text: impl Display) -> Self {
        Self {
            text: text.to_string(),
            is_error: true,
        }
    }
}

#[derive(Default)]
pub struct Messages {
    /// The current notice, and when it expires.
    notice: Option<(Notice, Instant)>,
    log: VecDeque<String>,
    logs_every_notice: bool,
}

impl Messages {
    /// Errors always go to the log. Where notices may not be shown, the others must go there too.
    pub fn new(logs_every_notice: bool) -> Self {
        Self {
            logs_every_notice,
            ..Self::default()
        }
    }

    pub fn info(&mut self, text: impl Display) {
        self.show(Notice::info(text));
    }

    pub fn error(&mut self, text: impl Display) {
        self.show(Notice::error(text));
    }

    /// `None` changes nothing.
    pub fn show(&mut self, notice: impl Into<Option<Notice>>) {
        let Some(notice) = notice.into() else { return };
        if notice.is_error || self.logs_every_notice {
            self.add_to_log(notice.text.clone());
        }
        let duration = match notice.is_error {
            true => ERROR_DURATION,
            false => INFO_DURATION,
        };
        self.notice = Some((notice, Instant::now() + duration));
    }

    /// Only logs the notice while an error is shown, so that it cannot hide why a save has failed.
    pub fn show_unless_error(&mut self, notice: Notice) {
        if self.notice().is_some_and(|shown| shown.is_error) {
            self.add_to_log(notice.text)
        } else {
            self.show(notice)
        }
    }

    /// A line that repeats the last is left out.
    pub fn add_to_log(&mut self, line: String) {
        if self.log.back() == Some(&line) {
            return;
        }
        if self.log.len() == MAX_LOG_LINES {
            self.log.pop_front();
        }
        self.log.push_back(line);
    }

    pub fn dismiss(&mut self) {
        self.notice = None;
    }

    /// Returns whether the notice has expired.
    pub fn expire(&mut self, now: Instant) -> bool {
        self.notice.take_if(|(_, until)| *until <= now).is_some()
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.notice.as_ref().map(|(_, until)| *until)
    }

    pub fn notice(&self) -> Option<&Notice> {
        self.notice.as_ref().map(|(notice, _)| notice)
    }

    pub fn log(&self) -> impl Iterator<Item = &String> {
        self.log.iter()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_minor_notice_does_not_hide_an_error() {
        let mut messages = Messages::default();
        messages.show(Notice::error("failed"));
        messages.show_unless_error(Notice::info("done"));
        assert_eq!(messages.notice(), Some(&Notice::error("failed")));
        assert!(messages.log().eq(["failed", "done"]));
        assert!(!messages.expire(Instant::now()));
        assert!(messages.expire(Instant::now() + ERROR_DURATION));
    }
}
