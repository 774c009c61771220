//! Divides the screen into areas. As the screen shrinks, panels give way to the picture.

use ratatui::widgets::{Clear, Widget};

use super::panels::param_grid;
use super::primitives::{fill, split_bottom, split_top};
use super::theme::PANEL;
use super::{Buffer, Rect};

/// A message is not wrapped into fewer columns than this while the screen has more.
const MIN_MESSAGE_WIDTH: u16 = 28;
/// A plot needs its title and two rows of curves.
const MIN_PLOT_ROWS: u16 = 3;
/// A narrower screen than this has the editor under the picture, and not beside it.
const MIN_WIDTH_BESIDE_EDITOR: u16 = 64;
/// Beside the editor, the parameters leave the plot this many rows.
const PLOT_ROWS_BESIDE_EDITOR: u16 = 6;

/// What stands to the right of the picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SidePanel {
    Params,
    Editor,
    Browser,
}

#[derive(Clone, Copy, Debug)]
pub struct LayoutOptions {
    pub has_panels: bool,
    pub side: SidePanel,
    /// Without a picture, the plot takes the picture's area.
    pub has_picture: bool,
    pub has_error: bool,
    pub has_tall_plot: bool,
    pub param_count: usize,
}

/// What is not shown has an empty area.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Layout {
    pub picture: Rect,
    pub side: Rect,
    pub plot: Rect,
    /// While the editor has the side, the parameters stand here.
    pub param_grid: Rect,
    /// Messages take their rows from the bottom of this, so that they do not move the picture.
    /// The editor shows them itself.
    pub messages: Rect,
    pub status: Rect,
}

impl Layout {
    pub fn new(screen: Rect, options: LayoutOptions) -> Self {
        let Rect { width, height, .. } = screen;
        let has_panels = options.has_panels || options.side != SidePanel::Params;
        let (body, status) = split_bottom(screen, u16::from(has_panels && height >= 4));
        let side_width = match options.side {
            SidePanel::Editor => return Self::with_editor(body, status, options),
            SidePanel::Params if !has_panels || width < 56 || height < 6 => 0,
            SidePanel::Params | SidePanel::Browser => (width / 5).clamp(28, 38).min(width),
        };
        let is_narrow = width - side_width < MIN_MESSAGE_WIDTH;
        // The strip runs under the picture and the side panel, and holds the plot and the messages.
        let has_room = has_panels && height >= 18 && width >= 30;
        let strip_rows = if !(has_room && options.has_picture) {
            0
        } else if options.has_tall_plot {
            height * 3 / 5
        } else {
            (height / 4).clamp(8, 13)
        };
        let (top, strip) = split_bottom(body, strip_rows);
        let main = Rect::new(top.x, top.y, width - side_width, top.height);
        let mut side = Rect::new(main.right(), top.y, side_width, top.height);
        let lower_part = |area: Rect| split_bottom(area, area.height.div_ceil(2).min(10)).1;
        let messages = if !strip.is_empty() {
            strip
        } else {
            lower_part(if is_narrow { body } else { main })
        };
        if options.has_error && messages.intersects(side) {
            side.height -= messages.height;
        }
        let (picture, plot) = if options.has_picture || main.is_empty() {
            (main, strip)
        } else {
            (Rect::ZERO, main)
        };
        Self {
            picture,
            side,
            plot,
            messages,
            status,
            param_grid: Rect::ZERO,
        }
    }

    /// The editor has the whole height. The picture's size does not depend on the text, because a
    /// picture that changed shape with each typo would be hard to watch.
    fn with_editor(body: Rect, status: Rect, options: LayoutOptions) -> Self {
        let (column, side) = if body.width >= MIN_WIDTH_BESIDE_EDITOR {
            let width = body.width - (body.width * 11 / 20).clamp(48, 104);
            let side = Rect::new(body.x + width, body.y, body.width - width, body.height);
            (Rect { width, ..body }, side)
        } else {
            split_top(
                body,
                if body.height >= 18 {
                    body.height / 3
                } else {
                    0
                },
            )
        };
        let has_room = options.has_panels && column.width >= 28 && column.height >= 17;
        let lower_rows = if has_room {
            (column.height / 2).min(16)
        } else {
            0
        };
        let grid_rows = param_grid::height(options.param_count, column.width)
            .min(lower_rows.saturating_sub(PLOT_ROWS_BESIDE_EDITOR));
        let (picture, plot, param_grid);
        if options.has_picture {
            let lower;
            (picture, lower) = split_bottom(column, lower_rows);
            (param_grid, plot) = split_top(lower, grid_rows);
        } else {
            picture = Rect::ZERO;
            (plot, param_grid) = split_bottom(column, grid_rows);
        }
        Self {
            picture,
            side,
            plot,
            param_grid,
            status,
            messages: Rect::ZERO,
        }
    }

    /// Returns the layout in which the plot has given way to messages that fill `area`.
    pub fn above(mut self, area: Rect) -> Self {
        if !area.is_empty() && self.plot.intersects(area) {
            self.plot.height = area.y.saturating_sub(self.plot.y);
            if self.plot.height < MIN_PLOT_ROWS {
                self.plot = Rect::ZERO;
            }
        }
        self
    }

    /// Covers all but the picture, so that no gap between the panels shows the terminal's colour.
    pub fn draw_background(&self, buffer: &mut Buffer) {
        fill(buffer.area, PANEL, buffer);
        Clear.render(self.picture, buffer);
    }

    /// Returns the picture's area, or the plot's if there is no picture.
    pub fn main(&self) -> Rect {
        if self.picture == Rect::ZERO {
            self.plot
        } else {
            self.picture
        }
    }
}
