//! The key hints that the panels show. Each names an action, and the key table gives its key.

use crate::app::input::Action::{self, *};
use crate::app::input::keys::{EDITOR, LIST, PICTURE, name_for};
use crate::app::state::ParamAction::{Adjust, AdjustNamed, MoveSelection};
use crate::app::state::{AppState, BrowseAction, Page, ViewAction};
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
