//! Saves the current view as a large PNG, in the background.

use std::cell::Cell;
use std::time::Duration;

use crate::app::state::{AppState, Notice};
use crate::app::worker::{Notify, Worker};
use crate::engine::{Cpu, Engine, EngineChoice, InstructionSet};
use crate::export::{ExportRequest, Output, export};
use crate::picture::Size;
use crate::scene::NamedField;
use crate::system::Cancel;

const MIN_LONG_SIDE: usize = 3840;
/// A cancelled export gets this long to remove its file.
const CLEANUP_TIMEOUT: Duration = Duration::from_millis(800);

pub enum ExportEvent {
    Percent(u32),
    Ended(Notice),
}

pub struct Exporter {
    /// Exports run one at a time, so each finds an unused name and the live picture keeps a core.
    worker: Worker,
    cancel: Cancel,
    unfinished: usize,
    size: Size,
    percent: u32,
    notify: Notify<ExportEvent>,
}

/// Describes a larger copy of the picture on the screen, if there is one.
pub fn export_request(state: &AppState) -> Option<ExportRequest> {
    let mut size = state.pixels_in(state.layout().main());
    // A whole multiple of the screen's pixels has exactly the view's aspect ratio.
    let factor = MIN_LONG_SIDE.div_ceil(size.width.max(size.height).max(1));
    (size.width, size.height) = (size.width * factor, size.height * factor);
    let scene = state.scene().filter(|_| size.area() > 0)?;
    let show = state.variable().map(|variable| variable.name.clone());
    let simulation = state.simulation().filter(|_| !scene.buffers.is_empty());
    let text = state.runner.scene_text();
    Some(ExportRequest {
        origin: state.file.origin().clone(),
        scene: simulation.map_or(scene, |it| &it.scene).clone(),
        snapshot: simulation.map(|it| it.snapshot.clone()),
        unsaved_source: (text.filter(|text| *text != state.file.saved_text())).map(String::from),
        normalize: state.variable().is_some_and(NamedField::is_stretched),
        range: None,
        region: None,
        seamless: false,
        show,
        size,
        time: simulation.map_or(state.viewport.time(), |it| it.time),
        view: state.viewport.view(),
        pointer: state.pointer(),
        samples: 1,
    })
}

impl Exporter {
    pub fn new(notify: Notify<ExportEvent>) -> Self {
        Self {
            worker: Worker::start(()),
            cancel: Cancel::default(),
            unfinished: 0,
            size: Size::default(),
            percent: 0,
            notify,
        }
    }

    pub fn add(&mut self, request: ExportRequest) {
        (self.unfinished, self.size) = (self.unfinished + 1, request.size);
        let (cancel, notify) = (self.cancel.clone(), self.notify.clone());
        self.worker
            .add(move |()| notify(ExportEvent::Ended(save(&request, &cancel, &notify))));
    }

    /// Returns a notice when an export has ended.
    pub fn handle(&mut self, event: ExportEvent) -> Option<Notice> {
        match event {
            ExportEvent::Percent(percent) => self.percent = percent,
            ExportEvent::Ended(notice) => {
                (self.unfinished, self.percent) = (self.unfinished - 1, 0);
                return Some(notice);
            }
        }
        None
    }

    /// Returns `None` while the exporter is idle.
    pub fn progress(&self) -> Option<String> {
        (self.unfinished > 0).then(|| format!("Saving a {} picture… {}%", self.size, self.percent))
    }
}

impl Drop for Exporter {
    fn drop(&mut self) {
        self.cancel.cancel();
        self.worker.finish(CLEANUP_TIMEOUT, |()| ());
    }
}

fn save(request: &ExportRequest, cancel: &Cancel, notify: &Notify<ExportEvent>) -> Notice {
    let output = Output::fresh_png(&request.origin.stem());
    let mut engine = Engine::start(EngineChoice::Cpu, Cpu::new(InstructionSet::chosen(), false));
    let reported = Cell::new(0);
    let on_progress = |fraction: f64| {
        let percent = (100.0 * fraction) as u32;
        if reported.replace(percent) != percent {
            notify(ExportEvent::Percent(percent));
        }
    };
    match export(request, &output, &mut engine, cancel, &on_progress) {
        Ok(report) => {
            let path = output.path_of(0);
            let mut parts = vec![format!("Saved {} ({})", path.display(), request.size)];
            parts.extend(report.warnings);
            parts.extend(report.diagnostics.iter().map(|warning| warning.headline()));
            Notice::info(parts.join("; "))
        }
        Err(error) => Notice::error(format!("Cannot save the picture: {error}")),
    }
}
