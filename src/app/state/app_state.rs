//! The whole state, and what follows from it: which scene is shown, where, and at what time.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Browser, HeldEdits, Messages, OpenFile, Question, Runner, Viewport};
use crate::app::renderer::{RenderedFrame, SimulationProgress};
use crate::field::{Dependencies, Pointer};
use crate::picture::Size;
use crate::scene::plots::PlotKind;
use crate::scene::{Diagnostic, NamedField, Scene};
use crate::term::Resolution;
use crate::text::offset_of;
use crate::ui::params::ParamsPanel;
use crate::ui::{Layout, LayoutOptions, Rect, SidePanel};

/// A question that has waited for the editor takes no answer for this much longer, because whoever
/// opens the editor is about to type.
const SURPRISE_TIME: Duration = Duration::from_secs(2);

/// The mode decides what the side panel shows and what the keys do.
pub enum Mode {
    Picture,
    Editor,
    Browser(Box<Browser>),
}

/// A dialog that scrolls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Page {
    Help,
    Log,
}

pub struct AppState {
    pub file: OpenFile,
    pub runner: Runner,
    pub held: HeldEdits,
    /// Whether edits are held back until they are asked for.
    pub is_manual: bool,
    /// Whether others watch the screen, so that messages may be shown only in the editor.
    pub is_performing: bool,
    pub viewport: Viewport,
    pub messages: Messages,
    /// The renderer's latest frame, which may lag behind the rest of the state.
    pub rendered: Option<Box<RenderedFrame>>,
    pub area: Rect,
    pub resolution: Resolution,
    pub has_panels: bool,
    pub mode: Mode,
    /// The open page, and the number of rows that it is scrolled by.
    pub page: Option<(Page, usize)>,
}

impl AppState {
    pub fn is_editing(&self) -> bool {
        matches!(self.mode, Mode::Editor)
    }

    pub fn browser(&self) -> Option<&Browser> {
        match &self.mode {
            Mode::Browser(browser) => Some(browser),
            _ => None,
        }
    }

    /// Returns the scene that is shown: the browser's preview, or else the open file's.
    pub fn scene(&self) -> Option<&Arc<Scene>> {
        let preview = self.browser().and_then(Browser::scene);
        preview.or(self.runner.scene())
    }

    /// Returns the variable that is shown instead of the scene's picture.
    pub fn variable(&self) -> Option<&NamedField> {
        let scene = self.scene()?;
        let chosen = || scene.variable(self.viewport.variable()?);
        let variable = scene.probed.as_ref().or_else(chosen);
        variable.filter(|_| self.browser().is_none())
    }

    pub fn error(&self) -> Option<&Diagnostic> {
        match self.browser() {
            Some(browser) => browser.error(),
            None => self.error_in_text().or(self.file.read_error()),
        }
    }

    /// Returns the error in the editor's text, whether that runs or is held back.
    fn error_in_text(&self) -> Option<&Diagnostic> {
        match self.held.result() {
            Some(result) => result.as_ref().err(),
            None => self.runner.error(),
        }
    }

    pub fn shows_messages(&self) -> bool {
        !self.is_performing || self.is_editing()
    }

    /// Returns the question that is shown. In a performance, one waits for the editor to open.
    pub fn question(&self) -> Option<&Question> {
        self.file.question().filter(|_| self.shows_messages())
    }

    /// Notes that a frame is being sent. A key in reply to it cannot arrive before `moment`.
    pub fn mark_shown(&mut self, moment: Instant) {
        match self.question() {
            Some(it) if self.is_performing && !it.follows_a_key() => {
                self.file.mark_shown(moment + SURPRISE_TIME)
            }
            Some(_) => self.file.mark_shown(moment),
            None => {}
        }
    }

    /// In a performance, a new question opens the editor if a key has raised it, and else is logged.
    pub fn keep_question_off_picture(&mut self) {
        match self.file.question().filter(|_| !self.shows_messages()) {
            Some(question) if question.follows_a_key() => self.mode = Mode::Editor,
            Some(question) => {
                let (_, text) = question.wording(&self.file.origin().short_name());
                self.messages
                    .add_to_log(text + " Open the editor to answer.");
            }
            None => {}
        }
    }

