//! What the mouse asks for.

use super::keys::Action;
use crate::app::output::screen::Screen;
use crate::app::state::browser::BrowseAction;
use crate::app::state::editor::{EditAction, Motion};
use crate::app::state::runner::ParamAction;
use crate::app::state::viewport::ViewAction;
use crate::app::state::window::Mode;
use crate::term::{Mouse, MouseAction};
use crate::ui::{self, Position, Rect};

#[derive(Clone, Copy, Debug)]
enum Drag {
    /// From the pointer's last place.
    Picture(Position),
    Bar,
    Selection,
}

#[derive(Default)]
pub struct Pointer {
    drag: Option<Drag>,
}

impl Pointer {
    pub fn interpret(&mut self, Mouse { action, place }: Mouse, screen: &Screen) -> Vec<Action> {
        let layout = screen.layout();
        let (stage, side) = (layout.stage(), layout.side);
        let mut actions = Vec::new();
        if stage.contains(place) {
            let ([across, up], view) = (shares_at(place, stage), screen.viewport.view());
            actions.push(Action::View(ViewAction::Point([
                view.x(screen.aspect(), across),
                view.y(up),
            ])));
        }
        match action {
            MouseAction::Release => self.drag = None,
            _ if screen.text.question().is_some() => {}
            MouseAction::Wheel(steps) if screen.window.page().is_some() => {
                actions.push(Action::Scroll(-steps as isize))
            }
            _ if screen.window.page().is_some() => {}
            MouseAction::Press if stage.contains(place) => self.drag = Some(Drag::Picture(place)),
            MouseAction::Press if side.contains(place) => {
                actions.extend(self.press_panel(place, side, screen))
            }
            MouseAction::Drag => actions.extend(self.drag_to(place, stage, side, screen)),
            MouseAction::Wheel(steps) if stage.contains(place) => {
                let [across, up] = shares_at(place, stage);
                actions.push(Action::View(ViewAction::ZoomAbout(
                    steps,
                    [(across - 0.5) * screen.aspect(), up - 0.5],
                )));
            }
            MouseAction::Wheel(steps) if side.contains(place) => {
                actions.extend(scroll_panel(steps, place, side, screen))
            }
            _ => {}
        }
        actions
    }

    fn press_panel(&mut self, place: Position, panel: Rect, screen: &Screen) -> Vec<Action> {
        match screen.window.mode() {
            Mode::Editor => {
                self.drag = Some(Drag::Selection);
                vec![click(place, panel, screen, false)]
            }
            Mode::Browser(browser) => {
                let rows = ui::panels::browser::rows(browser.entries().len(), browser.row(), panel);
                let hit = rows.filter(|(_, row)| row.contains(place));
                hit.map(|(index, _)| Action::Browse(BrowseAction::ChooseRow(index)))
                    .collect()
            }
            Mode::Picture => {
                let Some((row, is_on_bar)) =
                    screen.param_panel(&screen.run.params()).hit(panel, place)
                else {
                    return Vec::new();
                };
                self.drag = is_on_bar.then_some(Drag::Bar);
                let mut actions = vec![Action::Param(ParamAction::ChooseRow(row))];
                actions.extend(self.drag_to(place, Rect::ZERO, panel, screen));
                actions
            }
        }
    }

    fn drag_to(
        &mut self,
        place: Position,
        stage: Rect,
        panel: Rect,
        screen: &Screen,
    ) -> Option<Action> {
        Some(match self.drag? {
            Drag::Picture(last) => {
                self.drag = Some(Drag::Picture(place));
                let [columns, rows] =
                    [stage.width, stage.height].map(|side| f64::from(side.max(1)));
                let (right, up) = (
                    f64::from(last.x) - f64::from(place.x),
                    f64::from(place.y) - f64::from(last.y),
                );
                Action::View(ViewAction::Pan(
                    right * screen.aspect() / columns,
                    up / rows,
                ))
            }
            Drag::Bar => Action::Param(ParamAction::Slide(
                screen
                    .param_panel(&screen.run.params())
                    .share_at(panel, place.x),
            )),
            Drag::Selection => click(place, panel, screen, true),
        })
    }
}

/// How far across and up the stage a cell's centre is.
fn shares_at(place: Position, stage: Rect) -> [f64; 2] {
    let across = (f64::from(place.x - stage.x) + 0.5) / f64::from(stage.width);
    [
        across,
        1.0 - (f64::from(place.y - stage.y) + 0.5) / f64::from(stage.height),
    ]
}

fn click(place: Position, panel: Rect, screen: &Screen, selecting: bool) -> Action {
    let area = ui::panels::editor::text_area(panel, screen.text.editor().text());
    let (column, row) = (
        place.x.saturating_sub(area.x).into(),
        place.y.saturating_sub(area.y).into(),
    );
    Action::Edit(EditAction::Click {
        column,
        row,
        selecting,
    })
}

fn scroll_panel(steps: i32, place: Position, panel: Rect, screen: &Screen) -> Vec<Action> {
    match screen.window.mode() {
        Mode::Editor => vec![Action::Edit(EditAction::Move(Motion::Rows(
            -steps as isize,
        )))],
        Mode::Browser(_) => vec![Action::Scroll(-steps as isize)],
        Mode::Picture => match screen.param_panel(&screen.run.params()).hit(panel, place) {
            Some((row, _)) => [ParamAction::ChooseRow(row), ParamAction::Turn(steps)]
                .map(Action::Param)
                .into(),
            None => Vec::new(),
        },
    }
}
