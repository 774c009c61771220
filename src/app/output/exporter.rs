//! `p`: saving the view as a large PNG, in the background.

use std::cell::Cell;
use std::time::Duration;

use super::screen::Screen;
use crate::app::state::messages::Notice;
use crate::app::worker::{Notify, Worker};
use crate::engine::{Cpu, Engine, EngineChoice, InstructionSet};
use crate::export::{ExportRequest, Output, export};
use crate::picture::Size;
use crate::system::Cancel;

/// The longer side reaches at least this.
const LONG_SIDE: usize = 3840;
/// How long a cancelled export may take to remove its file.
const TIDYING: Duration = Duration::from_millis(800);

pub enum ExportNews {
    Percent(u32),
    Ended(Notice),
}

pub struct Exporter {
    /// One at a time: each then finds its own fresh name, and the picture keeps a core.
    worker: Worker,
    cancel: Cancel,
    unfinished: usize,
    size: Size,
    percent: u32,
    notify: Notify<ExportNews>,
}

/// What is on the screen, larger. `None` if there is no picture.
pub fn recipe_of(screen: &Screen) -> Option<ExportRequest> {
    let size = enlarged(screen.window.pixels_in(screen.layout().stage()));
    let scene = screen.scene().filter(|_| size.area() > 0)?;
    let show = screen.variable().map(|variable| variable.name.clone());
    let stepped = screen
        .rendered
        .and_then(|rendered| rendered.stepped.as_ref())
        .filter(|_| !scene.buffers.is_empty());
    Some(ExportRequest {
        origin: screen.text.origin().clone(),
        scene: stepped.map_or(scene, |stepped| &stepped.scene).clone(),
        snapshot: stepped.map(|stepped| stepped.snapshot.clone()),
        unsaved_source: screen
            .run
            .working_text()
            .filter(|text| *text != screen.text.saved())
            .map(String::from),
        normalize: show.is_some(),
        range: None,
        region: None,
        seamless: false,
        show,
        size,
        time: stepped.map_or(screen.viewport.time(), |stepped| stepped.time),
        view: screen.viewport.view(),
        mouse: screen.mouse(),
        samples: 1,
    })
}

/// A whole multiple of the screen's pixels, so that the aspect is exactly the view's.
fn enlarged(size: Size) -> Size {
    let factor = LONG_SIDE.div_ceil(size.width.max(size.height).max(1));
    Size {
        width: size.width * factor,
        height: size.height * factor,
    }
}

impl Exporter {
    pub fn new(notify: Notify<ExportNews>) -> Self {
        Self {
            worker: Worker::start(()),
            cancel: Cancel::default(),
            unfinished: 0,
            size: Size::default(),
            percent: 0,
            notify,
        }
    }

    pub fn add(&mut self, recipe: ExportRequest) {
        (self.unfinished, self.size) = (self.unfinished + 1, recipe.size);
        let (cancel, notify) = (self.cancel.clone(), self.notify.clone());
        self.worker
            .add(move |()| notify(ExportNews::Ended(save(&recipe, &cancel, &notify))));
    }

    pub fn hear(&mut self, news: ExportNews) -> Option<Notice> {
        match news {
            ExportNews::Percent(percent) => {
                self.percent = percent;
                None
            }
            ExportNews::Ended(notice) => {
                (self.unfinished, self.percent) = (self.unfinished - 1, 0);
                Some(notice)
            }
        }
    }

    /// `None` when there is nothing to do.
    pub fn progress(&self) -> Option<String> {
        (self.unfinished > 0).then(|| format!("Saving a {} picture… {}%", self.size, self.percent))
    }
}

impl Drop for Exporter {
    fn drop(&mut self) {
        self.cancel.cancel();
        self.worker.finish(TIDYING, |()| ());
    }
}

fn save(recipe: &ExportRequest, cancel: &Cancel, notify: &Notify<ExportNews>) -> Notice {
    let output = Output::fresh_png(&recipe.origin.stem());
    let mut engine = Engine::start(EngineChoice::Cpu, Cpu::new(InstructionSet::chosen(), false));
    let told = Cell::new(0);
    let on_progress = |share: f64| {
        let percent = (100.0 * share) as u32;
        if told.replace(percent) != percent {
            notify(ExportNews::Percent(percent));
        }
    };
    match export(recipe, &output, &mut engine, cancel, &on_progress) {
        Ok(report) => {
            let saved = format!("Saved {} ({})", output.path_of(0).display(), recipe.size);
            Notice::good(
                [
                    vec![saved],
                    report.warnings,
                    report
                        .diagnostics
                        .iter()
                        .map(|warning| warning.headline())
                        .collect(),
                ]
                .concat()
                .join("; "),
            )
        }
        Err(error) => Notice::bad(format!("Cannot save the picture: {error}")),
    }
}
