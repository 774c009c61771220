//! When and where the scene is looked at, and at what in it.

use std::time::Instant;

use super::messages::Notice;
use crate::app::renderer::Timeline;
use crate::picture::View;
use crate::scene::plots::{PlotKind, PlotRequest};
use crate::scene::{NamedField, Scene};

const TIME_STEP: f64 = 0.1;
const SCAN_STEP: f64 = 0.05;
const ZOOM_STEPS_TO_DOUBLE: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ViewAction {
    Pause,
    StepTime(i32),
    /// Right and up, in picture heights.
    Pan(f64, f64),
    Zoom(i32),
    /// Keeps still what lies this far from the centre, in picture heights.
    ZoomAbout(i32, [f64; 2]),
    Scan(i32),
    /// The pointer is at this position.
    Point([f64; 2]),
    /// Or back to plain curves, if it is on show.
    ShowInPlot(PlotKind),
    StepPlot(i32),
    ShowVariable(i32),
    ShowPicture,
}

impl ViewAction {
    pub fn is_for_plot(self) -> bool {
        matches!(
            self,
            Self::Scan(_) | Self::ShowInPlot(_) | Self::StepPlot(_)
        )
    }
}

pub struct Viewport {
    time: f64,
    paused: bool,
    /// When `time` was last brought up to date, while it runs.
    ticked: Option<Instant>,
    timeline: Timeline,
    /// The time to go on from, if buffers have fallen behind.
    held_back: Option<f64>,
    view: View,
    pointer: Option<[f64; 2]>,
    scan: f64,
    variable: Option<String>,
    plot: PlotRequest,
}

impl Viewport {
    pub fn new(time: f64, paused: bool, view: View) -> Self {
        Self {
            time,
            paused,
            ticked: None,
            timeline: Timeline {
                least: time,
                rewinds: 0,
            },
            held_back: None,
            view,
            pointer: None,
            scan: 0.5,
            variable: None,
            plot: PlotRequest::default(),
        }
    }

    pub fn apply(&mut self, action: ViewAction, scene: Option<&Scene>) -> Option<Notice> {
        match action {
            ViewAction::Pause => self.paused ^= true,
            ViewAction::StepTime(steps) => {
                self.paused = true;
                // Dividing gives 0.3 where multiplying would not, and adding zero drops a minus from 0.
                self.jump_to(
                    (self.time / TIME_STEP + f64::from(steps)).round() / (1.0 / TIME_STEP) + 0.0,
                    steps < 0,
                );
            }
            ViewAction::Pan(right, up) => self.pan([right, up]),
            ViewAction::Zoom(steps) => self.zoom(steps),
            ViewAction::ZoomAbout(steps, offset) => {
                self.pan(offset);
                self.zoom(steps);
                self.pan(offset.map(|part| -part));
            }
            ViewAction::Scan(steps) => {
                self.scan = ((self.scan / SCAN_STEP + f64::from(steps)).round() * SCAN_STEP)
                    .clamp(0.0, 1.0);
            }
            ViewAction::Point(position) => self.pointer = Some(position),
            ViewAction::ShowInPlot(kind) => {
                self.plot.kind = if self.plot.kind == kind {
                    PlotKind::Curves
                } else {
                    kind
                }
            }
            ViewAction::StepPlot(steps) => self.plot.steps = self.plot.steps.wrapping_add(steps),
            ViewAction::ShowVariable(steps) => {
                self.plot.steps = 0;
                return self.step_variable(steps, scene?);
            }
            ViewAction::ShowPicture => (self.variable, self.plot.steps) = (None, 0),
        }
        None
    }

    pub fn reset(&mut self) {
        (self.view, self.scan, self.pointer) = (View::default(), 0.5, None);
        self.jump_to(0.0, true);
    }

    /// Follows buffers that are at another time than was asked.
    pub fn keep_to(&mut self, reached: f64) {
        self.held_back = (reached < self.time).then_some(reached.max(self.timeline.least));
        self.time = self.time.max(reached);
    }

