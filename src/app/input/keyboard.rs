//! Looks a key up in the tables that apply to the current mode.

use super::Action::{self, *};
use super::keys::{EDITOR, LIST, PICTURE, REPLACE, SEARCH, lookup};
use crate::app::state::{AppState, EditAction, Mode, Search, ViewAction};
use crate::term::Key;

/// Returns what a key does while no dialog is open.
pub fn action(state: &AppState, key: Key) -> Option<Action> {
    match state.mode {
        Mode::Picture => lookup(PICTURE, key),
        Mode::Editor => editor_action(key, state.file.editor().search()),
        Mode::Browser(_) => browser_action(key),
    }
}

/// Returns what a key does while a page is open. A key that does not scroll closes the page. It
/// then acts on the picture too, unless closing the page is all that it could mean.
pub fn page_action(state: &AppState, key: Key) -> Option<Action> {
    match (lookup(LIST, key), &state.mode) {
        (scroll @ Some(Scroll(_)), _) => scroll,
        (_, Mode::Picture) => lookup(PICTURE, key).filter(|it| !matches!(it, Show(_) | Back)),
        _ => None,
    }
}

fn editor_action(mut key: Key, search: Option<&Search>) -> Option<Action> {
    let tables = match search {
        Some(search) if search.is_replacing() => &[REPLACE, SEARCH, EDITOR][..],
        Some(_) => &[SEARCH, EDITOR],
        None => &[EDITOR],
    };
    if let Some(action) = tables.iter().find_map(|table| lookup(table, key)) {
        return Some(action);
    }
    key.shift = false;
    match lookup(EDITOR, key) {
        Some(Edit(EditAction::Move(motion))) => Some(Edit(EditAction::Select(motion))),
        // Shift is often still held after a capital letter.
        Some(action @ Edit(EditAction::Delete(_) | EditAction::NewLine)) => Some(action),
        _ => key.text().map(|c| Edit(EditAction::Type(c))),
    }
}

fn browser_action(key: Key) -> Option<Action> {
    match lookup(LIST, key).or_else(|| lookup(PICTURE, key))? {
        OpenBrowser => Some(Back),
        action @ (Scroll(_) | Browse(_) | Back | Quit | Show(_) | Suspend | Repaint) => {
            Some(action)
        }
        action @ (SwitchPixels | View(ViewAction::TogglePause)) => Some(action),
        _ => None,
    }
}
