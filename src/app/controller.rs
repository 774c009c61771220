//! Applies each event and action to the state. It does not touch the terminal, so tests drive it.

use std::path::PathBuf;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use super::event::Event;
use super::input::mouse::MouseTracker;
use super::input::{Action, keyboard};
use super::output::exporter::{self, ExportEvent, Exporter};
use super::output::meter::Throughput;
use super::output::{hints, request, screen};
use super::renderer::{RenderEvent, Renderer};
use super::state::{
    AppState, BrowseAction, Browser, BrowserEvent, EditAction, FileEffect, FollowUp, HeldEdits,
    Messages, Mode, Notice, OpenFile, RunEvent, Runner, ViewAction, Viewport,
};
use super::worker::{Notify, notifier};
use crate::control::{ControlEvent, Controls, Sources};
use crate::document::drafts::Drafts;
use crate::document::{Document, Origin};
use crate::engine::{DrawError, Engine};
use crate::language;
use crate::picture::View;
use crate::scene::Settings;
use crate::term::{self, Code, ColorMode, Frame, Key, MouseAction, Protocol, Resolution, Update};
use crate::ui::Rect;

pub struct Options {
    pub document: Document,
    pub drafts: Drafts,
    pub settings: Settings,
    pub sources: Sources,
    pub time: f64,
    pub view: View,
    /// This is called once the terminal is open, so that what a driver prints goes to the log.
    pub start_engine: Box<dyn FnOnce() -> Engine>,
    /// The samples along each side of a pixel. With `None`, the kind of pixels decides.
    pub samples: Option<usize>,
    pub paused: bool,
    pub panels: bool,
    pub manual: bool,
    pub perform: bool,
}

/// A request to the event loop, for what only the owner of the terminal can do.
#[derive(Clone, Debug, PartialEq)]
pub enum LoopCommand {
    Quit,
    Fail(DrawError),
    Suspend,
    Repaint,
    SwitchPixels,
    EditExternally(PathBuf),
}

pub struct App {
    pub state: AppState,
    mouse: MouseTracker,
    controls: Controls,
    /// Only values from outside have changed the scene since the user last did anything.
    is_following_values: bool,
    renderer: Renderer,
    exporter: Exporter,
    samples: Option<usize>,
    /// The user has asked to quit, and the program is waiting for the exporter.
    is_quitting: bool,
    commands: Vec<LoopCommand>,
    /// Each says how to get back the adjusted values of a scene that the user has left.
    restore_hints: Vec<String>,
    notify_browser: Notify<BrowserEvent>,
}

impl App {
    pub fn new(options: Options, area: Rect, events: &Sender<Event>) -> Self {
        let (document, settings) = (options.document, options.settings);
        let state = AppState {
            runner: Runner::start(document.source(), settings, notifier(events, Event::Runner)),
            file: OpenFile::new(document, options.drafts, notifier(events, Event::Disk)),
            held: HeldEdits::new(notifier(events, Event::Checked)),
            is_manual: options.manual,
            is_performing: options.perform,
            viewport: Viewport::new(options.time, options.paused, options.view),
            messages: Messages::new(options.perform),
            rendered: None,
            area,
            resolution: Resolution::default(),
            has_panels: options.panels,
            mode: Mode::Picture,
            page: None,
        };
        let notify_control = notifier(events, Event::Control);
        Self {
            state,
            controls: Controls::new(options.sources, move |event| notify_control(event)),
            is_following_values: false,
            mouse: MouseTracker::default(),
            renderer: Renderer::start((options.start_engine)(), notifier(events, Event::Render)),
            exporter: Exporter::new(notifier(events, Event::Export)),
            samples: options.samples,
            is_quitting: false,
            commands: Vec::new(),
            restore_hints: Vec::new(),
            notify_browser: notifier(events, Event::Browser),
        }
    }

