//! What an export draws, and the command line that draws it again.

use std::path::Path;
use std::sync::Arc;

use crate::document::Origin;
use crate::engine::Snapshot;
use crate::field::{Inputs, Pointer, Program};
use crate::picture::{Range, Region, Size, View};
use crate::scene::{NamedField, Param, Scene, plots};
use crate::system::shell::CommandLine;

#[derive(Clone, Debug)]
pub struct ExportRequest {
    pub origin: Origin,
    pub scene: Arc<Scene>,
    /// Script text that no file holds. A PNG stores it beside the command line.
    pub unsaved_source: Option<String>,
    /// A variable to draw instead of the picture.
    pub show: Option<String>,
    pub size: Size,
    pub time: f64,
    pub view: View,
    pub pointer: Pointer,
    pub samples: usize,
    pub normalize: bool,
    /// The values that are mapped to 0 and 1.
    pub range: Option<Range>,
    /// A rectangle to draw instead of the view.
    pub region: Option<Region>,
    /// Whether an animation is made to end where it began.
    pub seamless: bool,
    /// Buffers to draw as they are. Without a snapshot, the buffers are stepped from time 0.
    pub snapshot: Option<Snapshot>,
}

impl ExportRequest {
    /// The program to draw, or `None` if the scene has only plots.
    pub fn program(&self) -> Option<Arc<Program>> {
        self.scene.shown(self.variable())
    }

    pub(super) fn variable(&self) -> Option<&NamedField> {
        self.scene.variable(self.show.as_ref()?)
    }

    pub fn reads_buffers(&self) -> bool {
        let plots = || plots::plotted_curves(&self.scene).program;
        self.program().unwrap_or_else(plots).dependencies().buffers
    }

    pub(super) fn inputs(&self, time: f64) -> Inputs {
        // A shader finds its way in its buffers by their pixels, so a snapshot is drawn enlarged.
        let mut buffers = self.snapshot.iter().flat_map(|snapshot| &snapshot.buffers);
        let pass = buffers.find(|buffer| buffer.plan.spec.is_pass());
        let height = pass.map_or(self.size, |buffer| buffer.values.size).height;
        Inputs::new(time, self.size.aspect(), height, self.pointer)
    }

    pub(super) fn remaps_values(&self) -> bool {
        self.normalize || self.range.is_some()
    }

    /// Whether [`Self::command`] gives the same buffers. It cannot replay what the user did in the
    /// live view, and a snapshot of `previous` or of a pass has the size of the screen that it was on.
    pub(super) fn is_reproducible(&self) -> bool {
        let Some(snapshot) = self.snapshot.as_ref().filter(|_| self.reads_buffers()) else {
            return true;
        };
        let mut buffers = self.scene.buffers.iter();
        !snapshot.has_history && buffers.all(|plan| plan.spec.rows.is_some())
    }

    /// The command line for the picture at `time`, without the output or any flag at its default.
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
        if let Some(mouse) = self.pointer.position {
            line.flag("--mouse", pair(mouse));
        }
        let [x, y, z, w] = self.pointer.drag;
        let is_implied = self.pointer == Pointer::held_at(self.pointer.position);
        if !is_implied && self.scene.dependencies(self.variable()).drag {
            line.flag("--drag", format!("{x},{y},{z},{w}"));
        }
        if self.samples != 1 {
            line.flag("--samples", self.samples);
        }
        if let Some(name) = &self.show {
            line.flag("--show", name);
        }
        self.scene.shader_options.add_to(&mut line);
        for setting in self.scene.params.iter().filter_map(Param::as_setting) {
            line.flag("--set", setting);
        }
        if let Some(Range { low, high }) = self.range {
            line.flag("--range", pair([low, high]));
        }
        if let Some(Region { x, y }) = self.region {
            line.flag("--region", format!("{},{},{},{}", x[0], y[0], x[1], y[1]));
        }
        if self.seamless {
            line.word("--loop");
        }
        if self.normalize {
            line.word("--normalize");
        }
        line
    }
}
