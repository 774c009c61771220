//! Maps keys and the mouse to an [`Action`]. It reads the state, but does not change it.
//!
//! `keys` is the table of bindings, and `keyboard` chooses the part of it that applies just now.

pub mod keyboard;
pub mod keys;
pub mod mouse;

use super::state::{BrowseAction, EditAction, Page, ParamAction, ViewAction};

/// What a key or the mouse asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Param(ParamAction),
    View(ViewAction),
    Edit(EditAction),
    Browse(BrowseAction),
    /// Moves down the open page, or else the browser's list, by some rows.
    Scroll(isize),
    ResetAll,
    OpenEditor,
    EditExternally,
    SaveWithParams,
    SaveText,
    GoToProblem,
    ShowVariableAtCursor,
    ToggleManual,
    RunHeldEdits,
    OpenBrowser,
    SavePicture,
    TogglePanels,
    Show(Page),
    Back,
    Quit,
    CopyOrQuit,
    Suspend,
    Repaint,
    SwitchPixels,
}
