//! What a running script has declared and reported so far.
//!
//! Every function that we give to Rhai holds the same [`SharedState`]. Each part of that state is a
//! small type that keeps its own rules, such as the limit on plots.

mod buffers;
mod functions;
mod loop_sites;
mod messages;
mod params;
mod plots;

use std::cell::RefCell;
use std::rc::Rc;

pub use buffers::{DEFAULT_RATE, PlannedBuffer};
pub use loop_sites::Site;

use crate::document::{Imports, Origin};
use crate::glsl::Library;
use crate::scene::{FirstValue, FractalCall, Settings};
use crate::script::diagnostics::{PictureLints, Problem, Span};
use crate::script::flow::Builder;

pub type SharedState = Rc<RefCell<RunState>>;

#[derive(Default)]
pub struct RunState {
    // These become parts of the scene.
    pub params: params::Params,
    pub plots: plots::Plots,
    pub buffers: buffers::Buffers,
    pub fractals: Vec<FractalCall>,
    pub probed: FirstValue,
    pub loop_sites: loop_sites::LoopSites,
    pub imports: Imports,
    // These are for the script's author.
    pub log: messages::Log,
    pub warnings: messages::Warnings,
    pub picture_lints: PictureLints,
    /// The imported shaders, which have warnings of their own.
    pub shaders: Vec<Rc<Library>>,
    // These matter only while the script runs.
    /// Where each of the run's files comes from. A [`Span`] holds an index into this list.
    pub origins: Vec<Origin>,
    /// Whether `image` has been given `edge: "clamp"`, which a landscape must then keep.
    pub asks_to_clamp: bool,
    pub globals: functions::Globals,
    pub calls: functions::CallStack,
    pub builder: Rc<Builder>,
}

/// The amount of output at one moment of a run.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    log: usize,
    plots: usize,
    warnings: usize,
    buffers: (usize, usize),
}

impl RunState {
    pub fn new(settings: Settings) -> Self {
        Self {
            params: params::Params::new(settings),
            ..Self::default()
        }
    }

    /// Warns about a varying value, unless unrolling the enclosing loop makes it constant.
    pub fn warn_or_unroll(&mut self, span: Span, problem: Problem) {
        self.builder.needs_constants();
        self.warnings.add(span, problem);
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            log: self.log.len(),
            plots: self.plots.len(),
            warnings: self.warnings.len(),
            buffers: self.buffers.checkpoint(),
        }
    }

    pub fn has_printed_since(&self, checkpoint: Checkpoint) -> bool {
        self.log.len() > checkpoint.log
    }

    /// Forgets the output of iterations that are about to run again.
    pub fn roll_back(&mut self, to: Checkpoint) {
        self.log.truncate(to.log);
        self.plots.truncate(to.plots);
        self.warnings.truncate(to.warnings);
        self.buffers.roll_back(to.buffers);
    }
}
