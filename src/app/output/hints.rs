//! The key hints that the panels show. Each names an action, and the key table gives its key.

use crate::app::input::Action::{self, *};
use crate::app::input::keys::{EDITOR, LIST, PICTURE, REPLACE, SEARCH, name_for};
use crate::app::state::ParamAction::{Adjust, AdjustNamed, MoveSelection};
use crate::app::state::{AppState, BrowseAction, EditAction, Page, ViewAction};
use crate::scene::plots::{PlotKind, PlotSubject};
use crate::ui::Hint;

fn hint(actions: &[Action], text: &str) -> Hint {
    let name = |&action| name_for(PICTURE, action).or_else(|| name_for(LIST, action));
    let keys: Vec<String> = actions.iter().filter_map(name).collect();
    (keys.join(" "), text.into())
}

pub fn help_key(state: &AppState) -> String {
    let table = if state.is_editing() { EDITOR } else { PICTURE };
    name_for(table, Show(Page::Help)).unwrap_or_default()
}

pub fn run_key() -> String {
    name_for(EDITOR, RunHeldEdits).unwrap_or_default()
}

/// Says when edits run, and which key changes that.
pub fn for_mode(is_manual: bool) -> String {
    let toggle = name_for(EDITOR, ToggleManual).unwrap_or_default();
    match is_manual {
        true => format!("Edits are held back until {} or a save", run_key()),
        false => format!("Edits run as you type; {toggle} holds them back"),
    }
}

/// The most useful hints come first, because the panel may not have room for all.
pub fn for_params(state: &AppState) -> Vec<Hint> {
    let mut hints = Vec::new();
    for name in ["octaves", "gain"] {
        if state.runner.params().iter().any(|param| param.name == name) {
            hints.push(hint(&[-1, 1].map(|by| Param(AdjustNamed(name, by))), name));
        }
    }
    if !state.runner.params().is_empty() {
        hints.push(hint(&[-1, 1].map(|by| Param(MoveSelection(by))), "choose"));
        hints.push(hint(&[-1, 1].map(|by| Param(Adjust(by))), "adjust"));
    }
    hints.extend([
        hint(&[OpenEditor], "edit"),
        hint(&[Show(Page::Help)], "help"),
    ]);
    if state.resolution.supports_pixels {
        let other = state.resolution.cell.map_or("pixels", |_| "blocks");
        hints.push(hint(&[SwitchPixels], other));
    }
    hints.extend([hint(&[OpenBrowser], "browse"), hint(&[Quit], "quit")]);
    hints
}

pub fn for_editor(state: &AppState) -> Vec<Hint> {
    use EditAction::*;
    let hint =
        |table, action, text: &str| (name_for(table, action).unwrap_or_default(), text.into());
    match state.file.editor().search() {
        Some(search) if search.is_replacing() => vec![
            hint(REPLACE, Edit(ReplaceOne), "replace"),
            hint(REPLACE, Edit(ReplaceAll), "all"),
            ("↓".into(), "skip".into()),
            hint(SEARCH, Edit(EndSearch), "done"),
            hint(REPLACE, Edit(SwitchField), "other field"),
        ],
        Some(_) => vec![
            hint(SEARCH, Edit(FindNext), "next"),
            hint(SEARCH, Edit(SwitchField), "replace"),
            hint(SEARCH, Edit(EndSearch), "done"),
            hint(SEARCH, Edit(FindPrevious), "back"),
        ],
        None => {
            let mut hints = vec![hint(EDITOR, Back, "back"), hint(EDITOR, SaveText, "save")];
            hints.extend(state.is_manual.then(|| hint(EDITOR, RunHeldEdits, "run")));
            hints.extend(
                state
                    .error_offset()
                    .map(|_| hint(EDITOR, GoToProblem, "to the error")),
            );
            let toggle = if state.is_manual {
                "run as typed"
            } else {
                "hold edits"
            };
            hints.extend([
                hint(EDITOR, Edit(Complete), "complete"),
                hint(EDITOR, Edit(AdjustNumber(1)), "turn a number"),
                hint(EDITOR, ShowVariableAtCursor, "show a variable"),
                hint(EDITOR, Edit(StartSearch), "find"),
                hint(EDITOR, Edit(ToggleComment), "comment"),
                hint(EDITOR, ToggleManual, toggle),
                hint(EDITOR, Edit(Undo), "undo"),
            ]);
            hints
        }
    }
}

pub fn for_browser() -> [Hint; 2] {
    let open = Browse(BrowseAction::Open);
    [hint(&[open], "open"), hint(&[Back], "back")]
}

pub fn for_plot(subject: &PlotSubject) -> Vec<Hint> {
    use PlotKind::*;
    let toggles = match subject.kind {
        Curves => [(Octaves, "octaves"), (Spectrum, "spectrum")],
        Octaves => [(Octaves, "back"), (Spectrum, "spectrum")],
        Spectrum => [(Spectrum, "back"), (Octaves, "octaves")],
    };
    let toggle = |(kind, text)| hint(&[View(ViewAction::TogglePlot(kind))], text);
    let mut hints = Vec::from(toggles.map(toggle));
    if let (number, count @ 2..) = subject.position {
        let text = format!("next ({number} of {count})");
        hints.push(hint(&[View(ViewAction::StepPlot(1))], &text));
    }
    hints
}
