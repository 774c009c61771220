//! Where everything goes. As the screen shrinks, panels give way to the picture.

use ratatui::layout::Rect;

use super::theme::split_bottom;

/// What stands to the right of the picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Params,
    Editor,
    Browser,
}

#[derive(Clone, Copy, Debug)]
pub struct Plan {
    pub panels: bool,
    pub side: Side,
    /// Without one, the plot takes the picture's place.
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
    /// Drawn over the plot or the picture, so that an error does not move them.
    pub error: Rect,
    pub status: Rect,
}

impl Layout {
    pub fn new(screen: Rect, plan: Plan) -> Self {
        let Rect { width, height, .. } = screen;
        let panels = plan.panels || plan.side != Side::Params;
        let (body, status) = split_bottom(screen, u16::from(panels && height >= 4));
        let strip_rows = if plan.side == Side::Editor {
            (height / 5).clamp(6, 10)
        } else if plan.has_tall_plot {
            height * 3 / 5
        } else {
            (height / 4).clamp(8, 13)
        };
        let wants_strip = plan.has_picture || plan.side == Side::Editor;
        let (top, strip) = split_bottom(
            body,
            if panels && wants_strip && height >= 18 && width >= 30 {
                strip_rows
            } else {
                0
            },
        );
        let side_width = match plan.side {
            Side::Params if panels && width >= 56 && height >= 6 => (width / 5).clamp(28, 38),
            Side::Params => 0,
            Side::Editor if width < 64 => width,
            Side::Editor => (width / 2).clamp(50, 96),
            Side::Browser => (width / 5).clamp(28, 38).min(width),
        };
        let picture = Rect {
            width: width - side_width,
            ..top
        };
        let side = Rect {
            x: picture.right(),
            width: side_width,
            ..top
        };
        let error = match (plan.has_error, strip.is_empty()) {
            (false, _) => Rect::ZERO,
            (true, false) => strip,
            (true, true) => split_bottom(body, body.height.div_ceil(2).min(6)).1,
        };
        let (picture, plot) = if plan.has_picture {
            (picture, strip)
        } else {
            (Rect::ZERO, picture)
        };
        Self {
            picture,
            side,
            plot,
            error,
            status,
        }
    }

    /// The picture's area, or the plot's in its place.
    pub fn stage(&self) -> Rect {
        if self.picture == Rect::ZERO {
            self.plot
        } else {
            self.picture
        }
    }
}
