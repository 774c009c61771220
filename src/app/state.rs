//! The app's state, and how the workers' news changes it.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use ratatui::layout::Rect;

use super::browser::Browser;
use super::clock::Clock;
use super::editor::Editor;
use super::files::DraftKeeper;
use super::mouse::Drag;
use super::quality::Quality;
use super::question::Question;
use super::renderer::{Focus, Frame, Order, Renderer};
use super::runner::{Finished, Purpose, Runner};
use super::snapshots::Snapshots;
use super::{Event, Options};
use crate::document::{Contents, Document, Source, Watcher};
use crate::field::{Inputs, Varies};
use crate::picture::View;
use crate::script::{Diagnostic, Named, Param, Scene, Settings};
use crate::ui::{self, Layout, Plan, Side};

const MAX_LOG_LINES: usize = 200;

pub enum Mode {
    Picture,
    Editor,
    Browser(Browser),
}

/// A box over the screen that scrolls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Page {
    Help,
    Log,
}

pub struct Notice {
    pub text: String,
    pub is_bad: bool,
    pub until: Instant,
}

/// The last run that worked.
pub struct Good {
    pub script: Source,
    pub scene: Arc<Scene>,
}

pub struct App {
    /// The file as last read or saved. The editor holds the text that runs.
    pub document: Document,
    pub editor: Editor,
    pub settings: Settings,
    pub good: Option<Good>,
    pub error: Option<Diagnostic>,
    /// Why the file cannot be read just now.
    pub file_error: Option<Diagnostic>,
    pub imports: Vec<(PathBuf, Contents)>,
    pub printed: Vec<String>,
    pub log: VecDeque<String>,

    pub mode: Mode,
    pub page: Option<(Page, usize)>,
    pub question: Option<Question>,
    /// When typing will have paused, and whether a conflict is waiting for that.
    pub typing_ends: Instant,
    pub conflict_waits: bool,
    pub notice: Option<Notice>,
    pub area: Rect,
    pub panels: bool,
    pub selected: usize,
    pub drag: Option<Drag>,

    pub clock: Clock,
    pub view: View,
    pub pointer: Option<[f64; 2]>,
    /// The scan line's height, from 0 to 1.
    pub scan: f64,
    pub variable: Option<String>,
    pub shows_octaves: bool,
    pub samples: usize,
    pub frame: Option<Frame>,
    ordered: Option<(Order, u64)>,

    pub events: Sender<Event>,
    pub runner: Runner,
    renderer: Renderer,
    watcher: Watcher,
    pub drafts: DraftKeeper,
    pub snapshots: Snapshots,
}

impl App {
    pub fn new(options: Options, events: Sender<Event>) -> Self {
        let changes = events.clone();
        let mut app = Self {
            editor: Editor::new(&options.document.text),
            document: options.document,
            settings: options.settings,
            good: None,
            error: None,
            file_error: None,
            imports: Vec::new(),
            printed: Vec::new(),
            log: VecDeque::new(),
            mode: Mode::Picture,
            page: None,
            question: None,
            typing_ends: Instant::now(),
            conflict_waits: false,
            notice: None,
            area: Rect::ZERO,
            panels: options.panels,
            selected: 0,
            drag: None,
            clock: Clock::new(options.time, options.paused),
            view: options.view,
            pointer: None,
            scan: 0.5,
            variable: None,
            shows_octaves: false,
            samples: options.samples,
            frame: None,
            ordered: None,
            runner: Runner::start(events.clone()),
            renderer: Renderer::start(options.engine, options.gpu, events.clone()),
            watcher: Watcher::new(move |path| _ = changes.send(Event::FileChanged(path))),
            drafts: DraftKeeper::start(events.clone()),
            snapshots: Snapshots::default(),
            events,
        };
        app.begin();
        app
    }

    /// Starts on the current document.
    pub fn begin(&mut self) {
        self.run_text();
        self.watch();
        self.offer_draft();
    }

    pub fn is_unsaved(&self) -> bool {
        self.editor.text() != self.document.text
    }

    fn script(&self) -> Source {
        Source { origin: self.document.origin.clone(), text: self.editor.text().into() }
    }

    /// For new text, which makes any run under way pointless.
    pub fn run_text(&mut self) {
        self.runner.interrupt();
        self.runner.run(vec![(Purpose::Current, self.script())], &self.settings);
    }

    /// For new settings.
    pub fn run_again(&mut self) {
        let last_good =
            self.good.as_ref().filter(|good| good.script.text != self.editor.text() && self.error.is_some());
        let scripts = last_good
            .map(|good| (Purpose::LastGood, good.script.clone()))
            .into_iter()
            .chain([(Purpose::Current, self.script())])
            .collect();
        if self.error.is_some() {
            self.runner.interrupt();
        }
        self.runner.run(scripts, &self.settings);
    }

    pub fn watch(&self) {
        let own = self.document.origin.path().map(|path| (path.to_owned(), Ok(self.document.bytes.clone())));
        self.watcher.watch(own.into_iter().chain(self.imports.iter().cloned()).collect());
    }

