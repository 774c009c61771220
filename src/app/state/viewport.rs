//! How the scene is viewed: the time, the pan and zoom, and the variable and plot that are shown.

use std::time::Instant;

use super::Notice;
use crate::app::renderer::Timeline;
use crate::field::Pointer;
use crate::picture::View;
use crate::scene::plots::{PlotKind, PlotRequest};
use crate::scene::{NamedField, Scene};

const TIME_STEP: f64 = 0.1;
const SCAN_LINE_STEP: f64 = 0.05;
const ZOOM_STEPS_TO_DOUBLE: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ViewAction {
    TogglePause,
    StepTime(i32),
    /// Moves right and up, in picture heights.
    Pan(f64, f64),
    Zoom(i32),
    /// Zooms about the point that lies this far from the centre, in picture heights.
    ZoomAbout(i32, [f64; 2]),
    MoveScanLine(i32),
    /// The pointer is at this position in the scene.
    MovePointer([f64; 2]),
    /// These three are for a scene that follows the button, which dragging then does not pan.
    PressButton,
    DragPointer,
    ReleaseButton,
    /// Shows this kind of plot, or goes back to the curves if it is shown already.
    TogglePlot(PlotKind),
    StepPlot(i32),
    StepVariable(i32),
    ShowPicture,
}

impl ViewAction {
    pub fn is_for_plot(self) -> bool {
        use ViewAction::*;
        matches!(self, MoveScanLine(_) | TogglePlot(_) | StepPlot(_))
    }
}

pub struct Viewport {
    time: f64,
    paused: bool,
    /// While the clock runs, this is when `time` was last advanced.
    last_tick: Option<Instant>,
    timeline: Timeline,
    /// If the buffers have fallen behind, the clock goes on from this time.
    lagging_time: Option<f64>,
    view: View,
    pointer: Pointer,
    scan_line: f64,
    variable: Option<String>,
    plot: PlotRequest,
}

impl Viewport {
    pub fn new(time: f64, paused: bool, view: View) -> Self {
        Self {
            time,
            paused,
            last_tick: None,
            timeline: Timeline {
                min_time: time,
                rewinds: 0,
            },
            lagging_time: None,
            view,
            pointer: Pointer::default(),
            scan_line: 0.5,
            variable: None,
            plot: PlotRequest::default(),
        }
    }

    pub fn apply(&mut self, action: ViewAction, scene: Option<&Scene>) -> Option<Notice> {
        match action {
            ViewAction::TogglePause => self.paused ^= true,
            ViewAction::StepTime(steps) => {
                self.paused = true;
                let step = (self.time / TIME_STEP + f64::from(steps)).round();
                // Dividing gives 0.3 where multiplying does not. Adding 0 turns −0 into 0.
                self.jump_to(step / (1.0 / TIME_STEP) + 0.0, steps < 0);
            }
            ViewAction::Pan(right, up) => self.pan([right, up]),
            ViewAction::Zoom(steps) => self.zoom(steps),
            ViewAction::ZoomAbout(steps, offset) => {
                self.pan(offset);
                self.zoom(steps);
                self.pan(offset.map(|part| -part));
            }
            ViewAction::MoveScanLine(steps) => {
                let step = (self.scan_line / SCAN_LINE_STEP + f64::from(steps)).round();
                self.scan_line = (step * SCAN_LINE_STEP).clamp(0.0, 1.0);
            }
            ViewAction::MovePointer(position) => self.pointer.position = Some(position),
            ViewAction::PressButton => {
                self.pointer = Pointer::held_at(self.pointer.position);
                self.pointer.drag[3] *= -1.0;
            }
            ViewAction::DragPointer => {
                self.pointer.drag[..2].copy_from_slice(&self.pointer.position?);
            }
            ViewAction::ReleaseButton => self.pointer.drag[2] = -self.pointer.drag[2].abs(),
            ViewAction::TogglePlot(kind) if kind != self.plot.kind => self.plot.kind = kind,
            ViewAction::TogglePlot(_) => self.plot.kind = PlotKind::Curves,
            ViewAction::StepPlot(steps) => self.plot.steps = self.plot.steps.wrapping_add(steps),
            ViewAction::StepVariable(steps) => {
                self.plot.steps = 0;
                return self.step_variable(steps, scene?);
            }
            ViewAction::ShowPicture => (self.variable, self.plot.steps) = (None, 0),
        }
        None
    }

