//! Divides the screen into areas. As the screen shrinks, panels give way to the picture.

use super::Rect;
use super::primitives::split_bottom;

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
}

/// What is not shown has an empty area.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Layout {
    pub picture: Rect,
    pub side: Rect,
    pub plot: Rect,
    /// This is drawn over the plot or the picture, so that an error does not move them.
    pub error: Rect,
    pub status: Rect,
}

impl Layout {
    pub fn new(screen: Rect, options: LayoutOptions) -> Self {
        let Rect { width, height, .. } = screen;
        let has_panels = options.has_panels || options.side != SidePanel::Params;
        let is_editing = options.side == SidePanel::Editor;
        let (body, status) = split_bottom(screen, u16::from(has_panels && height >= 4));
        // The strip runs under the picture and the side panel, and holds the plot or an error.
        let has_room = has_panels && height >= 18 && width >= 30;
        let strip_rows = if !(has_room && (options.has_picture || is_editing)) {
            0
        } else if is_editing {
            (height / 5).clamp(6, 10)
        } else if options.has_tall_plot {
            height * 3 / 5
        } else {
            (height / 4).clamp(8, 13)
        };
        let (top, strip) = split_bottom(body, strip_rows);
        let side_width = match options.side {
            SidePanel::Params if !has_panels || width < 56 || height < 6 => 0,
            SidePanel::Params | SidePanel::Browser => (width / 5).clamp(28, 38).min(width),
            SidePanel::Editor if width < 64 => width,
            SidePanel::Editor => (width / 2).clamp(50, 96),
        };
        let main = Rect::new(top.x, top.y, width - side_width, top.height);
        let side = Rect::new(main.right(), top.y, side_width, top.height);
        let error = match (options.has_error, strip.is_empty()) {
            (false, _) => Rect::ZERO,
            (true, false) => strip,
            (true, true) => split_bottom(body, body.height.div_ceil(2).min(6)).1,
        };
        let (picture, plot) = if options.has_picture {
            (main, strip)
        } else {
            (Rect::ZERO, main)
        };
        Self {
            picture,
            side,
            plot,
            error,
            status,
        }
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
