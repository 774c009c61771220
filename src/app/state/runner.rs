//! Running the text: the last scene that worked, the error, and the values turned by hand.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::messages::Notice;
use crate::app::worker::{Notify, Worker};
use crate::document::{Contents, Source, Watcher};
use crate::scene::{Diagnostic, Param, ParamValue, Scene, Settings};
use crate::script::{self, Outcome};
use crate::system::Cancel;
use crate::system::shell::CommandLine;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ParamAction {
    /// Moves the choice by some rows.
    Choose(i32),
    ChooseRow(usize),
    Turn(i32),
    TurnNamed(&'static str, i32),
    /// To this place along its bar.
    Slide(f64),
    Reset,
}

pub enum RunNews {
    Finished(Box<Finished>),
    ImportChanged,
}

pub struct Finished {
    source: Source,
    outcome: Outcome,
    /// False for the last text that worked, run again so that its parameters still turn.
    is_current: bool,
}

pub struct Run {
    source: Source,
    settings: Settings,
    /// The last text that worked, and its scene.
    working: Option<(Source, Arc<Scene>)>,
    error: Option<Diagnostic>,
    printed: Vec<String>,
    chosen: usize,
    has_turned: bool,
    imports: Vec<(PathBuf, Contents)>,
    /// Started by the first import.
    watcher: Option<Watcher>,
    worker: Worker,
    /// Counts requests, so that the worker can pass over all but the newest.
    requests: Arc<AtomicU64>,
    cancel: Cancel,
    notify: Notify<RunNews>,
}

impl Run {
    pub fn start(source: Source, settings: Settings, notify: Notify<RunNews>) -> Self {
        let run = Self {
            source,
            settings,
            notify,
            working: None,
            error: None,
            printed: Vec::new(),
            chosen: 0,
            has_turned: false,
            imports: Vec::new(),
            watcher: None,
            worker: Worker::start(()),
            requests: Arc::default(),
            cancel: Cancel::default(),
        };
        run.request(None);
        run
    }

    /// Runs new text, which makes any run under way pointless.
    pub fn set_source(&mut self, source: Source) {
        self.source = source;
        std::mem::take(&mut self.cancel).cancel();
        self.request(None);
    }

    /// Forgets all about the last scene.
    pub fn start_over(&mut self, source: Source) {
        (self.settings, self.working, self.error, self.chosen) = Default::default();
        self.set_source(source);
    }

    pub fn reset_all(&mut self) {
        self.settings = Settings::default();
        self.run_with_new_settings();
    }

    pub fn apply(&mut self, action: ParamAction) -> Option<Notice> {
        let params = self.params();
        match action {
            ParamAction::Choose(steps) => {
                self.chosen =
                    (self.chosen as i32 + steps).rem_euclid(params.len().max(1) as i32) as usize;
            }
            ParamAction::ChooseRow(row) => self.chosen = row,
            ParamAction::Turn(steps) => self.change(|param| param.turned(steps)),
            ParamAction::TurnNamed(name, steps) => {
                let Some(row) = params.iter().position(|param| param.name == name) else {
                    return Some(Notice::good(format!("This scene does not use `{name}`")));
                };
                self.chosen = row;
                self.change(|param| param.turned(steps));
            }
            ParamAction::Slide(share) => self.change(|param| param.at_share(share)),
            ParamAction::Reset => self.change(|param| param.start.clone()),
        }
        None
    }

    pub fn hear(&mut self, news: RunNews) -> Option<Notice> {
        let RunNews::Finished(finished) = news else {
            self.set_source(self.source.clone());
            return None;
        };
        let Finished {
            source,
            outcome,
            is_current,
        } = *finished;
        if source.origin != self.source.origin {
            return None;
        }
        if is_current {
            self.printed = outcome.log;
            self.error = outcome.scene.as_ref().err().cloned();
            self.watch(outcome.imports);
        }
        let scene = outcome.scene.ok()?;
        // Settings from the command line meet the parameters here, if the script was broken then.
        let complaint = if self.working.is_none() {
            self.settings.check(&scene.params).err()
        } else {
            None
        };
        self.settings.follow(&scene.params);
        if let Some(chosen) = self.params().get(self.chosen)
            && let Some(row) = scene
                .params
                .iter()
                .position(|param| param.name == chosen.name)
        {
            self.chosen = row;
        }
        self.chosen = self.chosen.min(scene.params.len().saturating_sub(1));
        self.working = Some((source, Arc::new(scene)));
        complaint.map(Notice::bad)
    }

    pub fn scene(&self) -> Option<&Arc<Scene>> {
        self.working.as_ref().map(|(_, scene)| scene)
    }

    /// The text that made the scene.
    pub fn working_text(&self) -> Option<&str> {
        self.working
            .as_ref()
            .map(|(source, _)| source.text.as_str())
    }

    pub fn error(&self) -> Option<&Diagnostic> {
        self.error.as_ref()
    }

    pub fn printed(&self) -> &[String] {
        &self.printed
    }

    /// The row of the parameter that the arrows turn.
    pub fn chosen(&self) -> usize {
        self.chosen
    }

    /// The parameters with their values as of the last key, which the scene may not have yet.
    pub fn params(&self) -> Vec<Param> {
        let params = self.scene().into_iter().flat_map(|scene| &scene.params);
        params
            .map(|param| Param {
                value: self.settings.value_of(param),
                ..param.clone()
            })
            .collect()
    }

    /// Names the command that brings back the values turned by hand, if any would be lost.
    pub fn way_back(&self) -> Option<String> {
        let settings: Vec<String> = self.params().iter().filter_map(Param::as_setting).collect();
        if settings.is_empty() || !self.has_turned {
            return None;
        }
        let mut command = CommandLine::new("fbmtui");
        command.path(self.source.origin.name().as_ref());
        settings
            .iter()
            .for_each(|setting| command.flag("--set", setting));
        Some(format!("To get the turned values back: {command}"))
    }

    fn change(&mut self, new: impl FnOnce(&Param) -> ParamValue) {
        let Some(param) = self.params().into_iter().nth(self.chosen) else {
            return;
        };
        let value = new(&param);
        if value != param.value {
            self.settings.set(&param, &value);
            self.has_turned = true;
            self.run_with_new_settings();
        }
    }

    fn run_with_new_settings(&mut self) {
        if self.error.is_none() {
            return self.request(None);
        }
        std::mem::take(&mut self.cancel).cancel();
        let working = self.working.as_ref().map(|(source, _)| source);
        self.request(
            working
                .filter(|source| source.text != self.source.text)
                .cloned(),
        );
    }

    /// Runs the current text, after `last_working` if that is given.
    fn request(&self, last_working: Option<Source>) {
        let number = self.requests.fetch_add(1, Ordering::Relaxed) + 1;
        let sources = last_working
            .map(|source| (source, false))
            .into_iter()
            .chain([(self.source.clone(), true)]);
        let (requests, settings) = (self.requests.clone(), self.settings.clone());
        let (cancel, notify) = (self.cancel.clone(), self.notify.clone());
        self.worker.add(move |()| {
            if requests.load(Ordering::Relaxed) != number {
                return;
            }
            for (source, is_current) in sources {
                let outcome = script::run(&source, &settings, &cancel);
                if outcome.scene.is_ok() || !cancel.is_cancelled() {
                    notify(RunNews::Finished(Box::new(Finished {
                        source,
                        outcome,
                        is_current,
                    })));
                }
            }
        });
    }

    fn watch(&mut self, imports: Vec<(PathBuf, Contents)>) {
        if imports != self.imports {
            self.imports = imports;
            let notify = self.notify.clone();
            let start = || Watcher::new(move |_| notify(RunNews::ImportChanged));
            self.watcher
                .get_or_insert_with(start)
                .watch(self.imports.clone());
        }
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;

    use super::*;
    use crate::document::Origin;

    #[test]
    fn while_the_text_is_broken_the_last_scene_stays_and_its_parameters_turn() {
        let source = |text: &str| Source {
            origin: Origin::Bundled("a"),
            text: text.into(),
        };
        let (sender, inbox) = channel();
        let mut run = Run::start(
            source("gain"),
            Settings::default(),
            Arc::new(move |news| _ = sender.send(news)),
        );
        run.hear(inbox.recv().unwrap());
        run.set_source(source("gain +"));
        run.hear(inbox.recv().unwrap());
        assert_eq!(run.apply(ParamAction::TurnNamed("gain", 2)), None);
        run.hear(inbox.recv().unwrap());
        assert!(run.error().is_some());
        assert_eq!(
            run.scene().unwrap().params[0].value,
            ParamValue::Number(0.6)
        );
        assert!(run.apply(ParamAction::TurnNamed("octaves", 1)).is_some());
    }
}
