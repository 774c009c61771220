//! What the render thread is asked for, and what it gives back.

use std::sync::Arc;

use super::Quality;
use crate::engine::DrawError;
use crate::field::Inputs;
use crate::picture::chart::Chart;
use crate::picture::{Image, Range, View};
use crate::script::plots::Subject;
use crate::script::{Diagnostic, Scene};

/// What to look at. Two are equal when they are of the very same run.
#[derive(Clone, Debug)]
pub struct Focus {
    pub scene: Arc<Scene>,
    pub variable: Option<String>,
    pub octaves: bool,
}

impl PartialEq for Focus {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.scene, &other.scene)
            && (&self.variable, self.octaves) == (&other.variable, other.octaves)
    }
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
}

#[derive(Debug, Default)]
pub struct Rendered {
    pub image: Arc<Image>,
    /// The values that a variable's picture spans.
    pub range: Option<Range>,
    pub chart: Option<(Subject, Chart)>,
    pub engine: String,
    /// What only drawing could show to be doubtful.
    pub warning: Option<Diagnostic>,
}

pub enum RenderNews {
    /// For the request of this number.
    Drawn(u64, Box<Rendered>),
    /// The CPU engine has stepped in.
    Setback(DrawError),
    /// With `--engine gpu` nothing else may draw.
    Failed(DrawError),
}
