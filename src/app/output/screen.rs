//! The parts seen together: what is on show, where it goes, and drawing it.

use std::sync::Arc;

use super::meter::Traffic;
use crate::app::input::keys;
use crate::app::renderer::{Focus, Plot, Quality, Rendered, Request};
use crate::app::state::file::Text;
use crate::app::state::messages::{Messages, Notice};
use crate::app::state::runner::Run;
use crate::app::state::viewport::Viewport;
use crate::app::state::window::{Mode, Page, Window};
use crate::engine::Stage;
use crate::field::{Dependencies, Inputs};
use crate::scene::plots::PlotKind;
use crate::scene::{Diagnostic, NamedField, Param, Scene};
use crate::script::assist;
use crate::term::{Frame, Placed};
use crate::text::offset_of;
use crate::ui::panels::editor::{EditorPane, Footer};
use crate::ui::panels::params::Params;
use crate::ui::panels::status::Status;
use crate::ui::plot::PlotPane;
use crate::ui::{self, Buffer, Layout, Plan, Rect, Side};

pub struct Screen<'a> {
    pub text: &'a Text,
    pub run: &'a Run,
    pub viewport: &'a Viewport,
    pub window: &'a Window,
    pub messages: &'a Messages,
    pub rendered: Option<&'a Rendered>,
}

/// What the event loop adds to the picture.
#[derive(Default)]
pub struct Extras {
    pub traffic: Traffic,
    pub color: &'static str,
    /// Shown where there is no other notice.
    pub progress: Option<String>,
}

