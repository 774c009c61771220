//! Handing each event to the part that it concerns, and passing on what follows from it.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use super::event::Event;
use super::input::keys::{self, Action};
use super::input::mouse::Pointer;
use super::output::exporter::{Exporter, recipe_of};
use super::output::meter::Traffic;
use super::output::screen::{Extras, Screen};
use super::renderer::{RenderNews, Renderer};
use super::state::browser::{BrowseAction, Browser, BrowserNews};
use super::state::editor::EditAction;
use super::state::file::{Effect, Next, Text};
use super::state::messages::{Messages, Notice};
use super::state::runner::Run;
use super::state::viewport::{ViewAction, Viewport};
use super::state::window::{Mode, Window};
use super::worker::Notify;
use crate::document::drafts::Drafts;
use crate::document::{Document, Origin};
use crate::engine::{DrawError, Engine};
use crate::picture::View;
use crate::scene::Settings;
use crate::script::rewrite::write_params;
use crate::term::{self, Code, Frame, Key, MouseAction, Resolution, Update};
use crate::ui::{self, Rect};

pub struct Options {
    pub document: Document,
    pub drafts: Drafts,
    pub settings: Settings,
    pub time: f64,
    pub view: View,
    /// Called once the terminal is ours.
    pub start_engine: Box<dyn FnOnce() -> Engine>,
    /// `None` suits them to the pixels.
    pub samples: Option<usize>,
    pub paused: bool,
    pub panels: bool,
}

/// What only the owner of the terminal can do.
#[derive(Clone, Debug, PartialEq)]
pub enum Errand {
    Quit,
    Fail(DrawError),
    Suspend,
    Repaint,
    SwitchPixels,
    EditOutside(PathBuf),
}

pub struct App {
    text: Text,
    run: Run,
    viewport: Viewport,
    window: Window,
    pointer: Pointer,
    renderer: Renderer,
    exporter: Exporter,
    messages: Messages,
    samples: Option<usize>,
    /// Quitting waits for the exporter.
    is_quitting: bool,
    errands: Vec<Errand>,
    /// For each scene that was left with turned values, how to get them back.
    ways_back: Vec<String>,
    notify_browser: Notify<BrowserNews>,
}

fn notify<T: 'static>(events: &Sender<Event>, wrap: fn(T) -> Event) -> Notify<T> {
    let events = events.clone();
    Arc::new(move |news| _ = events.send(wrap(news)))
}

impl App {
    pub fn new(options: Options, events: &Sender<Event>) -> Self {
        Self {
            run: Run::start(
                options.document.source(),
                options.settings,
                notify(events, Event::Run),
            ),
            text: Text::new(
                options.document,
                options.drafts,
                notify(events, Event::Disk),
            ),
            viewport: Viewport::new(options.time, options.paused, options.view),
            window: Window::new(options.panels),
            pointer: Pointer::default(),
            renderer: Renderer::start((options.start_engine)(), notify(events, Event::Render)),
            exporter: Exporter::new(notify(events, Event::Export)),
            messages: Messages::default(),
            samples: options.samples,
            is_quitting: false,
            errands: Vec::new(),
            ways_back: Vec::new(),
            notify_browser: notify(events, Event::Browser),
        }
    }

