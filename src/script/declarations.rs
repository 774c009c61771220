//! What a running script has declared so far.

use std::collections::HashMap;

use rhai::{Dynamic, ImmutableString, Position};

use super::buffers::Buffers;
use super::fault::{Fault, Spot};
use crate::field::{LoopSite, Vector};
use crate::picture::Range;
use crate::scene::{FractalCall, Param, Settings};

const MAX_WARNINGS: usize = 20;
/// Lines of `print` that one run keeps.
const MAX_LOG_LINES: usize = 1000;

#[derive(Default)]
pub struct Declarations {
    pub settings: Settings,
    pub params: Vec<Param>,
    pub plots: Vec<(String, Vector)>,
    pub plot_x: Option<Range>,
    pub plot_y: Option<Range>,
    pub fractals: Vec<FractalCall>,
    pub buffers: Buffers,
    /// Tells whether only some pixels have come to where the script is.
    pub has_parted: Option<Box<dyn Fn() -> bool>>,
    pub log: Vec<String>,
    pub warnings: Vec<(Spot, Fault)>,
    /// Calls that are doubtful only if the picture turns out a certain way.
    pub suspects: Vec<(Spot, Suspect)>,
    /// Where each loop of the graph was written, by its site.
    pub loops: Vec<Spot>,
    /// How many of those are being recorded.
    pub open_loops: usize,
    /// Whether something in them would be more exact with plain numbers.
    pub wants_plain: bool,
    /// By file and name: the top-level variables that functions read.
    pub globals: HashMap<(usize, ImmutableString), Global>,
    /// The script's functions that are running, each with its number of parameters.
    pub calls: Vec<(ImmutableString, usize)>,
    /// Where the body of the last of those to end is written.
    pub last_ended: Position,
    /// Whether a call that failed is being tried another way.
    pub is_retrying: bool,
}

pub struct Global {
    pub value: Dynamic,
    pub read_at: Spot,
}

pub enum Suspect {
    /// This noise function was given this plain number as its position.
    NoiseAtPoint(&'static str, f64),
    /// A vec3 that `rotate` made.
    Turned(Vector),
    /// A vec3 that `palette` made.
    Color(Vector),
}

/// How far a script has come in its output.
#[derive(Clone, Copy)]
pub struct Progress {
    log: usize,
    plots: usize,
    warnings: usize,
    buffers: (usize, usize),
}

impl Declarations {
    /// A built-in parameter, which this use brings into the panel.
    pub fn built_in(&mut self, name: &str) -> Option<&Param> {
        let mut default = Param::built_in(name)?;
        if self.params.iter().all(|param| param.name != name) {
            default.value = self.settings.value_of(&default);
            self.params.push(default);
        }
        self.params.iter().find(|param| param.name == name)
    }

    /// One warning for each place, however often it runs.
    pub fn warn(&mut self, spot: Spot, fault: Fault) {
        if self.warnings.len() < MAX_WARNINGS
            && self.warnings.iter().all(|(known, _)| *known != spot)
        {
            self.warnings.push((spot, fault));
        }
    }

    /// For a doubt about a value that varies, which may be only a loop's counter.
    pub fn warn_or_unroll(&mut self, spot: Spot, fault: Fault) {
        self.wants_plain = true;
        self.warn(spot, fault);
    }

    /// Only the latest are kept, as the picture is made last.
    pub fn suspect(&mut self, spot: Spot, suspect: Suspect) {
        if self.suspects.len() == MAX_WARNINGS {
            self.suspects.remove(0);
        }
        self.suspects.push((spot, suspect));
    }

    pub fn print(&mut self, text: &str) {
        for line in text.split('\n').take(MAX_LOG_LINES + 1 - self.log.len()) {
            let is_over = self.log.len() == MAX_LOG_LINES;
            self.log.push(if is_over {
                "(further output is left out)".into()
            } else {
                line.chars().take(2000).collect()
            });
        }
    }

    pub fn site(&mut self, spot: Spot) -> LoopSite {
        let index = self
            .loops
            .iter()
            .position(|known| *known == spot)
            .unwrap_or_else(|| {
                self.loops.push(spot);
                self.loops.len() - 1
            });
        LoopSite(index as u32)
    }

    pub fn progress(&self) -> Progress {
        Progress {
            log: self.log.len(),
            plots: self.plots.len(),
            warnings: self.warnings.len(),
            buffers: self.buffers.progress(),
        }
    }

    /// Forgets the output of turns that are about to run again.
    pub fn go_back(&mut self, to: Progress) {
        self.log.truncate(to.log);
        self.plots.truncate(to.plots);
        self.warnings.truncate(to.warnings);
        self.buffers.go_back(to.buffers);
    }
}
