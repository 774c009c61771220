//! What to draw for a file, and the command that draws it again.

use std::path::Path;
use std::sync::Arc;

use crate::document::Origin;
use crate::engine::{Job, Snapshot, Stage, Still};
use crate::field::{Edge, Inputs, Program};
use crate::picture::{Grid, Range, Region, Size, View};
use crate::scene::{Scene, plots};
use crate::system::shell::CommandLine;

#[derive(Clone, Debug)]
pub struct Recipe {
    pub origin: Origin,
    pub scene: Arc<Scene>,
    /// Script text that no file holds, to go in a PNG beside the command.
    pub unsaved_source: Option<String>,
    /// A variable to draw in the picture's place.
    pub show: Option<String>,
    pub size: Size,
    pub time: f64,
    pub view: View,
    pub mouse: Option<[f64; 2]>,
    pub samples: usize,
    pub normalize: bool,
    /// The values to stretch to 0 to 1.
    pub range: Option<Range>,
    /// In place of the view.
    pub region: Option<Region>,
    /// Whether an animation is made to end where it began.
    pub loops: bool,
    /// Buffers to draw as they are, in place of those that the steps from 0 would give.
    pub snapshot: Option<Snapshot>,
}

impl Recipe {
    pub(super) fn inputs(&self, time: f64) -> Inputs {
        Inputs::at(time, self.size.aspect(), self.mouse)
    }

    pub(super) fn job(&self, still: &Still, rows: std::ops::Range<usize>) -> Job {
        let mut job = still.job(rows.clone());
        if let Some(region) = self.region {
            (job.grid, job.inputs.pixel) = (
                Grid::over(self.size, region, self.samples, rows),
                region.pitch(self.size),
            );
        }
        job
    }

    pub(super) fn stage(&self) -> Stage {
        Stage {
            size: self.size,
            mouse: self.mouse,
        }
    }

    /// Whether what it draws is made from any buffer.
    pub fn reads_buffers(&self) -> bool {
        self.program()
            .unwrap_or_else(|| plots::own_curves(&self.scene).program)
            .dependencies()
            .buffers
    }

    /// Whether its region leaves the grid of a buffer that does not wrap.
    pub(super) fn overreaches_buffers(&self) -> bool {
        let leaves =
            |ends: [f64; 2], most: f64| ends.iter().any(|end| !(-1e-6..most + 1e-6).contains(end));
        self.region
            .is_some_and(|Region { x, y }| leaves(x, self.size.aspect()) || leaves(y, 1.0))
            && self
                .scene
                .buffers
                .iter()
                .any(|plan| plan.spec.edge == Edge::Clamp)
            && self.reads_buffers()
    }

    /// Whether its command draws other buffers than it does. `previous` has the size of the screen that it was on.
    pub(super) fn is_unrepeatable(&self) -> bool {
        let has_previous = self
            .scene
            .buffers
            .iter()
            .any(|plan| plan.spec.rows.is_none());
        self.reads_buffers()
            && self
                .snapshot
                .as_ref()
                .is_some_and(|snapshot| snapshot.has_history || has_previous)
    }

    pub(super) fn stretches(&self) -> bool {
        self.normalize || self.range.is_some()
    }

    /// `None` for a scene of plots alone.
    pub fn program(&self) -> Option<Arc<Program>> {
        self.scene.shown(
            self.show
                .as_ref()
                .and_then(|name| self.scene.variable(name)),
        )
    }

    /// The command line for the picture at `time`, less its output and what is at its default.
    pub(super) fn command(&self, time: f64) -> CommandLine {
        let pair = |[x, y]: [f64; 2]| format!("{x},{y}");
        let mut line = CommandLine::new("fbmtui");
        line.word("render");
        line.path(Path::new(&self.origin.name()));
        line.flag("--size", self.size);
        if time != 0.0 {
            line.flag("--time", time);
        }
        if self.view.zoom != 1.0 {
            line.flag("--zoom", self.view.zoom);
        }
        if self.view.pan != [0.0; 2] {
            line.flag("--pan", pair(self.view.pan));
        }
        if let Some(mouse) = self.mouse {
            line.flag("--mouse", pair(mouse));
        }
        if self.samples != 1 {
            line.flag("--samples", self.samples);
        }
        if let Some(name) = &self.show {
            line.flag("--show", name);
        }
        for setting in self
            .scene
            .params
            .iter()
            .filter_map(|param| param.as_setting())
        {
            line.flag("--set", setting);
        }
        if let Some(Range { low, high }) = self.range {
            line.flag("--range", pair([low, high]));
        }
        if let Some(Region { x, y }) = self.region {
            line.flag(
                "--region",
                format!("{},{}", pair([x[0], y[0]]), pair([x[1], y[1]])),
            );
        }
        if self.loops {
            line.word("--loop");
        }
        if self.normalize {
            line.word("--normalize");
        }
        line
    }
}