    /// Returns the kind of screen update that the event calls for.
    pub fn handle(&mut self, event: Event, now: Instant) -> Option<Update> {
        let update = match &event {
            Event::Terminal(term::Event::Mouse(mouse)) if mouse.action == MouseAction::Move => None,
            Event::Render(RenderEvent::Frame(..)) => Some(Update::Moving),
            Event::Control(ControlEvent::Log(_)) => self.state.page.map(|_| Update::Text),
            Event::Control(ControlEvent::Values) => None,
            // The panels are drawn with the picture that follows.
            Event::Runner(run) if self.is_following_values && run.has_scene() => None,
            _ => Some(Update::Text),
        };
        self.is_following_values &= !matches!(event, Event::Terminal(_) | Event::Disk(_));
        match event {
            Event::Terminal(term::Event::Key(key)) => self.press(key, now),
            Event::Terminal(term::Event::Paste(text)) => self.paste(&text),
            Event::Terminal(term::Event::Mouse(mouse)) => {
                for action in self.mouse.interpret(mouse, &self.state) {
                    self.perform(action, now);
                }
            }
            Event::Terminal(term::Event::CapturedOutput(line)) => {
                self.state.messages.add_to_log(line)
            }
            Event::Terminal(_) => return None,
            Event::Disk(event) => self.state.file.handle(event, now),
            Event::Runner(event) => self.handle_run(event, now),
            Event::Control(ControlEvent::Log(line)) => self.state.messages.add_to_log(line),
            Event::Control(ControlEvent::Values) => {}
            Event::Checked(run) => self.state.held.note_check(run),
            Event::Browser(event) => self.browse(|browser| browser.handle(event)),
            Event::Render(event) => self.handle_render(event),
            Event::Export(event) => self.handle_export(event),
        }
        self.apply_file_effects(now);
        update
    }

    pub fn take_commands(&mut self) -> Vec<LoopCommand> {
        std::mem::take(&mut self.commands)
    }

    /// Returns when `wake` is next due.
    pub fn deadline(&self) -> Option<Instant> {
        let deadlines = [self.state.file.deadline(), self.state.messages.deadline()];
        deadlines.into_iter().flatten().min()
    }

    /// Runs the timers that are due. Returns whether the panels have changed.
    pub fn wake(&mut self, now: Instant) -> bool {
        self.state.file.wake(now) | self.state.messages.expire(now)
    }

    pub fn is_drawing(&self) -> bool {
        self.renderer.is_drawing()
    }

    /// Values from outside wait while the scene runs, so that they cannot keep a slow one from ending.
    pub fn has_values(&self) -> bool {
        !self.state.runner.is_running() && self.controls.has_values()
    }

    pub fn apply_values(&mut self) {
        if self.has_values() {
            self.state.runner.set_values(&self.controls.take_values());
            self.is_following_values = true;
        }
    }

    /// Whether a change can wait for the next frame of a moving scene, and need not have its own.
    pub fn can_wait_for_tick(&self) -> bool {
        self.is_following_values && self.state.is_moving()
    }

    pub fn request_picture(&mut self, frame_period: Duration) {
        if let Some(request) = request::render_request(&self.state, self.samples) {
            self.renderer.request(request, frame_period);
        }
    }

    pub fn draw(
        &mut self,
        throughput: Throughput,
        color_mode: ColorMode,
        protocol: Option<Protocol>,
    ) -> Frame {
        self.fit_editor();
        let progress = self.export_progress();
        let (frame, max_scroll) =
            screen::draw(&self.state, throughput, color_mode, protocol, progress);
        if let Some((_, scroll)) = &mut self.state.page {
            *scroll = max_scroll.min(*scroll);
        }
        frame
    }

    /// Keeps any unsaved text. Returns the messages to print once the terminal is restored.
    pub fn close(mut self) -> Vec<String> {
        let mut messages = Vec::from_iter(self.state.file.close());
        messages.append(&mut self.restore_hints);
        messages.extend(self.state.runner.restore_hint());
        let unseen = self.state.error().filter(|_| !self.state.shows_messages());
        messages.extend(unseen.map(ToString::to_string));
        messages
    }

    fn handle_run(&mut self, event: RunEvent, now: Instant) {
        let state = &mut self.state;
        if let RunEvent::ImportChanged = event {
            state.held.check(state.runner.settings());
        }
        let before = state.runner.error().cloned();
        state.messages.show(state.runner.handle(event, now));
        if let Some(scene) = state.runner.scene() {
            self.controls.set_params(&scene.params);
        }
        if let Some(error) = state.runner.error()
            && !state.shows_messages()
            && before.as_ref() != Some(error)
        {
            state.messages.add_to_log(error.headline());
        }
    }

