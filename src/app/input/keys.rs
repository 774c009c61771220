//! The key bindings. Key handling, the help, the hints and the manual all come from this table.

use super::Action::{self, *};
use crate::app::state::{BrowseAction, EditAction::*, Motion, Page, ParamAction::*, ViewAction::*};
use crate::scene::plots::PlotKind;
use crate::term::Code::{
    self, Backspace, Down, End, Enter, Escape, Function, Home, Left, PageDown, PageUp, Right, Tab,
    Up,
};
use crate::term::Key;
use crate::ui::dialog::Section;

/// One line of the help, with the bindings that it describes.
pub struct KeyRow {
    label: &'static str,
    help: &'static str,
    keys: &'static [(Key, Action)],
}

const fn row(label: &'static str, help: &'static str, keys: &'static [(Key, Action)]) -> KeyRow {
    KeyRow { label, help, keys }
}

const fn key(code: Code) -> Key {
    Key::plain(code)
}

const fn ch(c: char) -> Key {
    Key::char(c)
}

const fn go(motion: Motion) -> Action {
    Edit(Move(motion))
}

#[rustfmt::skip]
const MANUAL: KeyRow = row("F2", "hold edits, or stop", &[(key(Function(2)), ToggleManual)]);
#[rustfmt::skip]
const RUN: KeyRow = row("Alt-Enter", "run held edits", &[(key(Enter).alt(), RunHeldEdits), (key(Enter).ctrl(), RunHeldEdits)]);

/// One key press pans by this many picture heights.
const PAN: f64 = 0.1;
/// Scrolling by this many rows reaches either end of any list.
const ALL_ROWS: isize = 1 << 20;

#[rustfmt::skip]
pub const PICTURE: &[KeyRow] = &[
    row("o O", "octaves down, up", &[(ch('o'), Param(AdjustNamed("octaves", -1))), (ch('O'), Param(AdjustNamed("octaves", 1)))]),
    row("g G", "gain down, up", &[(ch('g'), Param(AdjustNamed("gain", -1))), (ch('G'), Param(AdjustNamed("gain", 1)))]),
    row("↑ ↓  k j", "choose a parameter", &[
        (key(Up), Param(MoveSelection(-1))), (key(Down), Param(MoveSelection(1))), (ch('k'), Param(MoveSelection(-1))), (ch('j'), Param(MoveSelection(1))),
    ]),
    row("← →  h l", "adjust it (Shift: ×10)", &[
        (key(Left), Param(Adjust(-1))), (key(Right), Param(Adjust(1))), (ch('h'), Param(Adjust(-1))), (ch('l'), Param(Adjust(1))),
        (key(Left).shift(), Param(Adjust(-10))), (key(Right).shift(), Param(Adjust(10))), (ch('H'), Param(Adjust(-10))), (ch('L'), Param(Adjust(10))),
    ]),
    row("r R", "reset it, reset all", &[(ch('r'), Param(Reset)), (ch('R'), ResetAll)]),
    row("Space", "pause", &[(ch(' '), View(TogglePause))]),
    row(", .  < >", "step time back, on", &[
        (ch(','), View(StepTime(-1))), (ch('.'), View(StepTime(1))), (ch('<'), View(StepTime(-10))), (ch('>'), View(StepTime(10))),
    ]),
    row("w a s d", "pan (or drag)", &[
        (ch('w'), View(Pan(0.0, PAN))), (ch('a'), View(Pan(-PAN, 0.0))), (ch('s'), View(Pan(0.0, -PAN))), (ch('d'), View(Pan(PAN, 0.0))),
    ]),
    row("+ -", "zoom (or scroll)", &[(ch('+'), View(Zoom(1))), (ch('='), View(Zoom(1))), (ch('-'), View(Zoom(-1))), (ch('_'), View(Zoom(-1)))]),
    row("[ ]", "scan line down, up", &[(ch('['), View(MoveScanLine(-1))), (ch(']'), View(MoveScanLine(1)))]),
    row("n N", "what to plot", &[(ch('n'), View(StepPlot(1))), (ch('N'), View(StepPlot(-1)))]),
    row("c C", "each octave, spectrum", &[(ch('c'), View(TogglePlot(PlotKind::Octaves))), (ch('C'), View(TogglePlot(PlotKind::Spectrum)))]),
    row("v V", "step through variables", &[(ch('v'), View(StepVariable(1))), (ch('V'), View(StepVariable(-1)))]),
    row("Esc", "back to the picture", &[(key(Escape), Back)]),
    row("e", "edit here", &[(ch('e'), OpenEditor)]),
    row("E", "edit in $EDITOR", &[(ch('E'), EditExternally)]),
    row("Ctrl-S", "save, with the values", &[(ch('s').ctrl(), SaveWithParams)]),
    MANUAL,
    RUN,
    row("b", "browse scenes", &[(ch('b'), OpenBrowser)]),
    row("p", "save a large PNG", &[(ch('p'), SavePicture)]),
    row("x", "real pixels, and back", &[(ch('x'), SwitchPixels)]),
    row("f", "hide the panels", &[(ch('f'), TogglePanels)]),
    row("m", "messages (the log)", &[(ch('m'), Show(Page::Log))]),
    row("?", "this help", &[(ch('?'), Show(Page::Help)), (key(Function(1)), Show(Page::Help))]),
    row("q Ctrl-C", "quit", &[(ch('q'), Quit), (ch('c').ctrl(), Quit)]),
    row("Ctrl-Z", "suspend", &[(ch('z').ctrl(), Suspend)]),
    row("Ctrl-L", "repaint", &[(ch('l').ctrl(), Repaint)]),
];