    pub fn on_ran(&mut self, Finished { purpose, script, outcome }: Finished) {
        if purpose == Purpose::Preview {
            if let Mode::Browser(browser) = &mut self.mode {
                browser.show(&script, outcome.scene);
            }
            return;
        }
        if script.origin != self.document.origin {
            return;
        }
        if purpose == Purpose::Current {
            self.printed = outcome.log;
            self.error = outcome.scene.as_ref().err().cloned();
            if self.imports != outcome.imports {
                self.imports = outcome.imports;
                self.watch();
            }
        }
        let Ok(scene) = outcome.scene else { return };
        if self.good.is_none()
            && let Err(error) = self.settings.check(&scene.params)
        {
            self.tell(Err(error.to_string()));
        }
        self.settings.follow(&scene.params);
        let chosen = self.params().into_iter().nth(self.selected);
        let same = chosen.and_then(|chosen| scene.params.iter().position(|param| param.name == chosen.name));
        self.selected = same.unwrap_or(self.selected).min(scene.params.len().saturating_sub(1));
        self.good = Some(Good { script, scene: Arc::new(scene) });
    }

    pub fn tell(&mut self, news: Result<String, String>) {
        let is_bad = news.is_err();
        let text = news.unwrap_or_else(|text| text);
        if is_bad && self.log.back() != Some(&text) {
            self.add_to_log(text.clone());
        }
        self.notice = Some(Notice {
            text,
            is_bad,
            until: Instant::now() + Duration::from_secs(if is_bad { 8 } else { 3 }),
        });
    }

    pub fn add_to_log(&mut self, line: String) {
        if self.log.len() == MAX_LOG_LINES {
            self.log.pop_front();
        }
        self.log.push_back(line);
    }

    /// The parameters with their values as of the last key, which the scene may not have yet.
    pub fn params(&self) -> Vec<Param> {
        let params = self.good.iter().flat_map(|good| &good.scene.params);
        params.map(|param| Param { value: self.settings.value_of(param), ..param.clone() }).collect()
    }

    /// The scene on show.
    pub fn scene(&self) -> Option<&Arc<Scene>> {
        let preview = if let Mode::Browser(browser) = &self.mode { browser.scene.as_ref() } else { None };
        preview.or(self.good.as_ref().map(|good| &good.scene))
    }

    pub fn shown_variable(&self) -> Option<&Named> {
        self.scene()?.variable(self.variable.as_ref().filter(|_| !matches!(self.mode, Mode::Browser(_)))?)
    }

    pub fn shown_error(&self) -> Option<&Diagnostic> {
        match &self.mode {
            Mode::Browser(browser) => browser.error.as_ref(),
            _ => self.error.as_ref().or(self.file_error.as_ref()),
        }
    }

    pub fn layout(&self) -> Layout {
        let side = match self.mode {
            Mode::Picture => Side::Params,
            Mode::Editor => Side::Editor,
            Mode::Browser(_) => Side::Browser,
        };
        let has_picture =
            self.scene().is_none_or(|scene| scene.picture.is_some()) || self.shown_variable().is_some();
        Layout::new(
            self.area,
            Plan { panels: self.panels, side, has_picture, has_error: self.shown_error().is_some() },
        )
    }

    /// What the picture and the plot change with.
    pub fn varies(&self) -> Varies {
        let Some(scene) = self.scene() else { return Varies::default() };
        let of = |parts: &[crate::field::NodeId]| {
            parts.iter().fold(Varies::default(), |all, &part| all | scene.graph.varies(part))
        };
        match self.shown_variable() {
            Some(variable) => of(&variable.parts),
            None => scene.plots.iter().fold(of(&scene.picture_parts), |all, plot| all | of(&plot.parts)),
        }
    }

    pub fn is_moving(&self) -> bool {
        !self.clock.paused && self.varies().time
    }

    /// Whether the renderer still owes a frame.
    pub fn is_drawing(&self) -> bool {
        self.ordered
            .as_ref()
            .is_some_and(|(_, number)| self.frame.as_ref().is_none_or(|frame| frame.number < *number))
    }

    /// Asks for a frame, if anything that decides it has changed.
    pub fn order_frame(&mut self, period: Duration) {
        let Some(scene) = self.scene().cloned() else { return };
        let layout = self.layout();
        let aspect = ui::picture::pixels_in(layout.stage()).aspect().max(1e-3);
        let mouse = self.pointer.filter(|_| self.varies().mouse);
        let order = Order {
            focus: Focus {
                scene,
                variable: self.shown_variable().map(|variable| variable.name.clone()),
                octaves: self.shows_octaves,
            },
            inputs: Inputs::at(self.clock.time, aspect, mouse),
            view: self.view,
            quality: Quality { size: ui::picture::pixels_in(layout.picture), samples: self.samples },
            scan: self.scan,
            plot_samples: ui::plot::samples_for(layout.plot),
            moving: self.is_moving(),
        };
        if self.ordered.as_ref().is_none_or(|(last, _)| *last != order) {
            self.ordered = Some((order.clone(), self.renderer.order(order, period)));
        }
    }
}