    /// An error hides the warnings, because they are about an older text.
    pub fn warnings(&self) -> Vec<&Diagnostic> {
        let held = self.held.good().filter(|_| self.browser().is_none());
        let scene = held
            .map(|(_, scene)| scene)
            .or(self.scene().map(Arc::as_ref));
        let of_script = scene.into_iter().flat_map(|scene| &scene.warnings);
        let all = of_script.chain(self.rendered.iter().flat_map(|frame| &frame.warnings));
        let applies = |warning: &&Diagnostic| self.variable().is_none() || !warning.is_about_colors;
        all.filter(applies)
            .filter(|_| self.error().is_none())
            .collect()
    }

    /// Returns the byte offset of the error, if it is in the open file and not in an import.
    pub fn error_offset(&self) -> Option<usize> {
        self.offset_of(self.error_in_text()?)
    }

    /// The same for the error, or else for the first warning that is in the open file.
    pub fn problem_offset(&self) -> Option<usize> {
        let of_warning = || {
            self.warnings()
                .into_iter()
                .find_map(|it| self.offset_of(it))
        };
        self.error_offset().or_else(of_warning)
    }

    fn offset_of(&self, diagnostic: &Diagnostic) -> Option<usize> {
        let (start, text) = (diagnostic.start()?, self.file.editor().text());
        (diagnostic.file == self.file.origin().name())
            .then(|| offset_of(text, (start.line - 1, start.column - 1)))
    }

    pub fn layout(&self) -> Layout {
        let is_plot_only = self.scene().is_some_and(|scene| scene.picture.is_none());
        let options = LayoutOptions {
            has_panels: self.has_panels,
            side: match self.mode {
                Mode::Picture => SidePanel::Params,
                Mode::Editor => SidePanel::Editor,
                Mode::Browser(_) => SidePanel::Browser,
            },
            has_picture: !is_plot_only || self.variable().is_some(),
            has_error: self.error().is_some(),
            has_tall_plot: self.viewport.plot().kind != PlotKind::Curves,
            param_count: self.param_count(),
        };
        Layout::new(self.area, options)
    }

    pub fn param_count(&self) -> usize {
        self.runner.scene().map_or(0, |scene| scene.params.len())
    }

    pub fn params_panel(&self) -> ParamsPanel {
        ParamsPanel::new(
            self.runner.params(),
            self.runner.selected(),
            self.scene().is_some(),
        )
    }

    /// Returns the size in pixels of some cells. Without real pixels, a cell has two half blocks.
    pub fn pixels_in(&self, area: Rect) -> Size {
        let cell = self.resolution.cell;
        Size {
            width: usize::from(area.width) * cell.map_or(1, |cell| cell.width),
            height: usize::from(area.height) * cell.map_or(2, |cell| cell.height),
        }
    }

    pub fn aspect(&self) -> f64 {
        self.picture_size().aspect().max(1e-3)
    }

    /// Returns the picture's height in pixels.
    pub fn height(&self) -> usize {
        self.picture_size().height.max(1)
    }

    fn picture_size(&self) -> Size {
        // When the side panel takes the whole width, the scene still needs an aspect.
        let main = Some(self.layout().main()).filter(|main| !main.is_empty());
        self.pixels_in(main.unwrap_or(self.area))
    }

    /// Returns the inputs that the picture and the plot depend on.
    pub fn dependencies(&self) -> Dependencies {
        let of_scene = |scene: &Arc<Scene>| scene.dependencies(self.variable());
        self.scene().map(of_scene).unwrap_or_default()
    }

    /// Leaves out what the scene ignores, so that moving the mouse causes no needless frame.
    pub fn pointer(&self) -> Pointer {
        let (pointer, reads) = (self.viewport.pointer(), self.dependencies());
        Pointer {
            position: pointer.position.filter(|_| reads.mouse),
            drag: if reads.drag { pointer.drag } else { [0.0; 4] },
        }
    }

    pub fn is_moving(&self) -> bool {
        !self.viewport.is_paused() && self.dependencies().time
    }

    pub fn simulation(&self) -> Option<&SimulationProgress> {
        self.rendered.as_ref()?.simulation.as_ref()
    }

    /// While the buffers are catching up, returns the time that they have reached and their target.
    pub fn catch_up(&self) -> Option<(f64, f64)> {
        let simulation = self.simulation()?;
        Some((simulation.time, simulation.target?))
    }

    pub fn shown_time(&self) -> f64 {
        let reached = self.catch_up().map(|(reached, _)| reached);
        reached.unwrap_or(self.viewport.time())
    }

    /// The clock stands still while the buffers are catching up.
    pub fn advance_time(&mut self, now: Instant) {
        match self.catch_up() {
            Some(_) => self.viewport.stop_clock(),
            None => self.viewport.advance(now),
        }
    }
}