    fn handle_render(&mut self, event: RenderEvent) {
        let state = &mut self.state;
        match event {
            RenderEvent::Frame(number, rendered) => {
                self.renderer.mark_answered(number);
                if let Some(simulation) = &rendered.simulation
                    && self.renderer.has_answered(state.viewport.timeline())
                {
                    state.viewport.follow_simulation(simulation.time);
                }
                state.runner.note_frame(&rendered);
                state.viewport.note_frame(rendered.pointer);
                state.rendered = Some(rendered);
            }
            RenderEvent::Fallback(error @ DrawError::Differs) => {
                state.messages.show_unless_error(Notice::error(error))
            }
            RenderEvent::Failed(error) if error.is_limit() => {
                state.messages.show_unless_error(Notice::error(error))
            }
            RenderEvent::Fallback(error) => state.messages.add_to_log(error.to_string()),
            RenderEvent::Failed(error) => self.commands.push(LoopCommand::Fail(error)),
        }
    }

    fn export_progress(&self) -> Option<String> {
        let mut progress = self.exporter.progress()?;
        if self.is_quitting {
            progress += " Quitting once it is saved; q again cancels it.";
        }
        Some(progress)
    }

    fn handle_export(&mut self, event: ExportEvent) {
        if let Some(notice) = self.exporter.handle(event) {
            self.is_quitting &= !notice.is_error;
            self.state.messages.show_unless_error(notice);
            if self.is_quitting && self.exporter.progress().is_none() {
                self.state.file.once_saved(FollowUp::Quit);
            }
        }
    }

    fn press(&mut self, key: Key, now: Instant) {
        let state = &mut self.state;
        let bound = keyboard::action(state, key);
        let has_question = state.question().is_some();
        if key.alt && (bound.is_none() || has_question || state.page.is_some()) {
            // When a key soon follows Esc, tmux sends the two as that key with Alt.
            self.press(Key::plain(Code::Escape), now);
            self.press(Key { alt: false, ..key }, now);
        } else if has_question {
            state.file.answer(key, now);
        } else if state.page.is_some() {
            let action = keyboard::page_action(state, key);
            if !matches!(action, Some(Action::Scroll(_))) {
                state.page = None;
            }
            action
                .into_iter()
                .for_each(|action| self.perform(action, now));
        } else if let Some(action) = bound {
            self.perform(action, now);
        } else {
            let help = hints::help_key(state);
            let text = format!("{key} does nothing here; {help} lists the keys");
            state.messages.show_unless_error(Notice::info(text));
        }
    }

    fn paste(&mut self, text: &str) {
        let (is_editing, has_question) = (self.state.is_editing(), self.state.question().is_some());
        let AppState { file, messages, .. } = &mut self.state;
        if has_question {
            messages.info("Nothing was pasted: answer the question first");
        } else if is_editing {
            file.edit(|editor| editor.paste(text));
            if text.contains(|c: char| c.is_control() && !matches!(c, '\n' | '\r' | '\t')) {
                messages.error("The control characters in the paste were left out");
            }
            self.state.page = None;
        } else {
            messages.info("To paste, open the editor with e");
        }
    }

