//! Maps mouse events to actions, by what lies under the pointer.

use super::Action::{self, Browse, Edit, Param, Scroll, View};
use crate::app::state::{
    AppState, BrowseAction, EditAction, Mode, Motion, ParamAction, ViewAction,
};
use crate::term::{Mouse, MouseAction};
use crate::ui::{self, Position, Rect};

/// What is being dragged.
#[derive(Clone, Copy, Debug)]
enum Drag {
    Picture {
        last: Position,
    },
    /// The scene follows the drag itself, as one with `pressed` or `iMouse` does.
    Scene,
    Slider(Rect),
    Selection,
}

#[derive(Default)]
pub struct MouseTracker {
    drag: Option<Drag>,
}

impl MouseTracker {
    pub fn interpret(&mut self, mouse: Mouse, state: &AppState) -> Vec<Action> {
        let (at, layout) = (mouse.position, state.layout());
        let (main, side) = (layout.main(), layout.side);
        let mut actions = Vec::new();
        if main.contains(at) {
            let ([across, up], view) = (fractions_at(at, main), state.viewport.view());
            let position = [view.x(state.aspect(), across), view.y(up)];
            actions.push(View(ViewAction::MovePointer(position)));
        }
        let has_page = state.page.is_some();
        match mouse.action {
            MouseAction::Release => {
                if let Some(Drag::Scene) = self.drag.take() {
                    actions.push(View(ViewAction::ReleaseButton));
                }
            }
            _ if state.question().is_some() => {}
            MouseAction::Wheel(steps) if has_page => actions.push(Scroll(-steps as isize)),
            _ if has_page => {}
            MouseAction::Press if main.contains(at) && state.dependencies().drag => {
                self.drag = Some(Drag::Scene);
                actions.push(View(ViewAction::PressButton));
            }
            MouseAction::Press if main.contains(at) => self.drag = Some(Drag::Picture { last: at }),
            MouseAction::Press => actions.extend(self.press_panel(at, side, state)),
            MouseAction::Drag => actions.extend(self.drag_to(at, state)),
            MouseAction::Wheel(steps) if main.contains(at) => {
                let [across, up] = fractions_at(at, main);
                let offset = [(across - 0.5) * state.aspect(), up - 0.5];
                actions.push(View(ViewAction::ZoomAbout(steps, offset)));
            }
            MouseAction::Wheel(steps) => match (param_at(at, state), &state.mode) {
                (Some((row, _)), _) => {
                    actions.push(Param(ParamAction::SelectRow(row)));
                    actions.push(Param(ParamAction::Adjust(steps)));
                }
                _ if !side.contains(at) => {}
                (_, Mode::Editor) => {
                    actions.push(Edit(EditAction::Move(Motion::Rows(-steps as isize))))
                }
                (_, Mode::Browser(_)) => actions.push(Scroll(-steps as isize)),
                (_, Mode::Picture) => {}
            },
            _ => {}
        }
        actions
    }

    fn press_panel(&mut self, at: Position, side: Rect, state: &AppState) -> Vec<Action> {
        let mut actions = Vec::new();
        if let Some((row, slider)) = param_at(at, state) {
            self.drag = slider.contains(at).then_some(Drag::Slider(slider));
            actions.push(Param(ParamAction::SelectRow(row)));
            actions.extend(self.drag_to(at, state));
        } else if let Some(browser) = state.browser() {
            let mut rows = ui::browser::rows(browser.entries().len(), browser.row(), side);
            let hit = rows.find(|(_, area)| area.contains(at));
            actions.extend(hit.map(|(row, _)| Browse(BrowseAction::SelectRow(row))));
        } else if state.is_editing() && side.contains(at) {
            self.drag = Some(Drag::Selection);
            actions.push(click_text(at, state, false));
        }
        actions
    }

    fn drag_to(&mut self, at: Position, state: &AppState) -> Option<Action> {
        Some(match self.drag? {
            Drag::Picture { last } => {
                self.drag = Some(Drag::Picture { last: at });
                let main = state.layout().main();
                let [columns, rows] = [main.width, main.height].map(|side| f64::from(side.max(1)));
                let right = f64::from(last.x) - f64::from(at.x);
                let up = f64::from(at.y) - f64::from(last.y);
                View(ViewAction::Pan(right * state.aspect() / columns, up / rows))
            }
            Drag::Scene => View(ViewAction::DragPointer),
            Drag::Slider(slider) => {
                let along = f64::from(at.x) - f64::from(slider.x);
                Param(ParamAction::SlideTo(
                    along / f64::from(slider.width.max(2) - 1),
                ))
            }
            Drag::Selection => click_text(at, state, true),
        })
    }
}

/// Returns the row of the parameter under the pointer, and its slider.
fn param_at(at: Position, state: &AppState) -> Option<(usize, Rect)> {
    let layout = state.layout();
    match state.mode {
        Mode::Picture => state.params_panel().hit_test(layout.side, at),
        Mode::Editor => ui::param_grid::hit_test(state.param_count(), layout.param_grid, at),
        Mode::Browser(_) => None,
    }
}

/// Returns how far across and up an area the centre of a cell is, from 0 to 1.
fn fractions_at(cell: Position, area: Rect) -> [f64; 2] {
    let across = (f64::from(cell.x - area.x) + 0.5) / f64::from(area.width);
    let down = (f64::from(cell.y - area.y) + 0.5) / f64::from(area.height);
    [across, 1.0 - down]
}

fn click_text(at: Position, state: &AppState, selecting: bool) -> Action {
    let area = ui::editor::text_columns(state.layout().side, state.file.editor().text());
    let cell = Position::new(at.x.saturating_sub(area.x), at.y.saturating_sub(area.y));
    Edit(EditAction::Click { cell, selecting })
}
