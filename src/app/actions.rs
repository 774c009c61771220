//! What the keys do.

use termina::event::{KeyCode, KeyEvent};

use super::browser::Browser;
use super::keys::{self, Action, Chord};
use super::question::Next;
use super::state::{Mode, Page};
use super::{App, Request, Shot, snapshots};
use crate::picture::View;
use crate::picture::file::Depth;
use crate::script::{Param, Settings, Value};
use crate::ui;

const TIME_STEP: f64 = 0.1;
/// In picture heights.
const PAN_STEP: f64 = 0.1;
const SCAN_STEP: f64 = 0.05;

impl App {
    pub fn on_key(&mut self, key: KeyEvent) -> Option<Request> {
        let chord = Chord::from(key);
        if self.question.is_some() {
            return self.answer(chord);
        }
        if let Some((page, scroll)) = self.page.take() {
            match steps_in_list(chord) {
                Some(steps) => self.page = Some((page, scroll.saturating_add_signed(steps))),
                // Other keys close the page, and act too unless closing is all they could mean.
                None if matches!(self.mode, Mode::Picture) => {
                    let action = keys::action(keys::PICTURE, chord);
                    return self
                        .act(action.filter(|action| {
                            !matches!(action, Action::Help | Action::Log | Action::Back)
                        })?);
                }
                None => {}
            }
            return None;
        }
        match self.mode {
            Mode::Picture => self.act(keys::action(keys::PICTURE, chord)?),
            Mode::Browser(_) => self.on_browser_key(chord),
            Mode::Editor => match keys::action(keys::EDITOR, chord).filter(|_| !self.editor.takes_key(chord))
            {
                Some(action) => self.act(action),
                None => {
                    self.edit(|editor| editor.type_key(key));
                    None
                }
            },
        }
    }

    pub fn on_paste(&mut self, text: &str) {
        if matches!(self.mode, Mode::Editor) && self.question.is_none() {
            self.edit(|editor| editor.paste(text));
        } else if self.question.is_none() {
            self.tell(Ok("To paste, open the editor with e".into()));
        }
    }

    pub fn act(&mut self, action: Action) -> Option<Request> {
        let params = self.params();
        match action {
            Action::TurnNamed(name, steps) => match params.iter().position(|param| param.name == name) {
                Some(index) => self.change(index, |param| param.turned(steps)),
                None => self.tell(Ok(format!("This scene does not use `{name}`"))),
            },
            Action::Choose(steps) => self.selected = step_round(self.selected, steps, params.len()),
            Action::Turn(steps) => self.change(self.selected, |param| param.turned(steps)),
            Action::Reset => self.change(self.selected, |param| param.start.clone()),
            Action::ResetAll => {
                self.reset();
                self.run_again();
            }
            Action::Pause => self.clock.paused ^= true,
            Action::StepTime(steps) => {
                self.clock.paused = true;
                self.clock.time =
                    (self.clock.time / TIME_STEP + f64::from(steps)).round() / (1.0 / TIME_STEP) + 0.0;
            }
            Action::Pan(right, up) => self.pan([right, up].map(|steps| PAN_STEP * f64::from(steps))),
            Action::Zoom(steps) => self.zoom(steps),
            Action::Scan(steps) => {
                self.scan = ((self.scan / SCAN_STEP + f64::from(steps)).round() * SCAN_STEP).clamp(0.0, 1.0)
            }
            Action::ShowOctaves => self.shows_octaves ^= true,
            Action::ShowVariable(steps) => self.show_variable(steps),
            Action::Edit => self.open_editor(),
            Action::EditOutside => return self.when_saved(Next::EditOutside),
            Action::SaveTuned => self.save_tuned(),
            Action::SaveText => return self.save(None),
            Action::Browse => {
                self.mode = Mode::Browser(Browser::around(&self.document.origin));
                self.preview();
            }
            Action::Snapshot => self.take_snapshot(),
            Action::HidePanels => self.panels ^= true,
            Action::Log => self.page = Some((Page::Log, 0)),
            Action::Help => self.page = Some((Page::Help, 0)),
            Action::CopyOrQuit if self.editor.copy() => {}
            Action::Quit | Action::CopyOrQuit => return self.when_saved(Next::Quit),
            Action::Suspend => return Some(Request::Suspend),
            Action::Repaint => return Some(Request::Repaint),
            Action::Back if matches!(self.mode, Mode::Picture) => (self.variable, self.notice) = (None, None),
            Action::Back => self.mode = Mode::Picture,
            Action::Complete => self.edit(|editor| editor.complete()),
            Action::Outdent => self.edit(|editor| editor.indent(-1)),
            Action::TurnNumber(steps) => self.edit(|editor| editor.turn_number(steps)),
            Action::Find => self.editor.start_search(),
            Action::Undo => self.edit(|editor| editor.undo()),
            Action::Redo => self.edit(|editor| editor.redo()),
            Action::SelectAll => self.editor.select_all(),
            Action::Cut => self.edit(|editor| editor.cut()),
            Action::Paste => self.edit(|editor| editor.paste_copied()),
        }
        None
    }

