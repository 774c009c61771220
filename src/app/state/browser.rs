//! The scene browser. It lists a folder and the bundled scenes, and previews the selected one.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::app::worker::{CancelGuard, Notify, Worker};
use crate::document::{Document, Origin, bundled, is_json, is_script, is_shader, read};
use crate::language;
use crate::scene::{Diagnostic, Scene, Settings};
use crate::system::Cancel;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BrowseAction {
    MoveSelection(isize),
    SelectRow(usize),
    Open,
}

pub enum BrowserEvent {
    Listed(Vec<Origin>),
    Previewed(Box<Preview>),
}

pub struct Preview {
    origin: Origin,
    summary: String,
    scene: Result<Scene, Diagnostic>,
}

pub struct Browser {
    /// This list is never empty.
    entries: Vec<Origin>,
    selected: usize,
    /// Actions wait here until the folder has been read. After that, this is `None`.
    queued: Option<Vec<BrowseAction>>,
    /// Each preview runs with these.
    settings: Settings,
    summary: String,
    scene: Option<Arc<Scene>>,
    error: Option<Diagnostic>,
    worker: Worker,
    cancel: CancelGuard,
    notify: Notify<BrowserEvent>,
}

impl Browser {
    /// Lists the folder of the current scene, or the working folder if that scene is bundled.
    pub fn open(current: &Origin, settings: Settings, notify: Notify<BrowserEvent>) -> Self {
        let folder = current.folder().to_owned();
        let (worker, on_listed) = (Worker::start(()), notify.clone());
        worker.add(move |()| on_listed(BrowserEvent::Listed(scenes_in(&folder))));
        Self {
            entries: vec![current.clone()],
            selected: 0,
            settings,
            queued: Some(Vec::new()),
            summary: "Reading the folder…".into(),
            scene: None,
            error: None,
            worker,
            cancel: CancelGuard::default(),
            notify,
        }
    }

    /// Returns the scene to open, if that was asked for.
    pub fn apply(&mut self, action: BrowseAction) -> Option<Origin> {
        if let Some(queued) = &mut self.queued {
            queued.push(action);
            return None;
        }
        match action {
            BrowseAction::MoveSelection(steps) => {
                self.select(self.selected.saturating_add_signed(steps))
            }
            BrowseAction::SelectRow(row) => self.select(row),
            BrowseAction::Open => return Some(self.selected().clone()),
        }
        None
    }

    /// Returns the scene to open, if a queued action asked for that.
    pub fn handle(&mut self, event: BrowserEvent) -> Option<Origin> {
        match event {
            BrowserEvent::Listed(entries) => {
                let queued = self.queued.take()?;
                let row = entries.iter().position(|entry| entry == self.selected());
                self.entries = entries;
                self.select(row.unwrap_or(0));
                return queued.into_iter().find_map(|action| self.apply(action));
            }
            BrowserEvent::Previewed(preview) if preview.origin == *self.selected() => {
                self.summary = preview.summary;
                match preview.scene {
                    Ok(scene) => (self.scene, self.error) = (Some(Arc::new(scene)), None),
                    Err(error) => self.error = Some(error),
                }
            }
            BrowserEvent::Previewed(_) => {}
        }
        None
    }

    pub fn entries(&self) -> &[Origin] {
        &self.entries
    }

    pub fn row(&self) -> usize {
        self.selected
    }

    pub fn selected(&self) -> &Origin {
        &self.entries[self.selected]
    }

    pub fn summary(&self) -> &str {
        &self.summary
    }

    pub fn scene(&self) -> Option<&Arc<Scene>> {
        self.scene.as_ref()
    }

    pub fn error(&self) -> Option<&Diagnostic> {
        self.error.as_ref()
    }

    fn select(&mut self, row: usize) {
        self.selected = row.min(self.entries.len() - 1);
        self.summary.clear();
        self.cancel = CancelGuard::default();
        let (origin, settings) = (self.selected().clone(), self.settings.clone());
        let (cancel, notify) = (self.cancel.token(), self.notify.clone());
        self.worker.add(move |()| {
            if let Some(preview) = preview(origin, &settings, &cancel) {
                notify(BrowserEvent::Previewed(Box::new(preview)));
            }
        });
    }
}

fn scenes_in(folder: &Path) -> Vec<Origin> {
    let listing = std::fs::read_dir(Path::new(".").join(folder));
    let entries = listing.into_iter().flatten().flatten();
    let mut files: Vec<PathBuf> = entries.map(|it| folder.join(it.file_name())).collect();
    files.retain(|path| {
        (is_script(path) || is_shader(path) || is_shadertoy(path)) && path.is_file()
    });
    files.sort();
    let bundled = bundled::ALL.iter().map(|scene| Origin::Bundled(scene.name));
    files.into_iter().map(Origin::File).chain(bundled).collect()
}

/// A folder may hold any other JSON too.
fn is_shadertoy(path: &Path) -> bool {
    is_json(path)
        && read(path)
            .is_ok_and(|bytes| language::looks_like_shadertoy(&String::from_utf8_lossy(&bytes)))
}

/// Returns `None` if it was cancelled.
fn preview(origin: Origin, settings: &Settings, cancel: &Cancel) -> Option<Preview> {
    cancel.check().ok()?;
    let (summary, scene) = match Document::open(origin.clone()) {
        Ok(document) => {
            let outcome = language::run(&document.source(), settings, cancel);
            (bundled::summary(&document.text).into(), outcome.scene)
        }
        Err(error) => (String::new(), Err(error.into())),
    };
    (scene.is_ok() || !cancel.is_cancelled()).then_some(Preview {
        origin,
        summary,
        scene,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_typed_before_the_folder_has_been_read_count_afterwards() {
        let [a, b, c] = ["a", "b", "c"].map(Origin::Bundled);
        let mut browser = Browser::open(&b, Settings::default(), Arc::new(drop));
        assert_eq!(
            [BrowseAction::MoveSelection(1), BrowseAction::Open]
                .map(|action| browser.apply(action)),
            [None, None]
        );
        assert_eq!(
            browser.handle(BrowserEvent::Listed(vec![a, b, c.clone()])),
            Some(c)
        );
    }
}
