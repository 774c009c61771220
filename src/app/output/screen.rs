//! Draws the state with the widgets of `ui`.

use super::editor_panel::editor_panel;
use super::hints;
use super::meter::Throughput;
use crate::app::input::keys;
use crate::app::renderer::RenderedFrame;
use crate::app::state::{AppState, Mode, Notice, Page};
use crate::scene::plots::PlotKind;
use crate::term::{ColorMode, Frame, PlacedImage, Protocol};
use crate::ui::messages::{MessagePanel, Report};
use crate::ui::plot::{PlotPanel, format_number};
use crate::ui::status::{Edits, StatusLine};
use crate::ui::{self, Buffer, Layout, Rect};

/// Returns the frame, and how far the open page can scroll, which only drawing it reveals.
pub fn draw(
    state: &AppState,
    throughput: Throughput,
    color_mode: ColorMode,
    protocol: Option<Protocol>,
    export_progress: Option<String>,
) -> (Frame, usize) {
    let (mut cells, layout) = (Buffer::empty(state.area), state.layout());
    let mut report = report(state, export_progress);
    let editor = (state.is_editing()).then(|| editor_panel(state, std::mem::take(&mut report)));
    let messages = MessagePanel::new(&report, layout.messages);
    let layout = layout.above(messages.area());
    layout.draw_background(&mut cells);
    // After a broken scene is opened, the last picture is still that of the scene before.
    let is_outdated = state.scene().is_none() && state.runner.error().is_some();
    let rendered = state.rendered.as_deref().filter(|_| !is_outdated);
    draw_lists(state, &layout, &mut cells);
    if let Some(editor) = editor {
        editor.draw(layout.side, &mut cells);
    }
    match rendered {
        Some(rendered) => draw_plot_and_marks(state, rendered, &layout, color_mode, &mut cells),
        None => ui::plot::draw_empty(layout.plot, &mut cells),
    }
    messages.draw(&mut cells);
    let open = state.file.origin();
    let shown = state.browser().map_or(open, |browser| browser.selected());
    let run_key = hints::run_key();
    let status = StatusLine {
        edits: match state.is_manual {
            _ if !state.held.is_empty() => Edits::Held(&run_key),
            true => Edits::Manual,
            false => Edits::Automatic,
        },
        scene: &shown.short_name(),
        is_unsaved: shown == open && state.file.is_unsaved(),
        time: state.dependencies().time.then_some(state.shown_time()),
        is_paused: state.viewport.is_paused(),
        fps: throughput.fps,
        engine: (state.rendered.as_ref()).map_or("no picture yet", |it| &it.engine),
        color_mode: protocol.map_or(color_mode.name(), Protocol::name),
        bytes_per_second: throughput.bytes_per_second,
        help_key: &hints::help_key(state),
    };
    status.draw(layout.status, &mut cells);
    let max_scroll = draw_page(state, &mut cells);
    if let Some(question) = state.question() {
        let (title, text) = question.wording(&state.file.origin().short_name());
        let (answers, is_ready) = (question.answers(), state.file.accepts_answers());
        let room = if state.is_performing {
            layout.side
        } else {
            state.area
        };
        ui::dialog::draw_question(title, &text, &answers, is_ready, room, &mut cells);
    }
    let image = rendered.map(|rendered| PlacedImage {
        image: rendered.image.clone(),
        area: layout.picture,
    });
    (Frame { cells, image }, max_scroll)
}

/// Returns the area of the editor's text, which the messages and the footer take rows from.
pub fn editor_text_area(state: &AppState, export_progress: Option<String>) -> Rect {
    editor_panel(state, report(state, export_progress)).text_area(state.layout().side)
}

