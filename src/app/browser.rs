//! `b`: the bundled scenes and the scene's own folder, each shown running before it is opened.

use std::path::Path;
use std::sync::Arc;

use termina::event::KeyCode;

use super::actions::steps_in_list;
use super::keys::{self, Action, Chord};
use super::question::Next;
use super::runner::Purpose;
use super::state::Mode;
use super::{App, Request};
use crate::document::{Document, Origin, Source, bundled, is_script};
use crate::script::{Diagnostic, Scene, Settings};

pub struct Browser {
    pub entries: Vec<Origin>,
    pub selected: usize,
    pub summary: String,
    pub scene: Option<Arc<Scene>>,
    pub error: Option<Diagnostic>,
}

impl Browser {
    /// Starts on the current scene. A bundled scene's folder is the working one.
    pub fn around(current: &Origin) -> Self {
        let folder = current.path().and_then(Path::parent).unwrap_or(Path::new(""));
        let listed = std::fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
        let mut files: Vec<_> = listed
            .map(|entry| folder.join(entry.file_name()))
            .filter(|path| is_script(path) && path.is_file())
            .collect();
        files.sort();
        let bundled = bundled::ALL.iter().map(|scene| Origin::Bundled(scene.name));
        let entries: Vec<Origin> = files.into_iter().map(Origin::File).chain(bundled).collect();
        let selected = entries.iter().position(|entry| entry == current).unwrap_or(0);
        Self { entries, selected, summary: String::new(), scene: None, error: None }
    }

    pub fn chosen(&self) -> &Origin {
        &self.entries[self.selected]
    }

    pub fn show(&mut self, script: &Source, scene: Result<Scene, Diagnostic>) {
        if script.origin == *self.chosen() {
            match scene {
                Ok(scene) => (self.scene, self.error) = (Some(Arc::new(scene)), None),
                Err(error) => self.error = Some(error),
            }
        }
    }
}

impl App {
    pub fn on_browser_key(&mut self, chord: Chord) -> Option<Request> {
        let Mode::Browser(browser) = &mut self.mode else { return None };
        if let Some(steps) = steps_in_list(chord) {
            browser.selected = browser.selected.saturating_add_signed(steps).min(browser.entries.len() - 1);
            self.preview();
            return None;
        }
        let chosen = browser.chosen().clone();
        match keys::action(keys::PICTURE, chord) {
            None if chord == Chord::Plain(KeyCode::Enter) => {
                self.close_browser();
                (chosen != self.document.origin).then(|| self.when_saved(Next::Open(chosen)))?
            }
            Some(Action::Back | Action::Browse) => {
                self.close_browser();
                None
            }
            Some(
                action @ (Action::Quit | Action::Pause | Action::Help | Action::Suspend | Action::Repaint),
            ) => self.act(action),
            _ => None,
        }
    }

    fn close_browser(&mut self) {
        self.mode = Mode::Picture;
        // A preview may have displaced a run of the scene itself.
        self.run_text();
    }

    pub fn preview(&mut self) {
        let Mode::Browser(browser) = &mut self.mode else { return };
        browser.summary.clear();
        match Document::open(browser.chosen().clone()) {
            Ok(document) => {
                browser.summary = bundled::summary(&document.text).into();
                self.runner.interrupt();
                self.runner.run(vec![(Purpose::Preview, document.source())], &Settings::default());
            }
            Err(error) => browser.error = Some(error.into()),
        }
    }
}