    /// Gives up on a later time.
    pub fn stop_at(&mut self, reached: f64) {
        self.jump_to(reached, false);
    }

    pub fn timeline(&self) -> Timeline {
        Timeline {
            least: if self.paused {
                self.time
            } else {
                self.timeline.least
            },
            ..self.timeline
        }
    }

    /// Time moves only when a frame asks it to.
    pub fn advance(&mut self, now: Instant) {
        self.time = self.held_back.take().unwrap_or(self.time);
        if let Some(last) = self.ticked.replace(now) {
            self.time += now.saturating_duration_since(last).as_secs_f64();
        }
    }

    /// Leaves out the time until the next `advance`.
    pub fn rest(&mut self) {
        self.ticked = None;
    }

    pub fn time(&self) -> f64 {
        self.time
    }

    pub fn is_paused(&self) -> bool {
        self.paused
    }

    pub fn view(&self) -> View {
        self.view
    }

    pub fn pointer(&self) -> Option<[f64; 2]> {
        self.pointer
    }

    /// The scan line's height, from 0 to 1.
    pub fn scan(&self) -> f64 {
        self.scan
    }

    pub fn variable(&self) -> Option<&str> {
        self.variable.as_deref()
    }

    pub fn plot(&self) -> PlotRequest {
        self.plot
    }

    fn jump_to(&mut self, time: f64, rewinds: bool) {
        (self.time, self.held_back) = (time, None);
        self.timeline = Timeline {
            least: time,
            rewinds: self.timeline.rewinds.wrapping_add(rewinds.into()),
        };
    }

    fn pan(&mut self, by: [f64; 2]) {
        self.view.pan = [0, 1].map(|axis| self.view.pan[axis] + by[axis] / self.view.zoom);
    }

    fn zoom(&mut self, steps: i32) {
        let level = (ZOOM_STEPS_TO_DOUBLE * self.view.zoom.log2()).round() + f64::from(steps);
        self.view.zoom = (level / ZOOM_STEPS_TO_DOUBLE)
            .exp2()
            .clamp(View::ZOOMS.0, View::ZOOMS.1);
    }

    fn step_variable(&mut self, steps: i32, scene: &Scene) -> Option<Notice> {
        let mut variables: Vec<&NamedField> = scene.variables.iter().collect();
        // Those that are the same everywhere make the dullest pictures.
        variables.sort_by_key(|variable| !scene.graph.dependencies_of_all(&variable.parts).pixel);
        let mut names = vec![None];
        names.extend(variables.iter().map(|variable| Some(&variable.name)));
        let current = names
            .iter()
            .position(|name| *name == self.variable.as_ref())
            .unwrap_or(0);
        self.variable =
            names[(current as i32 + steps).rem_euclid(names.len() as i32) as usize].cloned();
        scene
            .variables
            .is_empty()
            .then(|| Notice::good("No top-level `let` in this scene holds a field"))
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn zooming_about_a_point_keeps_it_still() {
        let mut viewport = Viewport::new(
            0.0,
            false,
            View {
                zoom: 2.0,
                pan: [3.0, 0.0],
            },
        );
        let before = viewport.view().x(2.0, 0.75);
        viewport.apply(ViewAction::ZoomAbout(4, [0.5, 0.0]), None);
        assert_eq!(
            (viewport.view().zoom, viewport.view().x(2.0, 0.75)),
            (4.0, before)
        );
    }

    #[test]
    fn time_spent_resting_is_left_out() {
        let (mut viewport, start) = (Viewport::new(1.0, false, View::default()), Instant::now());
        let at = |seconds| start + Duration::from_secs(seconds);
        viewport.advance(at(0));
        viewport.advance(at(2));
        viewport.rest();
        viewport.advance(at(60));
        viewport.advance(at(61));
        assert_eq!(viewport.time(), 4.0);
    }
}