impl<'a> Screen<'a> {
    pub fn scene(&self) -> Option<&'a Arc<Scene>> {
        self.window
            .browser()
            .and_then(|browser| browser.scene())
            .or(self.run.scene())
    }

    pub fn variable(&self) -> Option<&'a NamedField> {
        let name = self
            .viewport
            .variable()
            .filter(|_| self.window.browser().is_none())?;
        self.scene()?.variable(name)
    }

    pub fn error(&self) -> Option<&'a Diagnostic> {
        match self.window.browser() {
            Some(browser) => browser.error(),
            None => self.run.error().or(self.text.file_error()),
        }
    }

    /// An error says more than a warning about the last text that worked.
    fn warnings(&self) -> Vec<&'a Diagnostic> {
        let of_script = self.scene().into_iter().flat_map(|scene| &scene.warnings);
        let of_picture = self
            .rendered
            .into_iter()
            .flat_map(|rendered| &rendered.warnings);
        of_script
            .chain(of_picture)
            .filter(|_| self.error().is_none())
            .collect()
    }

    /// Where the error is, if it is in the text being edited.
    pub fn error_offset(&self) -> Option<usize> {
        let place = self
            .run
            .error()
            .filter(|error| error.file == self.text.origin().name())?
            .start()?;
        Some(offset_of(
            self.text.editor().text(),
            (place.line - 1, place.column - 1),
        ))
    }

    pub fn layout(&self) -> Layout {
        let side = match self.window.mode() {
            Mode::Picture => Side::Params,
            Mode::Editor => Side::Editor,
            Mode::Browser(_) => Side::Browser,
        };
        let has_picture =
            self.scene().is_none_or(|scene| scene.picture.is_some()) || self.variable().is_some();
        let plan = Plan {
            panels: self.window.has_panels(),
            side,
            has_picture,
            has_error: self.error().is_some(),
            has_tall_plot: self.viewport.plot().kind != PlotKind::Curves,
        };
        Layout::new(self.window.area(), plan)
    }

    /// `None` if the plot is on show.
    pub fn why_no_plot(&self) -> Option<&'static str> {
        let reason = if self.window.has_panels() {
            "The window is too small for the plot"
        } else {
            "The plot is hidden with the panels: f shows them"
        };
        self.layout().plot.is_empty().then_some(reason)
    }

    /// What the picture and the plot change with.
    pub fn dependencies(&self) -> Dependencies {
        self.scene()
            .map(|scene| scene.dependencies(self.variable()))
            .unwrap_or_default()
    }

    pub fn is_moving(&self) -> bool {
        !self.viewport.is_paused() && self.dependencies().time
    }

    /// While buffers are catching up: the time that they have reached, and the one that they are bound for.
    pub fn catching_up(&self) -> Option<(f64, f64)> {
        let stepped = self.rendered?.stepped.as_ref()?;
        Some((stepped.time, stepped.goal?))
    }

    /// Of the picture on show.
    pub fn time(&self) -> f64 {
        self.catching_up()
            .map_or(self.viewport.time(), |(reached, _)| reached)
    }

    /// `None` where it makes no difference.
    pub fn mouse(&self) -> Option<[f64; 2]> {
        self.viewport
            .pointer()
            .filter(|_| self.dependencies().mouse)
    }

    pub fn aspect(&self) -> f64 {
        self.window
            .pixels_in(self.layout().stage())
            .aspect()
            .max(1e-3)
    }

    fn quality(&self, samples: Option<usize>) -> Quality {
        let (size, resolution) = (
            self.window.pixels_in(self.layout().picture),
            self.window.resolution(),
        );
        Quality {
            size: resolution
                .moving
                .filter(|_| self.is_moving())
                .map_or(size, |area| size.within(area)),
            // Real pixels are drawn as `render` draws them.
            samples: samples.unwrap_or(if resolution.cell.is_some() { 1 } else { 2 }),
        }
    }

    pub fn request(&self, samples: Option<usize>) -> Option<Request> {
        let layout = self.layout();
        let variable = self.variable().map(|variable| variable.name.clone());
        Some(Request {
            focus: Focus {
                scene: self.scene()?.clone(),
                variable,
                plot: self.viewport.plot(),
            },
            inputs: Inputs::at(self.viewport.time(), self.aspect(), self.mouse()),
            view: self.viewport.view(),
            quality: self.quality(samples),
            scan: self.viewport.scan(),
            plot_samples: ui::plot::samples_for(&layout),
            stage: Stage {
                size: self.window.pixels_in(layout.stage()),
                mouse: self.mouse(),
            },
            timeline: self.viewport.timeline(),
            is_preview: self
                .window
                .browser()
                .is_some_and(|browser| browser.scene().is_some()),
            moving: self.is_moving(),
        })
    }

    pub fn param_panel(&self, params: &'a [Param]) -> Params<'a> {
        let is_of_use = |name: &str| {
            Param::built_in(name).is_none() || params.iter().any(|param| param.name == name)
        };
        let mut hints: Vec<(&str, &str)> = keys::HINTS
            .iter()
            .copied()
            .filter(|(_, action)| is_of_use(action))
            .collect();
        let resolution = self.window.resolution();
        if resolution.has_offer {
            hints.insert(
                hints.len() - 2,
                (
                    "x",
                    if resolution.cell.is_some() {
                        "blocks"
                    } else {
                        "pixels"
                    },
                ),
            );
        }
        Params {
            params,
            selected: self.run.chosen(),
            printed: self.run.printed(),
            hints,
        }
    }

    /// Also returns how far an open page can scroll.
    pub fn draw(&self, extras: &Extras) -> (Frame, usize) {
        let (mut cells, layout) = (Buffer::empty(self.window.area()), self.layout());
        let rendered = self
            .rendered
            .filter(|_| self.scene().is_some() || self.run.error().is_none());
        self.draw_side(layout.side, &mut cells);
        match rendered {
            Some(rendered) => self.draw_rendered(rendered, &layout, &mut cells),
            None => ui::plot::draw_empty(layout.plot, &mut cells),
        }
        if let Some(error) = self.error() {
            ui::panels::error::draw(error, layout.error, &mut cells);
        }
        ui::panels::error::draw_warnings(
            &self.warnings(),
            if layout.picture.is_empty() {
                layout.plot
            } else {
                layout.picture
            },
            &mut cells,
        );
        self.draw_status(extras, &layout, &mut cells);
        let furthest = self.draw_dialogs(&mut cells);
        let image = rendered.map(|rendered| Placed {
            image: rendered.image.clone(),
            area: layout.picture,
        });
        (Frame { cells, image }, furthest)
    }

    fn draw_side(&self, panel: Rect, cells: &mut Buffer) {
        match self.window.mode() {
            Mode::Picture => self.param_panel(&self.run.params()).draw(panel, cells),
            Mode::Browser(browser) => ui::panels::browser::draw(
                browser.entries(),
                browser.row(),
                browser.summary(),
                panel,
                cells,
            ),
            Mode::Editor => {
                let editor = self.text.editor();
                let pane = EditorPane {
                    name: &self.text.origin().short_name(),
                    unsaved: self.text.is_unsaved(),
                    text: editor.text(),
                    highlighter: assist::highlight,
                    top: editor.top(),
                    cursor: editor.buffer().cursor(),
                    selection: editor.buffer().selection(),
                    error: self.error_offset(),
                    footer: editor
                        .footer()
                        .unwrap_or_else(|| Footer::Keys(keys::described(keys::EDITOR))),
                };
                pane.draw(panel, cells);
            }
        }
    }

    fn draw_rendered(&self, rendered: &Rendered, layout: &Layout, cells: &mut Buffer) {
        if let (Some(variable), Some(range)) = (self.variable(), rendered.range) {
            let step = (range.high - range.low).max(1e-3) / 50.0;
            let [low, high] = [range.low, range.high].map(|end| ui::plot::label(end, step));
            let values = if low == high {
                low
            } else {
                format!("{low} to {high}")
            };
            ui::overlays::picture::caption(
                &format!("{}: {values}", variable.name),
                layout.picture,
                cells,
            );
        }
        let (view, scan) = (self.viewport.view(), self.viewport.scan());
        let mut place = String::new();
        if !layout.picture.is_empty() {
            place += &format!(
                " at y = {}",
                ui::plot::label(view.y(scan), 0.05 / view.zoom)
            );
        }
        if view.zoom != 1.0 {
            place += &format!(", zoom ×{}", ui::plot::label(view.zoom, view.zoom / 30.0));
        }
        let has_keys = matches!(self.window.mode(), Mode::Picture);
        match &rendered.plot {
            Some(Plot { subject, chart }) => PlotPane {
                subject,
                chart,
                place: &place,
                has_keys,
            }
            .draw(layout, cells),
            None => ui::plot::draw_empty(layout.plot, cells),
        }
        if !layout.plot.is_empty() && !layout.picture.is_empty() && has_keys {
            ui::overlays::picture::mark_scan_line(scan, layout.picture, cells);
        }
    }

    fn draw_status(&self, extras: &Extras, layout: &Layout, cells: &mut Buffer) {
        let origin = self
            .window
            .browser()
            .map_or(self.text.origin(), |browser| browser.chosen());
        let status = Status {
            scene: &origin.short_name(),
            unsaved: self.text.is_unsaved(),
            time: self.dependencies().time.then_some(self.time()),
            paused: self.viewport.is_paused(),
            fps: extras.traffic.fps,
            engine: self
                .rendered
                .map_or("no picture yet", |rendered| &rendered.engine),
            color: extras.color,
            bytes_per_second: extras.traffic.bytes_per_second,
            help_key: if self.window.is_editing() { "F1" } else { "?" },
        };
        status.draw(layout.status, cells);
        let catching_up = self.catching_up().map(|(reached, goal)| {
            format!(
                "Catching up with {goal:.1} s… {:.0}%. Esc stops here",
                100.0 * reached / goal
            )
        });
        if let Some(notice) = self.messages.notice().cloned().or(extras
            .progress
            .clone()
            .or(catching_up)
            .map(Notice::good))
        {
            let area = self.window.area();
            let floor = if layout.error.is_empty() {
                area.height - layout.status.height
            } else {
                layout.error.y
            };
            ui::panels::status::draw_notice(
                &notice.text,
                notice.is_bad,
                Rect {
                    height: floor,
                    ..area
                },
                cells,
            );
        }
    }

    fn draw_dialogs(&self, cells: &mut Buffer) -> usize {
        let area = self.window.area();
        let furthest = match self.window.page() {
            Some((Page::Help, scroll)) => {
                let mut sections = keys::help();
                if self.window.is_editing() {
                    sections.rotate_left(2);
                }
                ui::overlays::dialog::draw_help(&sections, scroll, area, cells)
            }
            Some((Page::Log, scroll)) => {
                let warnings: Vec<String> = self
                    .warnings()
                    .iter()
                    .flat_map(|warning| [Some(warning.headline()), warning.hint_line()])
                    .flatten()
                    .collect();
                let lines: Vec<&str> = self
                    .messages
                    .log()
                    .chain(self.run.printed())
                    .chain(&warnings)
                    .map(String::as_str)
                    .collect();
                ui::overlays::dialog::draw_log(&lines, scroll, area, cells)
            }
            None => 0,
        };
        if let Some(question) = self.text.question() {
            let (title, text) = question.wording(&self.text.origin().short_name());
            let answers: Vec<(&str, &str)> = question
                .choices()
                .iter()
                .map(|choice| (choice.label, choice.meaning))
                .collect();
            ui::overlays::dialog::draw_question(
                title,
                &text,
                &answers,
                self.text.is_listening(),
                area,
                cells,
            );
        }
        furthest
    }
}