    pub fn reset(&mut self) {
        (self.view, self.scan_line, self.pointer) = (View::default(), 0.5, Pointer::default());
        self.jump_to(0.0, true);
    }

    /// Moves the clock to the time that the buffers have `reached`, which may be earlier or later.
    pub fn follow_simulation(&mut self, reached: f64) {
        self.lagging_time = (reached < self.time).then_some(reached.max(self.timeline.min_time));
        self.time = self.time.max(reached);
    }

    /// Abandons a catch-up at the time that it has `reached`.
    pub fn stop_at(&mut self, reached: f64) {
        self.jump_to(reached, false);
    }

    pub fn timeline(&self) -> Timeline {
        let mut timeline = self.timeline;
        if self.paused {
            timeline.min_time = self.time;
        }
        timeline
    }

    /// Adds the real time since the last call. The clock moves only when a frame is due.
    pub fn advance(&mut self, now: Instant) {
        self.time = self.lagging_time.take().unwrap_or(self.time);
        if let Some(last) = self.last_tick.replace(now) {
            self.time += now.saturating_duration_since(last).as_secs_f64();
        }
    }

    /// The real time from now until the next `advance` will not count.
    pub fn stop_clock(&mut self) {
        self.last_tick = None;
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

    pub fn pointer(&self) -> Pointer {
        self.pointer
    }

    /// A press is new for only one frame. That frame was drawn with `shown`.
    pub fn note_frame(&mut self, shown: Pointer) {
        if shown.drag[3] > 0.0 && shown.drag[3] == self.pointer.drag[3] {
            self.pointer.drag[3] *= -1.0;
        }
    }

    /// Returns the height of the line that the plot follows, from 0 at the bottom to 1 at the top.
    pub fn scan_line(&self) -> f64 {
        self.scan_line
    }

    pub fn variable(&self) -> Option<&str> {
        self.variable.as_deref()
    }

    pub fn plot(&self) -> PlotRequest {
        self.plot
    }

    fn jump_to(&mut self, time: f64, is_rewind: bool) {
        (self.time, self.lagging_time) = (time, None);
        self.timeline.min_time = time;
        self.timeline.rewinds = self.timeline.rewinds.wrapping_add(is_rewind.into());
    }

    fn pan(&mut self, by: [f64; 2]) {
        self.view.pan = [0, 1].map(|axis| self.view.pan[axis] + by[axis] / self.view.zoom);
    }

    fn zoom(&mut self, steps: i32) {
        let level = (ZOOM_STEPS_TO_DOUBLE * self.view.zoom.log2()).round() + f64::from(steps);
        let (min, max) = View::ZOOMS;
        self.view.zoom = (level / ZOOM_STEPS_TO_DOUBLE).exp2().clamp(min, max);
    }

    fn step_variable(&mut self, steps: i32, scene: &Scene) -> Option<Notice> {
        let mut variables: Vec<&NamedField> = scene.variables.iter().collect();
        // Uniform variables make the dullest pictures, so they come last.
        variables.sort_by_key(|variable| !scene.graph.dependencies_of_all(&variable.parts).varying);
        let mut names = vec![None];
        names.extend(variables.iter().map(|variable| Some(&variable.name)));
        let current = names.iter().position(|it| *it == self.variable.as_ref());
        let next = (current.unwrap_or(0) as i32 + steps).rem_euclid(names.len() as i32);
        self.variable = names[next as usize].cloned();
        let text = "No top-level variable of this scene holds a field";
        variables.is_empty().then(|| Notice::info(text))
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
    fn time_does_not_pass_while_the_clock_is_stopped() {
        let (mut viewport, start) = (Viewport::new(1.0, false, View::default()), Instant::now());
        let at = |seconds| start + Duration::from_secs(seconds);
        viewport.advance(at(0));
        viewport.advance(at(2));
        viewport.stop_clock();
        viewport.advance(at(60));
        viewport.advance(at(61));
        assert_eq!(viewport.time(), 4.0);
    }
}