/// Draws the parameters, or the browser's scenes.
fn draw_lists(state: &AppState, layout: &Layout, cells: &mut Buffer) {
    let area = layout.side;
    match &state.mode {
        Mode::Picture => {
            let (printed, hints) = (state.runner.printed(), hints::for_params(state));
            state.params_panel().draw(printed, &hints, area, cells);
        }
        Mode::Browser(browser) => {
            let (entries, hints) = (browser.entries(), hints::for_browser());
            ui::browser::draw(
                entries,
                browser.row(),
                browser.summary(),
                &hints,
                area,
                cells,
            );
        }
        Mode::Editor => ui::param_grid::draw(&state.runner.params(), layout.param_grid, cells),
    }
}

fn draw_plot_and_marks(
    state: &AppState,
    frame: &RenderedFrame,
    layout: &Layout,
    color_mode: ColorMode,
    cells: &mut Buffer,
) {
    if let (Some(variable), Some(range)) = (state.variable(), frame.range)
        && !state.is_performing
    {
        ui::marks::draw_caption(&variable.name, range, layout.picture, cells);
    }
    let (view, scan_line) = (state.viewport.view(), state.viewport.scan_line());
    let mut position = String::new();
    if !layout.picture.is_empty() {
        let y = format_number(view.y(scan_line), 0.05 / view.zoom);
        position += &format!(" at y = {y}");
    }
    if view.zoom != 1.0 {
        position += &format!(", zoom ×{}", format_number(view.zoom, view.zoom / 30.0));
    }
    let has_keys = matches!(state.mode, Mode::Picture);
    if let Some(plot) = &frame.plot {
        let hints = has_keys.then(|| hints::for_plot(&plot.subject));
        let panel = PlotPanel {
            subject: &plot.subject,
            chart: &plot.chart,
            position: &position,
            hints: &hints.unwrap_or_default(),
            distinct_colors: distinct_colors(color_mode),
        };
        panel.draw(layout, cells);
    } else {
        ui::plot::draw_empty(layout.plot, cells);
    }
    // A spectrum is taken over many lines.
    let is_section = !layout.plot.is_empty() && state.viewport.plot().kind != PlotKind::Spectrum;
    if is_section && !layout.picture.is_empty() && has_keys {
        ui::marks::draw_scan_line(scan_line, layout.picture, cells);
    }
}

/// Returns how many curves can be told apart by their colours alone.
fn distinct_colors(color_mode: ColorMode) -> usize {
    match color_mode {
        ColorMode::Mono => 1,
        ColorMode::Palette16 => 3,
        ColorMode::Palette256 | ColorMode::True => 7,
    }
}

/// Progress is shown only while there is no other notice.
fn report(state: &AppState, export_progress: Option<String>) -> Report<'_> {
    if !state.shows_messages() {
        return Report::default();
    }
    let catch_up = state.catch_up().map(|(reached, target)| {
        let percent = 100.0 * reached / target;
        format!("Catching up with {target:.1} s… {percent:.0}%. Esc stops here")
    });
    let progress = export_progress.or(catch_up).map(Notice::info);
    let notice = state.messages.notice().cloned().or(progress);
    Report {
        error: state.error(),
        warnings: state.warnings(),
        notice: notice.map(|notice| (notice.text, notice.is_error)),
    }
}

/// Returns how far the page can scroll.
fn draw_page(state: &AppState, cells: &mut Buffer) -> usize {
    match state.page {
        Some((Page::Help, scroll)) => {
            let mut sections = keys::help();
            if state.is_editing() {
                // The editor's sections come first.
                sections.rotate_left(2);
            }
            ui::dialog::draw_help(&sections, scroll, cells)
        }
        Some((Page::Log, scroll)) => {
            let mut lines: Vec<String> = state.messages.log().cloned().collect();
            lines.extend_from_slice(state.runner.printed());
            for diagnostic in state.error().into_iter().chain(state.warnings()) {
                lines.retain(|line| *line != diagnostic.headline());
                lines.push(diagnostic.headline());
                lines.extend(diagnostic.hint_line());
            }
            ui::dialog::draw_log(&lines, scroll, cells)
        }
        None => 0,
    }
}
