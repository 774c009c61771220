//! Which panels and pages are open, and on how large a screen.

use super::browser::Browser;
use crate::picture::Size;
use crate::term::Resolution;
use crate::ui::Rect;

pub enum Mode {
    Picture,
    Editor,
    Browser(Box<Browser>),
}

/// A box over the screen that scrolls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Page {
    Help,
    Log,
}

pub struct Window {
    area: Rect,
    resolution: Resolution,
    has_panels: bool,
    mode: Mode,
    page: Option<Page>,
    scroll: usize,
}

impl Window {
    pub fn new(has_panels: bool) -> Self {
        Self {
            area: Rect::ZERO,
            resolution: Resolution::default(),
            has_panels,
            mode: Mode::Picture,
            page: None,
            scroll: 0,
        }
    }

    pub fn area(&self) -> Rect {
        self.area
    }

    pub fn resize(&mut self, area: Rect) {
        self.area = area;
    }

    pub fn resolution(&self) -> Resolution {
        self.resolution
    }

    pub fn set_resolution(&mut self, resolution: Resolution) {
        self.resolution = resolution;
    }

    /// The picture's pixels in some cells: real ones, or half blocks.
    pub fn pixels_in(&self, area: Rect) -> Size {
        let cell = self.resolution.cell.unwrap_or(Size {
            width: 1,
            height: 2,
        });
        Size {
            width: usize::from(area.width) * cell.width,
            height: usize::from(area.height) * cell.height,
        }
    }

    pub fn has_panels(&self) -> bool {
        self.has_panels
    }

    pub fn toggle_panels(&mut self) {
        self.has_panels ^= true;
    }

    pub fn mode(&self) -> &Mode {
        &self.mode
    }

    pub fn enter(&mut self, mode: Mode) {
        self.mode = mode;
    }

    pub fn is_editing(&self) -> bool {
        matches!(self.mode, Mode::Editor)
    }

    pub fn browser(&self) -> Option<&Browser> {
        if let Mode::Browser(browser) = &self.mode {
            Some(browser)
        } else {
            None
        }
    }

    pub fn browser_mut(&mut self) -> Option<&mut Browser> {
        if let Mode::Browser(browser) = &mut self.mode {
            Some(browser)
        } else {
            None
        }
    }

    /// With the rows that it is scrolled by.
    pub fn page(&self) -> Option<(Page, usize)> {
        self.page.map(|page| (page, self.scroll))
    }

    pub fn show_page(&mut self, page: Option<Page>) {
        (self.page, self.scroll) = (page, 0);
    }

    pub fn scroll_page(&mut self, rows: isize) {
        self.scroll = self.scroll.saturating_add_signed(rows);
    }

    /// Only drawing a page shows how long it is.
    pub fn limit_scroll(&mut self, furthest: usize) {
        self.scroll = self.scroll.min(furthest);
    }
}
