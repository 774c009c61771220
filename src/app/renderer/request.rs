//! What the render thread is asked for, and what it gives back.

use std::sync::Arc;

use super::Quality;
use crate::engine::DrawError;
use crate::field::Inputs;
use crate::picture::chart::Chart;
use crate::picture::{Image, Range, View};
use crate::script::plots::{Subject, Wish};
use crate::script::{Diagnostic, Named, Scene};

/// What to look at. Two are equal when they are of the very same run.
#[derive(Clone, Debug)]
pub struct Focus {
    pub scene: Arc<Scene>,
    pub variable: Option<String>,
    pub plot: Wish,
}

impl Focus {
    pub fn named(&self) -> Option<&Named> {
        self.scene.variable(self.variable.as_ref()?)
    }
}

impl PartialEq for Focus {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.scene, &other.scene)
            && (&self.variable, self.plot) == (&other.variable, other.plot)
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

#[derive(Clone, Debug)]
pub struct Plot {
    pub subject: Subject,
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
