//! What the render thread is asked for, and what it gives back.

use std::sync::Arc;
use std::time::Duration;

use super::Quality;
use crate::engine::{DrawError, PictureState, Snapshot};
use crate::field::{Inputs, Pointer};
use crate::picture::chart::Chart;
use crate::picture::{Image, Range, View};
use crate::scene::plots::{PlotRequest, PlotSubject};
use crate::scene::{Diagnostic, NamedField, Scene};
use crate::system::Cancel;

/// A request on its way to the render thread.
pub struct RenderTask {
    pub request: RenderRequest,
    pub number: u64,
    pub frame_period: Duration,
    /// This is set once there is a newer task.
    pub cancel: Cancel,
}

/// What to show of a scene. Two selections are equal only if their scenes come from the same run.
#[derive(Clone, Debug)]
pub struct SceneSelection {
    pub scene: Arc<Scene>,
    pub variable: Option<String>,
    pub plot: PlotRequest,
}

impl SceneSelection {
    pub fn field(&self) -> Option<&NamedField> {
        self.scene.variable(self.variable.as_ref()?)
    }
}

impl PartialEq for SceneSelection {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.scene, &other.scene)
            && (&self.variable, self.plot) == (&other.variable, other.plot)
    }
}

/// How the user has changed the time, which a scene with buffers needs to know.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Timeline {
    /// The buffers must catch up with this time. Beyond it, time slows if they cannot keep up.
    pub min_time: f64,
    /// This counts the jumps back in time.
    pub rewinds: u32,
}

/// Asks for the buffers to go back to a checkpoint. That is done once for each request to do so.
#[derive(Clone, Debug, Default)]
pub struct Restore(Option<Arc<Snapshot>>);

impl Restore {
    pub fn to(checkpoint: &Snapshot) -> Self {
        Self(Some(Arc::new(checkpoint.clone())))
    }

    /// Becomes `latest`, and returns its checkpoint if this is a new request.
    pub fn follow(&mut self, latest: &Self) -> Option<&Snapshot> {
        let is_new = std::mem::replace(self, latest.clone()) != *latest;
        self.0.as_deref().filter(|_| is_new)
    }
}

impl PartialEq for Restore {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }
}

/// Everything that decides a frame.
#[derive(Clone, Debug, PartialEq)]
pub struct RenderRequest {
    pub selection: SceneSelection,
    pub inputs: Inputs,
    pub view: View,
    pub quality: Quality,
    pub scan_line: f64,
    pub plot_samples: usize,
    pub is_moving: bool,
    pub picture_state: PictureState,
    pub timeline: Timeline,
    pub restore: Restore,
    /// The scene is the browser's preview.
    pub is_preview: bool,
}

/// How far a scene's buffers have come.
#[derive(Clone, Debug)]
pub struct SimulationProgress {
    pub scene: Arc<Scene>,
    /// The buffers have reached this time, and the picture is drawn at it.
    pub time: f64,
    /// While they are catching up, this is the time that they must reach.
    pub target: Option<f64>,
    /// Their latest steps needed this fraction of real time.
    pub load: f64,
    pub snapshot: Snapshot,
}

#[derive(Clone, Debug)]
pub struct Plot {
    pub subject: PlotSubject,
    pub chart: Chart,
}

#[derive(Debug, Default)]
pub struct RenderedFrame {
    pub image: Arc<Image>,
    /// The picture of a variable spans these values.
    pub range: Option<Range>,
    pub plot: Option<Plot>,
    pub engine: String,
    pub pointer: Pointer,
    /// These problems show only when the scene is drawn.
    pub warnings: Vec<Diagnostic>,
    pub simulation: Option<SimulationProgress>,
}

pub enum RenderEvent {
    /// This answers the request with this number. A request may be answered more than once.
    Frame(u64, Box<RenderedFrame>),
    /// The CPU engine has taken over, because wgpu failed in this way.
    Fallback(DrawError),
    /// Nothing could be drawn. With `--engine gpu`, the CPU engine may not take over.
    Failed(DrawError),
}
