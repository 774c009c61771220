//! Putting the state on the screen.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::curves::Subject;
use super::state::{Mode, Page};
use super::{App, keys};
use crate::script::Param;
use crate::ui::editor::EditorPane;
use crate::ui::params::Params;
use crate::ui::status::Status;
use crate::ui::{self, Layout};

/// What the status line says of the terminal.
#[derive(Clone, Copy, Debug, Default)]
pub struct Traffic {
    pub color: &'static str,
    pub fps: f64,
    pub bytes_per_second: f64,
}

impl App {
    pub fn param_panel<'a>(&'a self, params: &'a [Param]) -> Params<'a> {
        let is_of_use =
            |name: &str| Param::built_in(name).is_none() || params.iter().any(|param| param.name == name);
        let hints = keys::HINTS.iter().copied().filter(|(_, action)| is_of_use(action)).collect();
        Params { params, selected: self.selected, printed: &self.printed, hints }
    }

    pub fn draw(&mut self, traffic: Traffic) -> Buffer {
        let mut buffer = Buffer::empty(self.area);
        let layout = self.layout();
        self.draw_side(layout.side, &mut buffer);
        self.draw_frame(&layout, &mut buffer);
        if let Some(error) = self.shown_error() {
            ui::error::draw(error, layout.error, &mut buffer);
        }
        let name = match &self.mode {
            Mode::Browser(browser) => browser.chosen().short_name(),
            _ => self.document.origin.short_name(),
        };
        let status = Status {
            scene: &name,
            unsaved: self.is_unsaved(),
            time: self.varies().time.then_some(self.clock.time),
            paused: self.clock.paused,
            fps: traffic.fps,
            engine: self.frame.as_ref().map_or("no picture yet", |frame| &frame.engine),
            color: traffic.color,
            bytes_per_second: traffic.bytes_per_second,
            help_key: if matches!(self.mode, Mode::Editor) { "F1" } else { "?" },
        };
        status.draw(layout.status, &mut buffer);
        if let Some(notice) = &self.notice {
            let floor = if layout.error.is_empty() {
                self.area.height - layout.status.height
            } else {
                layout.error.y
            };
            ui::status::draw_notice(
                &notice.text,
                notice.is_bad,
                Rect { height: floor, ..self.area },
                &mut buffer,
            );
        }
        self.draw_dialogs(&mut buffer);
        buffer
    }

    fn draw_side(&self, panel: Rect, buffer: &mut Buffer) {
        match &self.mode {
            Mode::Picture => self.param_panel(&self.params()).draw(panel, buffer),
            Mode::Browser(browser) => {
                ui::browser::draw(&browser.entries, browser.selected, &browser.summary, panel, buffer)
            }
            Mode::Editor => EditorPane {
                name: &self.document.origin.short_name(),
                unsaved: self.is_unsaved(),
                widget: self.editor.widget(),
                text: self.editor.text(),
                error: self.error_place(),
                footer: self.editor.footer(),
            }
            .draw(panel, buffer),
        }
    }

    fn draw_frame(&self, layout: &Layout, buffer: &mut Buffer) {
        let Some(frame) = self.frame.as_ref().filter(|_| self.scene().is_some() || self.error.is_none())
        else {
            return ui::plot::draw("plot", None, layout.plot, buffer);
        };
        ui::picture::draw(&frame.image, layout.picture, buffer);
        if let (Some(variable), Some(range)) = (self.shown_variable(), frame.range) {
            let [low, high] = [range.low, range.high]
                .map(|end| ui::plot::label(end, (range.high - range.low).max(1e-3) / 50.0));
            ui::picture::caption(&format!("{}: {low} to {high}", variable.name), layout.picture, buffer);
        }
        let subject = frame.chart.as_ref().map(|(subject, _)| *subject);
        let mut title: String = match subject {
            Some(Subject::Octaves) => "each octave",
            _ if self.shows_octaves => "no fractal here",
            Some(Subject::Section) => "section",
            _ => "plot",
        }
        .into();
        if !layout.picture.is_empty() {
            title += &format!(" at y = {}", ui::plot::label(self.view.y(self.scan), 0.05 / self.view.zoom));
        }
        if self.view.zoom != 1.0 {
            title += &format!(", zoom ×{}", ui::plot::label(self.view.zoom, self.view.zoom / 30.0));
        }
        ui::plot::draw(&title, frame.chart.as_ref().map(|(_, chart)| chart), layout.plot, buffer);
        if !layout.plot.is_empty() && !layout.picture.is_empty() && matches!(self.mode, Mode::Picture) {
            ui::picture::mark_scan_line(self.scan, layout.picture, buffer);
        }
    }

    fn draw_dialogs(&mut self, buffer: &mut Buffer) {
        if let Some((page, scroll)) = self.page {
            let furthest = match page {
                Page::Help => ui::dialog::draw_help(&keys::help(), scroll, self.area, buffer),
                Page::Log => {
                    let lines: Vec<&str> = self.log.iter().chain(&self.printed).map(String::as_str).collect();
                    ui::dialog::draw_log(&lines, scroll, self.area, buffer)
                }
            };
            self.page = Some((page, scroll.min(furthest)));
        }
        if let Some(question) = &self.question {
            let (title, text, answers) = question.wording(&self.document.origin.short_name());
            ui::dialog::draw_question(title, &text, answers, self.area, buffer);
        }
    }
}
