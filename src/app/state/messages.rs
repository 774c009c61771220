//! The notice of the moment, and the log.

use std::collections::VecDeque;
use std::fmt::Display;
use std::time::{Duration, Instant};

const MAX_LOG_LINES: usize = 200;
const GOOD_LASTS: Duration = Duration::from_secs(3);
const BAD_LASTS: Duration = Duration::from_secs(8);

#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    pub text: String,
    pub is_bad: bool,
}

impl Notice {
    pub fn good(text: impl Display) -> Self {
        Self {
            text: text.to_string(),
            is_bad: false,
        }
    }

    pub fn bad(text: impl Display) -> Self {
        Self {
            text: text.to_string(),
            is_bad: true,
        }
    }
}

#[derive(Default)]
pub struct Messages {
    /// With when it goes.
    notice: Option<(Notice, Instant)>,
    log: VecDeque<String>,
}

impl Messages {
    pub fn tell(&mut self, notice: Notice) {
        if notice.is_bad && self.log.back() != Some(&notice.text) {
            self.add_to_log(notice.text.clone());
        }
        let until = Instant::now() + if notice.is_bad { BAD_LASTS } else { GOOD_LASTS };
        self.notice = Some((notice, until));
    }

    /// For news from the background, which must not hide why a save has just failed.
    pub fn mention(&mut self, notice: Notice) {
        if self.notice().is_some_and(|shown| shown.is_bad) {
            self.add_to_log(notice.text)
        } else {
            self.tell(notice)
        }
    }

    pub fn add_to_log(&mut self, line: String) {
        if self.log.len() == MAX_LOG_LINES {
            self.log.pop_front();
        }
        self.log.push_back(line);
    }

    pub fn dismiss(&mut self) {
        self.notice = None;
    }

    /// Returns whether a notice went.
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
    fn news_from_the_background_does_not_hide_a_failure() {
        let mut messages = Messages::default();
        messages.tell(Notice::bad("failed"));
        messages.mention(Notice::good("done"));
        assert_eq!(messages.notice(), Some(&Notice::bad("failed")));
        assert!(messages.log().eq(["failed", "done"]));
        assert!(!messages.expire(Instant::now()) && messages.expire(Instant::now() + BAD_LASTS));
    }
}
