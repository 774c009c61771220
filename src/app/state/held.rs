//! Edits that are held back from the picture. They are run only to find their errors.

use super::runner::Run;
use crate::app::worker::{CancelGuard, Notify, Worker};
use crate::document::Source;
use crate::language;
use crate::scene::{Diagnostic, Scene, Settings};

pub struct HeldEdits {
    /// The editor's text, while it differs from the one that runs.
    source: Option<Source>,
    /// This stays until the next check has ended, so that an error does not flicker.
    checked: Option<Box<Run>>,
    /// A slow check must not hold up the picture's runs, so it has a worker of its own.
    worker: Worker,
    cancel: CancelGuard,
    notify: Notify<Box<Run>>,
}

impl HeldEdits {
    pub fn new(notify: Notify<Box<Run>>) -> Self {
        Self {
            source: None,
            checked: None,
            worker: Worker::start(()),
            cancel: CancelGuard::default(),
            notify,
        }
    }

    pub fn hold(&mut self, source: Source, settings: &Settings) {
        self.source = Some(source);
        self.check(settings);
    }

    /// Checks the held text, if there is one.
    pub fn check(&mut self, settings: &Settings) {
        let Some(source) = self.source.clone() else {
            return;
        };
        self.cancel = CancelGuard::default();
        let (settings, cancel) = (settings.clone(), self.cancel.token());
        let notify = self.notify.clone();
        self.worker.add_latest(move |()| {
            let outcome = language::run(&source, &settings, &cancel);
            if !cancel.is_cancelled() {
                notify(Box::new(Run { source, outcome }));
            }
        });
    }

    pub fn note_check(&mut self, run: Box<Run>) {
        if self.source.as_ref() == Some(&run.source) {
            self.checked = Some(run);
        }
    }

    /// Gives up the held text.
    pub fn take(&mut self) -> Option<Source> {
        (self.checked, self.cancel) = Default::default();
        self.source.take()
    }

    pub fn is_empty(&self) -> bool {
        self.source.is_none()
    }

    /// Returns what the latest check has found.
    pub fn result(&self) -> Option<&Result<Scene, Diagnostic>> {
        Some(&self.checked.as_ref()?.outcome.scene)
    }

    /// Returns the latest text to be checked and its scene, unless it had an error.
    pub fn good(&self) -> Option<(&str, &Scene)> {
        let run = self.checked.as_ref()?;
        Some((&run.source.text, run.outcome.scene.as_ref().ok()?))
    }
}