    fn perform(&mut self, action: Action, now: Instant) {
        let state = &mut self.state;
        match action {
            Action::Param(action) => state.messages.show(state.runner.apply(action)),
            Action::View(action) => {
                if let ViewAction::StepTime(_) = action {
                    state.runner.accept_edits();
                }
                let scene = state.runner.scene().map(|scene| &**scene);
                state.messages.show(state.viewport.apply(action, scene));
                if action.is_for_plot() && state.layout().plot.is_empty() {
                    state.messages.info(if state.has_panels {
                        "The window is too small for the plot"
                    } else {
                        "The plot is hidden with the panels: f shows them"
                    });
                }
            }
            Action::Edit(EditAction::AdjustNumber(steps)) => state.adjust_number(steps, now),
            Action::Edit(action) => {
                self.fit_editor();
                self.state.file.edit(|editor| editor.apply(action));
            }
            Action::Browse(action) => self.browse(|browser| browser.apply(action)),
            Action::Scroll(rows) => match &mut state.page {
                Some((_, scroll)) => *scroll = scroll.saturating_add_signed(rows),
                None => self.browse(|browser| browser.apply(BrowseAction::MoveSelection(rows))),
            },
            Action::ResetAll => {
                state.runner.reset_all();
                state.viewport.reset();
            }
            Action::OpenEditor => {
                state.mode = Mode::Editor;
                if let Some(advice) = language::editing_advice(&state.file.source()) {
                    state.messages.info(advice);
                }
                if let Some(offset) = state.error_offset() {
                    state.file.edit(|editor| editor.move_to(offset));
                }
            }
            Action::GoToProblem => match state.problem_offset() {
                Some(offset) => state.file.edit(|editor| editor.move_to(offset)),
                None => state.messages.info("This text has no error or warning"),
            },
            Action::ShowVariableAtCursor => state.probe_at_cursor(),
            Action::EditExternally => state.file.once_saved(FollowUp::EditExternally),
            Action::SaveWithParams => state.save_with_params(),
            Action::SaveText => state.file.save(),
            Action::ToggleManual => {
                state.is_manual ^= true;
                state.run_held_edits(now);
                state.messages.info(hints::for_mode(state.is_manual));
            }
            Action::RunHeldEdits if state.is_manual => state.run_held_edits(now),
            Action::RunHeldEdits => state.messages.info(hints::for_mode(false)),
            Action::OpenBrowser => {
                let options = state.runner.settings().shader_options().clone();
                let settings = Settings::default().with_shader_options(options);
                let browser =
                    Browser::open(state.file.origin(), settings, self.notify_browser.clone());
                state.mode = Mode::Browser(Box::new(browser));
            }
            Action::SavePicture => match exporter::export_request(state) {
                Some(request) => {
                    state.messages.dismiss();
                    self.exporter.add(request);
                }
                None => state.messages.error("There is no picture to save"),
            },
            Action::TogglePanels => state.has_panels ^= true,
            Action::Show(page) => state.page = Some((page, 0)),
            Action::Back if matches!(state.mode, Mode::Picture) => {
                if let Some((reached, _)) = state.catch_up() {
                    state.viewport.stop_at(reached);
                }
                self.is_quitting = false;
                state.messages.dismiss();
                state.viewport.apply(ViewAction::ShowPicture, None);
            }
            Action::Back => {
                state.runner.set_probe(None);
                state.mode = Mode::Picture;
                // With no status line, nothing else would say so.
                if !state.has_panels && !state.held.is_empty() {
                    state.messages.info(hints::for_mode(true));
                }
            }
            Action::CopyOrQuit if state.file.editor().buffer().selection().is_some() => {
                self.perform(Action::Edit(EditAction::Copy), now)
            }
            Action::Quit | Action::CopyOrQuit => {
                if self.exporter.progress().is_some() && !self.is_quitting {
                    self.is_quitting = true;
                    state.messages.dismiss();
                } else {
                    state.file.once_saved(FollowUp::Quit);
                }
            }
            Action::Suspend => self.commands.push(LoopCommand::Suspend),
            Action::Repaint => self.commands.push(LoopCommand::Repaint),
            Action::SwitchPixels => self.commands.push(LoopCommand::SwitchPixels),
        }
    }

    fn apply_file_effects(&mut self, now: Instant) {
        for effect in self.state.file.take_effects() {
            let state = &mut self.state;
            match effect {
                FileEffect::Changed => state.follow_editor(now),
                FileEffect::Saved => state.run_held_edits(now),
                FileEffect::Asked => state.keep_question_off_picture(),
                FileEffect::Opened => {
                    if let Some(hint) = state.runner.restore_hint() {
                        state.messages.error(&hint);
                        self.restore_hints.push(hint);
                    }
                    state.held.take();
                    state.runner.start_over(state.file.source());
                    state.viewport.reset();
                    state.viewport.apply(ViewAction::ShowPicture, None);
                }
                FileEffect::DraftRestored => state.mode = Mode::Editor,
                FileEffect::Notice(notice) => state.messages.show(notice),
                FileEffect::DraftFailed(notice) => state.messages.show_unless_error(notice),
                FileEffect::Quit => self.commands.push(LoopCommand::Quit),
                FileEffect::EditExternally(path) => {
                    self.commands.push(LoopCommand::EditExternally(path))
                }
            }
        }
    }

    /// Tells the editor the size of its panel, which wrapping and scrolling depend on.
    fn fit_editor(&mut self) {
        if self.state.is_editing() {
            let area = screen::editor_text_area(&self.state, self.export_progress());
            let (columns, rows) = (area.width.into(), area.height.into());
            self.state.file.edit(|editor| editor.fit(columns, rows));
        }
    }

    /// Updates the browser if it is open, and opens the scene that the update returns.
    fn browse(&mut self, update: impl FnOnce(&mut Browser) -> Option<Origin>) {
        if let Mode::Browser(browser) = &mut self.state.mode
            && let Some(origin) = update(browser)
        {
            self.state.mode = Mode::Picture;
            if origin != *self.state.file.origin() {
                self.state.file.once_saved(FollowUp::Open(origin));
            }
        }
    }
}
