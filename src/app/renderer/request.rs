//! What the render thread is asked for, and what it gives back.

use std::sync::Arc;

use super::Quality;
use crate::engine::{Buffers, DrawError, Snapshot, Stage};
use crate::field::Inputs;
use crate::picture::chart::Chart;
use crate::picture::{Image, Range, View};
use crate::scene::plots::{PlotRequest, PlotSubject};
use crate::scene::{Diagnostic, NamedField, Scene};

/// What to look at. Two are equal when they are of the very same run.
#[derive(Clone, Debug)]
pub struct Focus {
    pub scene: Arc<Scene>,
    pub variable: Option<String>,
    pub plot: PlotRequest,
}

impl Focus {
    pub fn named(&self) -> Option<&NamedField> {
        self.scene.variable(self.variable.as_ref()?)
    }
}

impl PartialEq for Focus {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.scene, &other.scene)
            && (&self.variable, self.plot) == (&other.variable, other.plot)
    }
}

/// What buffers need to know of how time has come to be what it is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Timeline {
    /// The time that the user has asked for. Beyond it, time may slow.
    pub least: f64,
    /// How often the user has turned time back.
    pub rewinds: u32,
}

/// Everything that decides a frame.
#[derive(Clone, Debug, PartialEq)]
pub struct Request {
    pub focus: Focus,
    pub inputs: Inputs,
    pub view: View,
    pub quality: Quality,
    pub scan: f64,
    pub plot_samples: usize,
    pub moving: bool,
    pub stage: Stage,
    pub timeline: Timeline,
    /// Whether the scene is only being browsed.
    pub is_preview: bool,
}

/// How far a scene's buffers have come.
#[derive(Clone, Debug)]
pub struct Stepped {
    pub scene: Arc<Scene>,
    /// Of the picture.
    pub time: f64,
    /// The time that they are catching up with.
    pub goal: Option<f64>,
    /// The share of real time that their steps have lately needed.
    pub load: f64,
    pub snapshot: Snapshot,
}

impl Stepped {
    pub(super) fn buffers(stepped: Option<&Self>) -> Buffers {
        stepped
            .map(|stepped| stepped.snapshot.buffers.clone())
            .unwrap_or_default()
    }
}

#[derive(Clone, Debug)]
pub struct Plot {
    pub subject: PlotSubject,
    pub chart: Chart,
}

#[derive(Debug, Default)]
pub struct Rendered {
    pub image: Arc<Image>,
    /// The values that a variable's picture spans.
    pub range: Option<Range>,
    pub plot: Option<Plot>,
    pub engine: String,
    /// What only drawing could show to be doubtful.
    pub warnings: Vec<Diagnostic>,
    pub stepped: Option<Stepped>,
}

pub enum RenderNews {
    /// For the request of this number.
    DrawReport(u64, Box<Rendered>),
    /// The CPU engine has stepped in.
    Setback(DrawError),
    /// With `--engine gpu` nothing else may draw.
    Failed(DrawError),
}
