//! What the mouse does.

use ratatui::layout::{Position, Rect};
use termina::event::{KeyCode, MouseButton, MouseEvent, MouseEventKind};

use super::App;
use super::state::Mode;
use crate::ui;

#[derive(Clone, Copy, Debug)]
pub enum Drag {
    /// From the pointer's last place.
    Picture(Position),
    Bar(usize),
    Selection,
}

impl App {
    /// Returns whether the panels may have changed.
    pub fn on_mouse(&mut self, mouse: MouseEvent) -> bool {
        let (place, layout) = (Position::new(mouse.column, mouse.row), self.layout());
        let stage = layout.stage();
        if stage.contains(place) {
            self.pointer = Some(self.position_at(place, stage));
        }
        let wheel = match mouse.kind {
            MouseEventKind::ScrollUp => 1,
            MouseEventKind::ScrollDown => -1,
            _ => 0,
        };
        match mouse.kind {
            MouseEventKind::Moved => return false,
            _ if self.question.is_some() => {}
            _ if self.page.is_some() => {
                self.page =
                    self.page.map(|(page, scroll)| (page, scroll.saturating_add_signed(-wheel as isize)))
            }
            MouseEventKind::Down(MouseButton::Left) if stage.contains(place) => {
                self.drag = Some(Drag::Picture(place))
            }
            MouseEventKind::Down(MouseButton::Left) if layout.side.contains(place) => {
                self.press_panel(place, layout.side)
            }
            MouseEventKind::Drag(MouseButton::Left) => self.drag_to(place, stage, layout.side),
            MouseEventKind::Up(_) => self.drag = None,
            _ if wheel != 0 && stage.contains(place) => {
                // The point under the pointer stays there.
                let before = self.position_at(place, stage);
                self.zoom(wheel);
                let after = self.position_at(place, stage);
                self.view.pan = [0, 1].map(|axis| self.view.pan[axis] + before[axis] - after[axis]);
            }
            _ if wheel != 0 && layout.side.contains(place) => self.scroll_panel(wheel, place, layout.side),
            _ => {}
        }
        true
    }

    fn position_at(&self, place: Position, stage: Rect) -> [f64; 2] {
        let across = (f64::from(place.x - stage.x) + 0.5) / f64::from(stage.width);
        let down = (f64::from(place.y - stage.y) + 0.5) / f64::from(stage.height);
        [self.view.x(ui::picture::pixels_in(stage).aspect(), across), self.view.y(1.0 - down)]
    }

    fn press_panel(&mut self, place: Position, panel: Rect) {
        match &mut self.mode {
            Mode::Editor => {
                self.editor.move_to(ui::editor::place_at(self.editor.widget(), panel, place), false);
                self.drag = Some(Drag::Selection);
            }
            Mode::Browser(browser) => {
                if let Some((index, _)) = ui::browser::rows(browser.entries.len(), browser.selected, panel)
                    .find(|(_, row)| row.contains(place))
                {
                    browser.selected = index;
                    self.preview();
                }
            }
            Mode::Picture => {
                if let Some((index, is_on_bar)) = self.param_panel(&self.params()).hit(panel, place) {
                    (self.selected, self.drag) = (index, is_on_bar.then_some(Drag::Bar(index)));
                    self.drag_to(place, Rect::ZERO, panel);
                }
            }
        }
    }

    fn drag_to(&mut self, place: Position, stage: Rect, panel: Rect) {
        match self.drag {
            Some(Drag::Picture(last)) => {
                let pixel = 0.5 / f64::from(stage.height.max(1));
                self.pan([
                    (f64::from(last.x) - f64::from(place.x)) * pixel,
                    (f64::from(place.y) - f64::from(last.y)) * 2.0 * pixel,
                ]);
                self.drag = Some(Drag::Picture(place));
            }
            Some(Drag::Bar(index)) => {
                let share = self.param_panel(&self.params()).share_at(panel, place.x);
                self.change(index, |param| param.at_share(share));
            }
            Some(Drag::Selection) => {
                self.editor.move_to(ui::editor::place_at(self.editor.widget(), panel, place), true)
            }
            None => {}
        }
    }

    fn scroll_panel(&mut self, wheel: i32, place: Position, panel: Rect) {
        if !matches!(self.mode, Mode::Picture) {
            self.on_key(if wheel > 0 { KeyCode::Up } else { KeyCode::Down }.into());
        } else if let Some((index, _)) = self.param_panel(&self.params()).hit(panel, place) {
            self.change(index, |param| param.turned(wheel));
        }
    }
}