    /// Selects a parameter and gives it a new value.
    pub fn change(&mut self, index: usize, new: impl FnOnce(&Param) -> Value) {
        let Some(param) = self.params().into_iter().nth(index) else { return };
        self.selected = index;
        let value = new(&param);
        if value != param.value {
            self.settings.set(&param, &value);
            self.run_again();
        }
    }

    pub fn reset(&mut self) {
        (self.settings, self.view, self.clock.time) = (Settings::default(), View::default(), 0.0);
        (self.scan, self.pointer) = (0.5, None);
    }

    /// `by` is in picture heights.
    pub fn pan(&mut self, by: [f64; 2]) {
        self.view.pan = [0, 1].map(|axis| self.view.pan[axis] + by[axis] / self.view.zoom);
    }

    /// Four steps double the size.
    pub fn zoom(&mut self, steps: i32) {
        let quarters = (4.0 * self.view.zoom.log2()).round() + f64::from(steps);
        self.view.zoom = (quarters / 4.0).exp2().clamp(View::ZOOMS.0, View::ZOOMS.1);
    }

    fn show_variable(&mut self, steps: i32) {
        let Some(good) = &self.good else { return };
        let names: Vec<Option<&String>> = [None]
            .into_iter()
            .chain(good.scene.variables.iter().map(|variable| Some(&variable.name)))
            .collect();
        let current = names.iter().position(|name| *name == self.variable.as_ref()).unwrap_or(0);
        self.variable = names[step_round(current, steps, names.len())].cloned();
        if names.len() == 1 {
            self.tell(Ok("No top-level `let` in this scene holds a field".into()));
        }
    }

    fn open_editor(&mut self) {
        self.mode = Mode::Editor;
        if let Some(place) = self.error_place() {
            self.editor.move_to(place, false);
        }
    }

    /// The error's line and character from zero, if it is in the text being edited.
    pub fn error_place(&self) -> Option<(usize, usize)> {
        let place =
            self.error.as_ref().filter(|error| error.file == self.document.origin.name())?.place.as_ref()?;
        Some((place.line - 1, place.column - 1))
    }

    fn take_snapshot(&mut self) {
        let size = snapshots::enlarged(ui::picture::pixels_in(self.layout().stage()));
        let Some(good) = self.good.as_ref().filter(|_| size.area() > 0) else {
            return self.tell(Err("There is no picture to save".into()));
        };
        let show = self.shown_variable().map(|variable| variable.name.clone());
        let shot = Shot {
            origin: self.document.origin.clone(),
            scene: good.scene.clone(),
            normalize: show.is_some(),
            show,
            size,
            time: self.clock.time,
            view: self.view,
            mouse: self.pointer.filter(|_| self.varies().mouse),
            samples: 1,
            depth: Depth::Eight,
        };
        let unsaved = (good.script.text != self.document.text).then(|| good.script.text.clone());
        self.snapshots.take(shot, unsaved, self.events.clone());
        self.tell(Ok(format!("Saving a {size} picture…")));
    }
}

fn step_round(index: usize, steps: i32, count: usize) -> usize {
    (index as i64 + i64::from(steps)).rem_euclid(count.max(1) as i64) as usize
}

/// How far a key moves through a list or a page.
pub fn steps_in_list(chord: Chord) -> Option<isize> {
    Some(match chord {
        Chord::Plain(KeyCode::Up) | Chord::Char('k') => -1,
        Chord::Plain(KeyCode::Down) | Chord::Char('j') => 1,
        Chord::Plain(KeyCode::PageUp) => -10,
        Chord::Plain(KeyCode::PageDown) => 10,
        Chord::Plain(KeyCode::Home) => -10_000,
        Chord::Plain(KeyCode::End) => 10_000,
        _ => return None,
    })
}
