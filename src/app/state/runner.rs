//! Runs the text on a worker. It keeps the last good scene, the error and the adjusted values.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use super::Notice;
use super::checkpoints::Checkpoints;
use crate::app::renderer::{RenderedFrame, Restore};
use crate::app::worker::{CancelGuard, Notify, Worker};
use crate::document::{Imports, Source, Watcher};
use crate::language;
use crate::scene::{Diagnostic, Outcome, Param, ParamValue, Probe, Scene, Settings};
use crate::system::shell::CommandLine;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ParamAction {
    MoveSelection(i32),
    SelectRow(usize),
    Adjust(i32),
    AdjustNamed(&'static str, i32),
    /// Sets the value to this fraction of its slider.
    SlideTo(f64),
    Reset,
}

/// A text, and what running it gave.
pub struct Run {
    pub source: Source,
    pub outcome: Outcome,
}

pub enum RunEvent {
    /// The current text has been run, for the request with this number.
    Finished(u64, Box<Run>),
    /// The last text that worked has been run again, so that its parameters can still be adjusted.
    LastGoodFinished(Box<Run>),
    ImportChanged,
}

impl RunEvent {
    pub fn has_scene(&self) -> bool {
        match self {
            Self::Finished(_, run) | Self::LastGoodFinished(run) => run.outcome.scene.is_ok(),
            Self::ImportChanged => false,
        }
    }
}

pub struct Runner {
    source: Source,
    settings: Settings,
    /// The last text that worked, and its scene.
    last_good: Option<(Source, Arc<Scene>)>,
    error: Option<Diagnostic>,
    printed: Vec<String>,
    selected: usize,
    has_adjusted: bool,
    checkpoints: Checkpoints,
    imports: Imports,
    /// The first import starts this.
    watcher: Option<Watcher>,
    /// Requests are numbered. These are the latest to be made and the latest to be answered.
    requested: u64,
    answered: u64,
    worker: Worker,
    cancel: CancelGuard,
    notify: Notify<RunEvent>,
}

impl Runner {
    pub fn start(source: Source, settings: Settings, notify: Notify<RunEvent>) -> Self {
        let mut runner = Self {
            source,
            settings,
            notify,
            last_good: None,
            error: None,
            printed: Vec::new(),
            selected: 0,
            has_adjusted: false,
            checkpoints: Checkpoints::default(),
            imports: Imports::default(),
            watcher: None,
            requested: 0,
            answered: 0,
            worker: Worker::start(()),
            cancel: CancelGuard::default(),
        };
        runner.request_run(None);
        runner
    }

    /// Runs the text as an edit has left it.
    pub fn edit(&mut self, source: Source, is_undo: bool, now: Instant) {
        if self.error.is_some() {
            self.checkpoints.note_error(now);
        }
        self.checkpoints
            .note_edit([&self.source.text, &source.text], is_undo, now);
        if self.scene_text() == Some(&source.text) {
            self.checkpoints.cancel_undo();
        }
        self.set_source(source);
    }

    /// Runs a new text, and cancels any run of the old one.
    fn set_source(&mut self, source: Source) {
        self.source = source;
        self.cancel = CancelGuard::default();
        self.request_run(None);
    }

    /// Switches to another file, and forgets the last one's scene and settings.
    pub fn start_over(&mut self, source: Source) {
        (self.last_good, self.error, self.selected) = Default::default();
        self.settings.reset_values();
        *self.settings.probe_mut() = None;
        self.checkpoints = Checkpoints::default();
        self.set_source(source);
    }

    /// Keeps the buffers as the last edit has left them, however soon the next one comes.
    pub fn accept_edits(&mut self) {
        self.checkpoints.end_burst(&self.source.text);
    }

    pub fn restore(&self) -> Restore {
        self.checkpoints.restore()
    }

    pub fn reset_all(&mut self) {
        self.accept_edits();
        self.settings.reset_values();
        self.run_with_new_settings();
    }

    /// Has the scene show a variable instead of its picture, or the picture again.
    pub fn set_probe(&mut self, probe: Option<Probe>) {
        if probe.is_some() || self.settings.probe().is_some() {
            *self.settings.probe_mut() = probe;
            self.run_with_new_settings();
        }
    }

    pub fn apply(&mut self, action: ParamAction) -> Option<Notice> {
        let params = self.params();
        match action {
            ParamAction::MoveSelection(steps) => {
                let count = params.len().max(1) as i32;
                self.selected = (self.selected as i32 + steps).rem_euclid(count) as usize;
            }
            ParamAction::SelectRow(row) => self.selected = row,
            ParamAction::Adjust(steps) => self.change(|param| param.adjusted(steps)),
            ParamAction::AdjustNamed(name, steps) => {
                let Some(row) = params.iter().position(|param| param.name == name) else {
                    return Some(Notice::info(format!("This scene does not use `{name}`")));
                };
                self.selected = row;
                self.change(|param| param.adjusted(steps));
            }
            ParamAction::SlideTo(fraction) => self.change(|param| param.at_bar_fraction(fraction)),
            ParamAction::Reset => self.change(|param| param.start.clone()),
        }
        None
    }

    /// Sets parameters by their names, and leaves the selection where it is.
    pub fn set_values(&mut self, values: &BTreeMap<String, ParamValue>) {
        let mut has_changed = false;
        for param in self.params() {
            if let Some(value) = values.get(&param.name).filter(|&it| *it != param.value) {
                self.settings.set(&param, value);
                has_changed = true;
            }
        }
        if has_changed {
            self.has_adjusted = true;
            self.run_with_new_settings();
        }
    }

    /// Notes the buffers of a frame, unless it is of an earlier scene or of the browser's preview.
    pub fn note_frame(&mut self, frame: &RenderedFrame) {
        if let (Some(simulation), Some(scene)) = (&frame.simulation, self.scene())
            && Arc::ptr_eq(&simulation.scene, scene)
        {
            self.checkpoints.note_buffers(simulation.snapshot.clone());
        }
    }

    pub fn handle(&mut self, event: RunEvent, now: Instant) -> Option<Notice> {
        let notice = self.take_run(event, now);
        self.check_probe().or(notice)
    }

    /// Gives the probe up if the scene has found no value for it.
    fn check_probe(&mut self) -> Option<Notice> {
        let (source, scene) = self.last_good.as_ref().filter(|_| !self.is_running())?;
        let probe = self.settings.probe_mut();
        probe.as_mut()?.move_to(&source.text);
        let lost = probe.take_if(|_| scene.probed.is_none())?;
        Some(Notice::info(format!(
            "Cannot show `{}`: it must be a number or a vector, in code that runs",
            lost.name()
        )))
    }

    fn take_run(&mut self, event: RunEvent, now: Instant) -> Option<Notice> {
        let (Run { source, outcome }, is_current) = match event {
            RunEvent::Finished(number, run) => {
                self.answered = number;
                (*run, true)
            }
            RunEvent::LastGoodFinished(run) => (*run, false),
            RunEvent::ImportChanged => {
                self.edit(self.source.clone(), false, now);
                return None;
            }
        };
        if source.origin != self.source.origin {
            return None;
        }
        let has_new_imports = is_current && outcome.imports != self.imports;
        if is_current {
            self.printed = outcome.log;
            self.error = outcome.scene.as_ref().err().cloned();
            self.watch(outcome.imports);
        }
        let scene = outcome.scene.ok()?;
        // If the script was broken at the start, `--set` could not be checked until now.
        let failure = match self.last_good {
            None => self.settings.check(&scene.params).err(),
            Some(_) => None,
        };
        self.settings.reconcile(&scene.params);
        // The selection stays on its parameter when the rows change.
        if let Some(selected) = self.params().get(self.selected)
            && let Some(row) = scene.params.iter().position(|it| it.name == selected.name)
        {
            self.selected = row;
        }
        self.selected = self.selected.min(scene.params.len().saturating_sub(1));
        let notice = self.last_good.as_ref().and_then(|(old_source, old)| {
            let changes_buffers = old.buffers != scene.buffers;
            if old_source.text != source.text || has_new_imports {
                let texts = [&old_source.text[..], &source.text];
                self.checkpoints.note_new_scene(texts, changes_buffers, now)
            } else if changes_buffers {
                self.checkpoints.note_adjustment(&scene.buffers, now)
            } else {
                None
            }
        });
        self.last_good = Some((source, Arc::new(scene)));
        failure.map(Notice::error).or(notice)
    }

    /// Returns the text that runs, which may have an error.
    pub fn source(&self) -> &Source {
        &self.source
    }

    pub fn is_running(&self) -> bool {
        self.answered < self.requested
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn scene(&self) -> Option<&Arc<Scene>> {
        self.last_good.as_ref().map(|(_, scene)| scene)
    }

    /// Returns the text that made the scene.
    pub fn scene_text(&self) -> Option<&str> {
        self.last_good.as_ref().map(|(source, _)| &*source.text)
    }

    pub fn error(&self) -> Option<&Diagnostic> {
        self.error.as_ref()
    }

    pub fn printed(&self) -> &[String] {
        &self.printed
    }

    /// Returns the row of the parameter that the arrow keys adjust.
    pub fn selected(&self) -> usize {
        self.selected
    }

    /// Returns the parameters with their latest values, which the scene may not have yet.
    pub fn params(&self) -> Vec<Param> {
        let params = self.scene().map_or(&[][..], |scene| &scene.params);
        self.settings.applied_to(params)
    }

    /// Names the command that brings back the adjusted values, if any would be lost.
    pub fn restore_hint(&self) -> Option<String> {
        let settings: Vec<String> = self.params().iter().filter_map(Param::as_setting).collect();
        if settings.is_empty() || !self.has_adjusted {
            return None;
        }
        let mut command = CommandLine::new("fbmtui");
        command.path(self.source.origin.name().as_ref());
        self.settings.shader_options().add_to(&mut command);
        for setting in &settings {
            command.flag("--set", setting);
        }
        Some(format!("To get the adjusted values back: {command}"))
    }

    fn change(&mut self, new: impl FnOnce(&Param) -> ParamValue) {
        if let Some(param) = self.params().get(self.selected) {
            self.set_values(&[(param.name.clone(), new(param))].into());
        }
    }

    fn run_with_new_settings(&mut self) {
        // A run that will probably work is left to finish, or a held key would show no picture.
        if self.error.is_none() {
            return self.request_run(None);
        }
        self.cancel = CancelGuard::default();
        let last_good = self.last_good.as_ref().map(|(source, _)| source.clone());
        self.request_run(last_good.filter(|source| source.text != self.source.text));
    }

    /// Runs the current text, after `last_good` if that is given.
    fn request_run(&mut self, last_good: Option<Source>) {
        self.requested += 1;
        let number = self.requested;
        let (current, settings) = (self.source.clone(), self.settings.clone());
        let (cancel, notify) = (self.cancel.token(), self.notify.clone());
        self.worker.add_latest(move |()| {
            let run = |source: Source| {
                let outcome = language::run(&source, &settings, &cancel);
                let counts = outcome.scene.is_ok() || !cancel.is_cancelled();
                counts.then(|| Box::new(Run { source, outcome }))
            };
            if let Some(run) = last_good.and_then(run) {
                notify(RunEvent::LastGoodFinished(run));
            }
            if let Some(run) = run(current) {
                notify(RunEvent::Finished(number, run));
            }
        });
    }

    fn watch(&mut self, imports: Imports) {
        if imports != self.imports {
            let notify = self.notify.clone();
            let start = || Watcher::new(move |_| notify(RunEvent::ImportChanged));
            let watcher = self.watcher.get_or_insert_with(start);
            watcher.watch(imports.files().into());
            self.imports = imports;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;

    use super::*;
    use crate::document::Origin;

    #[test]
    fn while_the_text_is_broken_the_last_scene_stays_and_can_be_adjusted() {
        let source = |text: &str| Source {
            origin: Origin::Bundled("a"),
            text: text.into(),
        };
        let (sender, inbox) = channel();
        let mut runner = Runner::start(
            source("gain"),
            Settings::default(),
            Arc::new(move |event| _ = sender.send(event)),
        );
        runner.handle(inbox.recv().unwrap(), Instant::now());
        runner.set_source(source("gain +"));
        runner.handle(inbox.recv().unwrap(), Instant::now());
        assert_eq!(runner.apply(ParamAction::AdjustNamed("gain", 2)), None);
        runner.handle(inbox.recv().unwrap(), Instant::now());
        assert!(runner.error().is_some());
        assert_eq!(
            runner.scene().unwrap().params[0].value,
            ParamValue::Number(0.6)
        );
        assert!(
            runner
                .apply(ParamAction::AdjustNamed("octaves", 1))
                .is_some()
        );
    }
}