    pub fn screen(&self) -> Screen<'_> {
        let Self {
            text,
            run,
            viewport,
            window,
            messages,
            ..
        } = self;
        Screen {
            text,
            run,
            viewport,
            window,
            messages,
            rendered: self.renderer.latest(),
        }
    }

    /// Returns what there may be to send because of it.
    pub fn handle(&mut self, event: Event, now: Instant) -> Option<Update> {
        let mut update = Some(Update::Text);
        match event {
            Event::Terminal(term::Event::Key(key)) => self.press(key, now),
            Event::Terminal(term::Event::Paste(text)) => self.paste(&text),
            Event::Terminal(term::Event::Mouse(mouse)) => {
                let mut pointer = std::mem::take(&mut self.pointer);
                for action in pointer.interpret(mouse, &self.screen()) {
                    self.act(action);
                }
                self.pointer = pointer;
                update = update.filter(|_| mouse.action != MouseAction::Move);
            }
            Event::Terminal(term::Event::Stray(line)) => self.messages.add_to_log(line),
            Event::Terminal(_) => update = None,
            Event::Disk(news) => self.text.hear(news, now),
            Event::Run(news) => {
                let notice = self.run.hear(news);
                self.tell(notice);
            }
            Event::Browser(news) => {
                let chosen = self
                    .window
                    .browser_mut()
                    .and_then(|browser| browser.hear(news));
                self.open(chosen);
            }
            Event::Render(RenderNews::DrawReport(number, rendered)) => {
                self.renderer.receive(number, rendered);
                if let Some(stepped) = self.renderer.stepped(self.viewport.timeline()) {
                    self.viewport.keep_to(stepped.time);
                }
                update = Some(Update::Moving);
            }
            Event::Render(RenderNews::Setback(error @ DrawError::Differs)) => {
                self.messages.mention(Notice::bad(error))
            }
            Event::Render(RenderNews::Setback(error)) => {
                self.messages.add_to_log(error.to_string())
            }
            Event::Render(RenderNews::Failed(
                error @ (DrawError::TooLarge | DrawError::BuffersTooLarge(_)),
            )) => self.messages.mention(Notice::bad(error)),
            Event::Render(RenderNews::Failed(error)) => self.errands.push(Errand::Fail(error)),
            Event::Export(news) => {
                if let Some(notice) = self.exporter.hear(news) {
                    self.is_quitting &= !notice.is_bad;
                    self.messages.mention(notice);
                    if self.is_quitting && self.exporter.progress().is_none() {
                        self.text.when_safe(Next::Quit);
                    }
                }
            }
        }
        self.follow_text();
        update
    }

    pub fn take_errands(&mut self) -> Vec<Errand> {
        std::mem::take(&mut self.errands)
    }

    pub fn resize(&mut self, area: Rect) {
        self.window.resize(area);
    }

    pub fn set_resolution(&mut self, resolution: Resolution) {
        self.window.set_resolution(resolution);
    }

    /// Says what the terminal cannot do.
    pub fn complain(&mut self, complaint: String) {
        self.messages.tell(Notice::bad(complaint));
    }

    /// When `wake` is next due.
    pub fn deadline(&self) -> Option<Instant> {
        self.text
            .deadline()
            .into_iter()
            .chain(self.messages.deadline())
            .min()
    }

    /// Returns whether the panels have changed.
    pub fn wake(&mut self, now: Instant) -> bool {
        self.text.wake(now) | self.messages.expire(now)
    }

    /// Moves time on to `now`; with `None`, leaves out the time until the next tick.
    pub fn tick(&mut self, now: Option<Instant>) {
        match now.filter(|_| self.screen().catching_up().is_none()) {
            Some(now) => self.viewport.advance(now),
            None => self.viewport.rest(),
        }
    }

    pub fn is_drawing(&self) -> bool {
        self.renderer.is_drawing()
    }

    /// Asks for a picture, if anything that decides it has changed.
    pub fn request_picture(&mut self, period: Duration) {
        if let Some(request) = self.screen().request(self.samples) {
            self.renderer.request(request, period);
        }
    }

    /// A key that answers this frame can arrive by `answerable` at the soonest.
    pub fn draw(&mut self, traffic: Traffic, color: &'static str, answerable: Instant) -> Frame {
        self.fit_editor();
        self.text.shown(answerable);
        let advice = if self.is_quitting {
            " Quitting once it is saved; q again cancels it."
        } else {
            ""
        };
        let progress = self.exporter.progress().map(|progress| progress + advice);
        let (frame, furthest) = self.screen().draw(&Extras {
            traffic,
            color,
            progress,
        });
        self.window.limit_scroll(furthest);
        frame
    }

    /// After an outside editor, with its `complaint` if it failed.
    pub fn come_back(&mut self, complaint: Option<String>) {
        self.text.reread();
        self.tell(complaint.map(Notice::bad));
    }

    /// Returns what the shell should show.
    pub fn close(mut self) -> Vec<String> {
        self.text
            .close()
            .into_iter()
            .chain(self.ways_back)
            .chain(self.run.way_back())
            .collect()
    }

    fn press(&mut self, key: Key, now: Instant) {
        let bound = match self.window.mode() {
            Mode::Picture => keys::action(keys::PICTURE, key),
            Mode::Editor => keys::editor_action(key, self.text.editor().is_searching()),
            Mode::Browser(_) => keys::browser_action(key),
        };
        let is_covered = self.text.question().is_some() || self.window.page().is_some();
        if key.alt && (bound.is_none() || is_covered) {
            // tmux sends Esc and a key that soon follows it as that key with Alt.
            self.press(Key::plain(Code::Escape), now);
            self.press(Key { alt: false, ..key }, now);
        } else if self.text.question().is_some() {
            self.text.answer(key, now);
        } else if self.window.page().is_some() {
            if let Some(action) = self.action_on_page(key) {
                self.act(action);
            }
        } else if let Some(action) = bound {
            self.act(action);
        } else {
            let help = if self.window.is_editing() { "F1" } else { "?" };
            self.messages.mention(Notice::good(format!(
                "{key} does nothing here; {help} lists the keys"
            )));
        }
    }

    /// Keys that do not scroll close the page, and act too unless closing is all they could mean.
    fn action_on_page(&mut self, key: Key) -> Option<Action> {
        if let scroll @ Some(Action::Scroll(_)) = keys::action(keys::LIST, key) {
            return scroll;
        }
        self.window.show_page(None);
        let action = keys::action(keys::PICTURE, key)
            .filter(|_| matches!(self.window.mode(), Mode::Picture));
        action.filter(|action| !matches!(action, Action::Show(_) | Action::Back))
    }

    fn paste(&mut self, text: &str) {
        if self.text.question().is_some() {
            self.messages.tell(Notice::good(
                "Nothing was pasted: answer the question first",
            ));
        } else if self.window.is_editing() {
            self.window.show_page(None);
            self.text.edit(|editor| editor.paste(text));
            if text.contains(|c: char| c.is_control() && !matches!(c, '\n' | '\r' | '\t')) {
                self.messages.tell(Notice::bad(
                    "The control characters in the paste were left out",
                ));
            }
        } else {
            self.messages
                .tell(Notice::good("To paste, open the editor with e"));
        }
    }

    fn act(&mut self, action: Action) {
        match action {
            Action::Param(action) => {
                let notice = self.run.apply(action);
                self.tell(notice);
            }
            Action::View(action) => {
                let notice = self
                    .viewport
                    .apply(action, self.run.scene().map(Arc::as_ref));
                let unseen = self.screen().why_no_plot().filter(|_| action.is_for_plot());
                self.tell(notice.or(unseen.map(Notice::good)));
            }
            Action::Edit(action) => {
                self.fit_editor();
                self.text.edit(|editor| editor.apply(action));
            }
            Action::Browse(action) => {
                let chosen = self
                    .window
                    .browser_mut()
                    .and_then(|browser| browser.apply(action));
                self.open(chosen);
            }
            Action::Scroll(rows) if self.window.page().is_some() => self.window.scroll_page(rows),
            Action::Scroll(rows) => self.act(Action::Browse(BrowseAction::Step(rows))),
            Action::ResetAll => {
                self.run.reset_all();
                self.viewport.reset();
            }
            Action::OpenEditor => {
                self.window.enter(Mode::Editor);
                if let Some(offset) = self.screen().error_offset() {
                    self.text.edit(|editor| editor.move_to(offset));
                }
            }
            Action::EditOutside => self.text.when_safe(Next::EditOutside),
            Action::SaveTuned => self.save_tuned(),
            Action::SaveText => self.text.save(None),
            Action::OpenBrowser => {
                let browser = Browser::around(self.text.origin(), self.notify_browser.clone());
                self.window.enter(Mode::Browser(Box::new(browser)));
            }
            Action::SavePicture => self.save_picture(),
            Action::TogglePanels => self.window.toggle_panels(),
            Action::Show(page) => self.window.show_page(Some(page)),
            Action::Back if matches!(self.window.mode(), Mode::Picture) => {
                if let Some((reached, _)) = self.screen().catching_up() {
                    self.viewport.stop_at(reached);
                }
                self.is_quitting = false;
                self.messages.dismiss();
                self.act(Action::View(ViewAction::ShowPicture));
            }
            Action::Back => self.window.enter(Mode::Picture),
            Action::CopyOrQuit if self.text.editor().buffer().selection().is_some() => {
                self.act(Action::Edit(EditAction::Copy))
            }
            Action::Quit | Action::CopyOrQuit
                if self.exporter.progress().is_some() && !self.is_quitting =>
            {
                self.is_quitting = true;
                self.messages.dismiss();
            }
            Action::Quit | Action::CopyOrQuit => self.text.when_safe(Next::Quit),
            Action::Suspend => self.errands.push(Errand::Suspend),
            Action::Repaint => self.errands.push(Errand::Repaint),
            Action::SwitchPixels => self.errands.push(Errand::SwitchPixels),
        }
    }

    fn follow_text(&mut self) {
        for effect in self.text.take_effects() {
            match effect {
                Effect::Changed => self.run.set_source(self.text.source()),
                Effect::Opened => {
                    self.tell(self.run.way_back().map(Notice::bad));
                    self.ways_back.extend(self.run.way_back());
                    self.run.start_over(self.text.source());
                    self.viewport.reset();
                    self.act(Action::View(ViewAction::ShowPicture));
                }
                Effect::Restored => self.window.enter(Mode::Editor),
                Effect::Tell(notice) => self.messages.tell(notice),
                Effect::Quit => self.errands.push(Errand::Quit),
                Effect::EditOutside(path) => self.errands.push(Errand::EditOutside(path)),
            }
        }
    }

    fn tell(&mut self, notice: Option<Notice>) {
        if let Some(notice) = notice {
            self.messages.tell(notice);
        }
    }

    fn fit_editor(&mut self) {
        if self.window.is_editing() {
            let area = ui::panels::editor::text_area(
                self.screen().layout().side,
                self.text.editor().text(),
            );
            self.text
                .edit(|editor| editor.fit(area.width.into(), area.height.into()));
        }
    }

    /// Closes the browser, if it has `chosen`.
    fn open(&mut self, chosen: Option<Origin>) {
        let Some(origin) = chosen else { return };
        self.window.enter(Mode::Picture);
        if origin != *self.text.origin() {
            self.text.when_safe(Next::Open(origin));
        }
    }

    /// Ctrl-S at the picture: the turned values go into the script first.
    fn save_tuned(&mut self) {
        let rewritten = write_params(self.text.editor().text(), &self.run.params());
        self.text.edit(|editor| editor.replace_all(&rewritten.text));
        let names = rewritten.left_out.join("`, `");
        let caveat =
            format!("cannot rewrite `{names}`: its value is computed, or set in another file");
        self.text.save((!names.is_empty()).then_some(caveat));
    }

    fn save_picture(&mut self) {
        match recipe_of(&self.screen()) {
            Some(recipe) => {
                self.messages.dismiss();
                self.exporter.add(recipe);
            }
            None => self
                .messages
                .tell(Notice::bad("There is no picture to save")),
        }
    }
}