/// Besides these, Shift makes any motion select, and a character that is not bound types itself.
#[rustfmt::skip]
pub const EDITOR: &[KeyRow] = &[
    row("Esc", "back", &[(key(Escape), Back)]),
    row("Ctrl-S", "save", &[(ch('s').ctrl(), SaveText)]),
    row("Tab", "complete", &[(key(Tab), Edit(Complete))]),
    row("Alt-↑ Alt-↓", "adjust a number", &[(key(Up).alt(), Edit(AdjustNumber(1))), (key(Down).alt(), Edit(AdjustNumber(-1)))]),
    row("Ctrl-F", "find, and replace", &[(ch('f').ctrl(), Edit(StartSearch))]),
    row("Ctrl-Z", "undo", &[(ch('z').ctrl(), Edit(Undo))]),
    row("F1", "help", &[(key(Function(1)), Show(Page::Help))]),
    MANUAL,
    RUN,
    row("F3", "show this variable", &[(key(Function(3)), ShowVariableAtCursor)]),
    row("F4", "go to the error", &[(key(Function(4)), GoToProblem)]),
    // Most terminals send the same byte for all three.
    row("Ctrl-/", "comment out, or in", &[
        (ch('/').ctrl(), Edit(ToggleComment)), (ch('7').ctrl(), Edit(ToggleComment)), (ch('_').ctrl(), Edit(ToggleComment)),
    ]),
    row("Ctrl-Y Ctrl-R", "redo", &[(ch('y').ctrl(), Edit(Redo)), (ch('r').ctrl(), Edit(Redo))]),
    row("Enter Ctrl-J", "new line", &[(key(Enter), Edit(NewLine)), (ch('j').ctrl(), Edit(NewLine))]),
    row("Shift-Tab", "outdent; Tab indents", &[(key(Tab).shift(), Edit(Outdent))]),
    row("arrows", "move; Shift selects", &[
        (key(Left), go(Motion::Left)), (key(Right), go(Motion::Right)), (key(Up), go(Motion::Rows(-1))), (key(Down), go(Motion::Rows(1))),
    ]),
    row("Ctrl-B -P -N", "left, up, down", &[(ch('b').ctrl(), go(Motion::Left)), (ch('p').ctrl(), go(Motion::Rows(-1))), (ch('n').ctrl(), go(Motion::Rows(1)))]),
    row("Alt-b Alt-f", "by words (or Ctrl-← →)", &[
        (ch('b').alt(), go(Motion::WordLeft)), (ch('f').alt(), go(Motion::WordRight)),
        (key(Left).ctrl(), go(Motion::WordLeft)), (key(Right).ctrl(), go(Motion::WordRight)),
    ]),
    row("Home End", "line ends (or Ctrl-E)", &[(key(Home), go(Motion::LineStart)), (key(End), go(Motion::LineEnd)), (ch('e').ctrl(), go(Motion::LineEnd))]),
    row("Ctrl-↑ Ctrl-↓", "by paragraphs", &[(key(Up).ctrl(), go(Motion::ParagraphUp)), (key(Down).ctrl(), go(Motion::ParagraphDown))]),
    row("PgUp PgDn", "by pages", &[(key(PageUp), go(Motion::Pages(-1))), (key(PageDown), go(Motion::Pages(1)))]),
    row("Ctrl-Home -End", "the text's ends", &[(key(Home).ctrl(), go(Motion::TextStart)), (key(End).ctrl(), go(Motion::TextEnd))]),
    row("Backspace", "erase back (or Ctrl-H)", &[(key(Backspace), Edit(Delete(Motion::Left))), (ch('h').ctrl(), Edit(Delete(Motion::Left)))]),
    row("Delete Ctrl-D", "delete ahead", &[(key(Code::Delete), Edit(Delete(Motion::Right))), (ch('d').ctrl(), Edit(Delete(Motion::Right)))]),
    row("Alt-Backspace", "cut a word (or Ctrl-W)", &[
        (key(Backspace).alt(), Edit(CutTo(Motion::WordLeft))), (ch('h').ctrl().alt(), Edit(CutTo(Motion::WordLeft))), (ch('w').ctrl(), Edit(CutTo(Motion::WordLeft))),
    ]),
    row("Ctrl-U Ctrl-K", "cut to line start, end", &[(ch('u').ctrl(), Edit(CutTo(Motion::LineStart))), (ch('k').ctrl(), Edit(CutTo(Motion::LineEnd)))]),
    row("Ctrl-A", "select all", &[(ch('a').ctrl(), Edit(SelectAll))]),
    row("Ctrl-C", "copy selection or quit", &[(ch('c').ctrl(), CopyOrQuit)]),
    row("Ctrl-X Ctrl-V", "cut, paste", &[(ch('x').ctrl(), Edit(Cut)), (ch('v').ctrl(), Edit(Paste))]),
    row("Ctrl-L", "repaint", &[(ch('l').ctrl(), Repaint)]),
];

