//! The thread that runs scripts, so that a slow one never holds up a key.

use std::sync::mpsc::{Sender, channel};

use super::{Event, latest};
use crate::document::Source;
use crate::script::{self, Outcome, Settings};
use crate::system::Cancel;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Current,
    /// The last text that ran, so that parameters still turn while the current text is broken.
    LastGood,
    Preview,
}

pub struct Finished {
    pub purpose: Purpose,
    pub script: Source,
    pub outcome: Outcome,
}

struct Batch {
    scripts: Vec<(Purpose, Source)>,
    settings: Settings,
    cancel: Cancel,
}

pub struct Runner {
    batches: Sender<Batch>,
    cancel: Cancel,
}

impl Runner {
    pub fn start(events: Sender<Event>) -> Self {
        let (batches, inbox) = channel::<Batch>();
        std::thread::spawn(move || {
            while let Some(Batch { scripts, settings, cancel }) = latest(&inbox) {
                for (purpose, script) in scripts {
                    let outcome = script::run(&script, &settings, &cancel);
                    if outcome.scene.is_ok() || !cancel.is_cancelled() {
                        events.send(Event::Ran(Box::new(Finished { purpose, script, outcome }))).ok();
                    }
                }
            }
        });
        Self { batches, cancel: Cancel::default() }
    }

    /// Replaces any work that has not started.
    pub fn run(&self, scripts: Vec<(Purpose, Source)>, settings: &Settings) {
        self.batches.send(Batch { scripts, settings: settings.clone(), cancel: self.cancel.clone() }).ok();
    }

    /// Stops the work under way as well.
    pub fn interrupt(&mut self) {
        std::mem::take(&mut self.cancel).cancel();
    }
}

impl Drop for Runner {
    fn drop(&mut self) {
        self.interrupt();
    }
}
