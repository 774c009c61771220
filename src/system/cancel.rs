//! A token that stops work that another thread is doing.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("it was cancelled")]
pub struct Cancelled;

/// Clones share one flag. The work looks at it often, and stops when it is set.
#[derive(Clone, Debug, Default)]
pub struct Cancel {
    flag: Arc<AtomicBool>,
    not_before: Option<Instant>,
    not_after: Option<Instant>,
}

impl Cancel {
    pub fn cancel(&self) {
        self.flag.store(true, Ordering::Relaxed);
    }

    /// Shares the flag with work that may go on until `moment` in any case.
    pub fn not_before(&self, moment: Instant) -> Self {
        Self {
            not_before: Some(moment),
            ..self.clone()
        }
    }

    /// Shares the flag with work that stops at `moment` in any case.
    pub fn not_after(&self, moment: Instant) -> Self {
        Self {
            not_after: Some(moment),
            ..self.clone()
        }
    }

    pub fn is_cancelled(&self) -> bool {
        let has_come = |moment: Instant| Instant::now() >= moment;
        self.flag.load(Ordering::Relaxed) && self.not_before.is_none_or(has_come)
            || self.not_after.is_some_and(has_come)
    }

    pub fn check(&self) -> Result<(), Cancelled> {
        if self.is_cancelled() {
            Err(Cancelled)
        } else {
            Ok(())
        }
    }
}
