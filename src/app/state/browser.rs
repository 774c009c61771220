//! `b`: the bundled scenes and the scene's own folder, each shown running before it is opened.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::app::worker::{Notify, Worker};
use crate::document::{Document, Origin, bundled, is_script};
use crate::scene::{Diagnostic, Scene, Settings};
use crate::script;
use crate::system::Cancel;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BrowseAction {
    Step(isize),
    ChooseRow(usize),
    Open,
}

pub enum BrowserNews {
    Listed(Vec<Origin>),
    Previewed(Box<Preview>),
}

pub struct Preview {
    origin: Origin,
    summary: String,
    scene: Result<Scene, Diagnostic>,
}

pub struct Browser {
    /// Never empty.
    entries: Vec<Origin>,
    chosen: usize,
    /// Until the folder has been read: what was asked for meanwhile.
    waiting: Option<Vec<BrowseAction>>,
    summary: String,
    scene: Option<Arc<Scene>>,
    error: Option<Diagnostic>,
    worker: Worker,
    cancel: Cancel,
    notify: Notify<BrowserNews>,
}

impl Browser {
    /// Starts on the current scene. A bundled scene's folder is the working one.
    pub fn around(current: &Origin, notify: Notify<BrowserNews>) -> Self {
        let folder = current
            .path()
            .and_then(Path::parent)
            .unwrap_or(Path::new(""))
            .to_owned();
        let (worker, tell) = (Worker::start(()), notify.clone());
        worker.add(move |()| tell(BrowserNews::Listed(scenes_in(&folder))));
        Self {
            entries: vec![current.clone()],
            chosen: 0,
            waiting: Some(Vec::new()),
            summary: "Reading the folder…".into(),
            scene: None,
            error: None,
            worker,
            cancel: Cancel::default(),
            notify,
        }
    }

    /// Returns the scene to open, if that was asked for.
    pub fn apply(&mut self, action: BrowseAction) -> Option<Origin> {
        if let Some(waiting) = &mut self.waiting {
            waiting.push(action);
            return None;
        }
        match action {
            BrowseAction::Step(steps) => self.choose(self.chosen.saturating_add_signed(steps)),
            BrowseAction::ChooseRow(row) => self.choose(row),
            BrowseAction::Open => return Some(self.chosen().clone()),
        }
        None
    }

    /// Like [`Self::apply`], since actions may have been waiting for this.
    pub fn hear(&mut self, news: BrowserNews) -> Option<Origin> {
        match news {
            BrowserNews::Listed(entries) => {
                let waiting = self.waiting.take()?;
                let row = entries
                    .iter()
                    .position(|entry| entry == self.chosen())
                    .unwrap_or(0);
                self.entries = entries;
                self.choose(row);
                return waiting.into_iter().find_map(|action| self.apply(action));
            }
            BrowserNews::Previewed(preview) if preview.origin == *self.chosen() => {
                self.summary = preview.summary;
                match preview.scene {
                    Ok(scene) => (self.scene, self.error) = (Some(Arc::new(scene)), None),
                    Err(error) => self.error = Some(error),
                }
            }
            BrowserNews::Previewed(_) => {}
        }
        None
    }

    pub fn entries(&self) -> &[Origin] {
        &self.entries
    }

    pub fn row(&self) -> usize {
        self.chosen
    }

    pub fn chosen(&self) -> &Origin {
        &self.entries[self.chosen]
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

    fn choose(&mut self, row: usize) {
        self.chosen = row.min(self.entries.len() - 1);
        self.summary.clear();
        std::mem::take(&mut self.cancel).cancel();
        let (origin, cancel, notify) = (
            self.chosen().clone(),
            self.cancel.clone(),
            self.notify.clone(),
        );
        self.worker.add(move |()| {
            if let Some(preview) = preview(origin, &cancel) {
                notify(BrowserNews::Previewed(Box::new(preview)));
            }
        });
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}

fn scenes_in(folder: &Path) -> Vec<Origin> {
    let listed = std::fs::read_dir(Path::new(".").join(folder))
        .into_iter()
        .flatten()
        .flatten();
    let mut files: Vec<PathBuf> = listed.map(|entry| folder.join(entry.file_name())).collect();
    files.retain(|path| is_script(path) && path.is_file());
    files.sort();
    let bundled = bundled::ALL.iter().map(|scene| Origin::Bundled(scene.name));
    files.into_iter().map(Origin::File).chain(bundled).collect()
}

fn preview(origin: Origin, cancel: &Cancel) -> Option<Preview> {
    cancel.check().ok()?;
    let (summary, scene) = match Document::open(origin.clone()) {
        Ok(document) => {
            let outcome = script::run(&document.source(), &Settings::default(), cancel);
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
        let mut browser = Browser::around(&b, Arc::new(drop));
        assert_eq!(
            [BrowseAction::Step(1), BrowseAction::Open].map(|action| browser.apply(action)),
            [None, None]
        );
        assert_eq!(
            browser.hear(BrowserNews::Listed(vec![a, b, c.clone()])),
            Some(c)
        );
    }
}