/// While a search is open, these take precedence over the editor's keys.
#[rustfmt::skip]
pub const SEARCH: &[KeyRow] = &[
    row("Enter ↓ Tab", "next (or Ctrl-F)", &[
        (key(Enter), Edit(FindNext)), (key(Down), Edit(FindNext)), (key(Tab), Edit(FindNext)), (ch('f').ctrl(), Edit(FindNext)),
    ]),
    row("↑", "previous", &[(key(Up), Edit(FindPrevious))]),
    row("Ctrl-R", "replace", &[(ch('r').ctrl(), Edit(SwitchField))]),
    row("Esc", "done; stays selected", &[(key(Escape), Edit(EndSearch))]),
];

/// Once the search has a replacement, these take precedence over its keys.
#[rustfmt::skip]
pub const REPLACE: &[KeyRow] = &[
    row("Enter", "replace this one", &[(key(Enter), Edit(ReplaceOne))]),
    row("Ctrl-A", "replace all", &[(ch('a').ctrl(), Edit(ReplaceAll))]),
    row("Tab", "the other field", &[(key(Tab), Edit(SwitchField))]),
];

/// These apply in the browser, the help and the log.
#[rustfmt::skip]
pub const LIST: &[KeyRow] = &[
    row("↑ ↓  k j", "by rows", &[(key(Up), Scroll(-1)), (key(Down), Scroll(1)), (ch('k'), Scroll(-1)), (ch('j'), Scroll(1))]),
    row("PgUp PgDn", "by ten", &[(key(PageUp), Scroll(-10)), (key(PageDown), Scroll(10))]),
    row("Home End", "first, last", &[(key(Home), Scroll(-ALL_ROWS)), (key(End), Scroll(ALL_ROWS))]),
    row("Enter", "open the scene", &[(key(Enter), Browse(BrowseAction::Open))]),
];

pub fn lookup(table: &[KeyRow], key: Key) -> Option<Action> {
    let mut bindings = table.iter().flat_map(|row| row.keys);
    Some(bindings.find(|(bound, _)| *bound == key.as_command())?.1)
}

/// Returns the name of the first key that is bound to an action.
pub fn name_for(table: &[KeyRow], action: Action) -> Option<String> {
    let mut bindings = table.iter().flat_map(|row| row.keys);
    let (key, _) = bindings.find(|(_, bound)| *bound == action)?;
    let symbols = [("Up", "↑"), ("Down", "↓"), ("Left", "←"), ("Right", "→")];
    let name = key.to_string().replace("Escape", "Esc");
    let with_symbol = |(word, symbol): (&str, &str)| {
        let modifiers = name.strip_suffix(word)?;
        (!modifiers.ends_with(char::is_alphabetic)).then(|| format!("{modifiers}{symbol}"))
    };
    Some(symbols.into_iter().find_map(with_symbol).unwrap_or(name))
}

fn help_rows(table: &[KeyRow]) -> Vec<(&'static str, &'static str)> {
    table.iter().map(|row| (row.label, row.help)).collect()
}

pub fn help() -> [Section<'static>; 5] {
    [
        ("At the picture", help_rows(PICTURE)),
        ("In a list", help_rows(LIST)),
        ("In the editor", help_rows(EDITOR)),
        ("While finding", help_rows(SEARCH)),
        ("While replacing", help_rows(REPLACE)),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_binding_is_hidden_by_an_earlier_one() {
        for table in [PICTURE, LIST, EDITOR, SEARCH, REPLACE] {
            for &(key, action) in table.iter().flat_map(|row| row.keys) {
                assert_eq!(lookup(table, key), Some(action), "{key}");
            }
        }
    }
}
