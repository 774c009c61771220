//! Runs each open file for its errors and warnings. Each run has a thread, so none holds anything up.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread;

use super::workspace::Workspace;
use crate::document::{Imports, Watcher, identity};
use crate::field::RollingForSize;
use crate::scene::Diagnostic;
use crate::system::{Cancel, thread_refused};

pub enum CheckEvent {
    /// The file with this identity has been run.
    Finished(PathBuf, Vec<Diagnostic>, Imports),
    ChangedOnDisk(PathBuf),
}

#[derive(Default)]
pub struct Check {
    pub diagnostics: Vec<Diagnostic>,
    imports: Imports,
    /// These are the identities of the `imports`.
    imported: BTreeSet<PathBuf>,
    /// A run is cancelled once it is out of date. The next starts only when it has ended, so fast
    /// typing cannot pile up threads.
    running: Option<Cancel>,
}

impl Check {
    pub fn imports(&self, id: &Path) -> bool {
        self.imported.contains(id)
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }
}

pub struct Checks {
    /// These are by the files' identities.
    all: BTreeMap<PathBuf, Check>,
    watcher: Watcher,
    notify: Arc<dyn Fn(CheckEvent) + Send + Sync>,
}

impl Checks {
    pub fn new(notify: impl Fn(CheckEvent) + Send + Sync + 'static) -> Self {
        let notify = Arc::new(notify);
        let on_change = notify.clone();
        Self {
            all: BTreeMap::new(),
            watcher: Watcher::new(move |path| on_change(CheckEvent::ChangedOnDisk(path))),
            notify,
        }
    }

    pub fn all(&self) -> &BTreeMap<PathBuf, Check> {
        &self.all
    }

    /// Runs a file again that has been opened, changed or closed, and those that may import it.
    pub fn note_change(&mut self, id: &Path, workspace: &Workspace) {
        self.all.entry(id.into()).or_default();
        let may_depend = |(other, check): &(&PathBuf, &Check)| {
            *other == id || check.imports(id) || check.is_running()
        };
        let outdated: Vec<PathBuf> = self
            .all
            .iter()
            .filter(may_depend)
            .map(|it| it.0.clone())
            .collect();
        for id in outdated {
            match &self.all[&id].running {
                Some(run) => run.cancel(),
                None => self.start(id, workspace),
            }
        }
    }

    pub fn handle(&mut self, event: CheckEvent, workspace: &Workspace) {
        let (id, diagnostics, imports) = match event {
            CheckEvent::Finished(id, diagnostics, imports) => (id, diagnostics, imports),
            CheckEvent::ChangedOnDisk(path) => {
                return self.note_change(&identity(&path), workspace);
            }
        };
        let check = self.all.entry(id.clone()).or_default();
        if check.running.take().is_some_and(|run| run.is_cancelled()) {
            return self.start(id, workspace);
        }
        *check = Check {
            imported: imports
                .files()
                .iter()
                .map(|(path, _)| identity(path))
                .collect(),
            running: None,
            diagnostics,
            imports,
        };
        // The editor tells of changes to the files that it has open.
        let imported = self.all.values().flat_map(|check| check.imports.files());
        let closed = imported.filter(|(path, _)| workspace.open_file(&identity(path)).is_none());
        self.watcher.watch(closed.cloned().collect());
    }

    fn start(&mut self, id: PathBuf, workspace: &Workspace) {
        let Some(file) = workspace.open_file(&id).filter(|file| file.can_run()) else {
            self.all.remove(&id);
            return;
        };
        let (source, run, settings) = (file.source(), file.language.run_with, workspace.settings());
        let (check, notify) = (self.all.entry(id.clone()).or_default(), self.notify.clone());
        let (cancel, name, own_id) = (
            check.running.insert(Cancel::default()).clone(),
            source.origin.name(),
            id.clone(),
        );
        let spawned = thread::Builder::new().spawn(move || {
            let outcome = run(&source, &settings, &cancel, RollingForSize::Allowed);
            let diagnostics = outcome
                .scene
                .map_or_else(|error| vec![error], |scene| scene.warnings);
            notify(CheckEvent::Finished(own_id, diagnostics, outcome.imports));
        });
        if let Err(error) = spawned {
            let failure = Diagnostic::about(&name, thread_refused(error).to_string());
            (self.notify)(CheckEvent::Finished(id, vec![failure], Imports::default()));
        }
    }
}
