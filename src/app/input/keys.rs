//! The table of keys. It feeds the key handling, the help and the manual; no other key does anything.

use self::Action::*;
use crate::app::state::browser::BrowseAction;
use crate::app::state::editor::EditAction::{self, *};
use crate::app::state::editor::Motion;
use crate::app::state::runner::ParamAction::{self, *};
use crate::app::state::viewport::ViewAction::{self, *};
use crate::app::state::window::Page;
use crate::scene::plots::PlotKind;
use crate::term::Code::{
    self, Backspace, Down, End, Enter, Escape, Function, Home, Left, PageDown, PageUp, Right, Tab,
    Up,
};
use crate::term::Key;
use crate::ui::overlays::dialog::Section;

/// What a key or the mouse asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Param(ParamAction),
    View(ViewAction),
    Edit(EditAction),
    Browse(BrowseAction),
    /// Moves through a list or a page.
    Scroll(isize),
    ResetAll,
    OpenEditor,
    EditOutside,
    SaveTuned,
    SaveText,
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

pub struct Row {
    keys: &'static str,
    help: &'static str,
    bindings: &'static [(Key, Action)],
}

const fn row(keys: &'static str, help: &'static str, bindings: &'static [(Key, Action)]) -> Row {
    Row {
        keys,
        help,
        bindings,
    }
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

/// In picture heights.
const PAN: f64 = 0.1;
/// Rows enough to reach either end of any list.
const ALL_ROWS: isize = 1 << 20;

#[rustfmt::skip]
pub const PICTURE: &[Row] = &[
    row("o O", "octaves down, up", &[(ch('o'), Param(TurnNamed("octaves", -1))), (ch('O'), Param(TurnNamed("octaves", 1)))]),
    row("g G", "gain down, up", &[(ch('g'), Param(TurnNamed("gain", -1))), (ch('G'), Param(TurnNamed("gain", 1)))]),
    row("↑ ↓  k j", "choose a parameter", &[
        (key(Up), Param(Choose(-1))), (key(Down), Param(Choose(1))), (ch('k'), Param(Choose(-1))), (ch('j'), Param(Choose(1))),
    ]),
    row("← →  h l", "turn it (Shift: ×10)", &[
        (key(Left), Param(Turn(-1))), (key(Right), Param(Turn(1))), (ch('h'), Param(Turn(-1))), (ch('l'), Param(Turn(1))),
        (key(Left).shift(), Param(Turn(-10))), (key(Right).shift(), Param(Turn(10))), (ch('H'), Param(Turn(-10))), (ch('L'), Param(Turn(10))),
    ]),
    row("r R", "reset it, reset all", &[(ch('r'), Param(Reset)), (ch('R'), ResetAll)]),
    row("Space", "pause", &[(ch(' '), View(Pause))]),
    row(", .  < >", "step time back, on", &[
        (ch(','), View(StepTime(-1))), (ch('.'), View(StepTime(1))), (ch('<'), View(StepTime(-10))), (ch('>'), View(StepTime(10))),
    ]),
    row("w a s d", "pan (or drag)", &[
        (ch('w'), View(Pan(0.0, PAN))), (ch('a'), View(Pan(-PAN, 0.0))), (ch('s'), View(Pan(0.0, -PAN))), (ch('d'), View(Pan(PAN, 0.0))),
    ]),
    row("+ -", "zoom (or scroll)", &[(ch('+'), View(Zoom(1))), (ch('='), View(Zoom(1))), (ch('-'), View(Zoom(-1))), (ch('_'), View(Zoom(-1)))]),
    row("[ ]", "scan line down, up", &[(ch('['), View(Scan(-1))), (ch(']'), View(Scan(1)))]),
    row("n N", "what to plot", &[(ch('n'), View(StepPlot(1))), (ch('N'), View(StepPlot(-1)))]),
    row("c C", "each octave, spectrum", &[(ch('c'), View(ShowInPlot(PlotKind::Octaves))), (ch('C'), View(ShowInPlot(PlotKind::Spectrum)))]),
    row("v V", "step through variables", &[(ch('v'), View(ShowVariable(1))), (ch('V'), View(ShowVariable(-1)))]),
    row("Esc", "back to the picture", &[(key(Escape), Back)]),
    row("e", "edit here", &[(ch('e'), OpenEditor)]),
    row("E", "edit in $EDITOR", &[(ch('E'), EditOutside)]),
    row("Ctrl-S", "save, with the values", &[(ch('s').ctrl(), SaveTuned)]),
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

/// Shift with a key that moves selects, and a character that is not here types itself.
#[rustfmt::skip]
pub const EDITOR: &[Row] = &[
    row("Esc", "back", &[(key(Escape), Back)]),
    row("Ctrl-S", "save", &[(ch('s').ctrl(), SaveText)]),
    row("Tab", "complete", &[(key(Tab), Edit(Complete))]),
    row("Alt-↑ Alt-↓", "turn a number", &[(key(Up).alt(), Edit(TurnNumber(1))), (key(Down).alt(), Edit(TurnNumber(-1)))]),
    row("Ctrl-F", "find", &[(ch('f').ctrl(), Edit(StartSearch))]),
    row("Ctrl-Z", "undo", &[(ch('z').ctrl(), Edit(Undo))]),
    row("F1", "help", &[(key(Function(1)), Show(Page::Help))]),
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
    row("Home End", "line's ends (or Ctrl-E)", &[(key(Home), go(Motion::LineStart)), (key(End), go(Motion::LineEnd)), (ch('e').ctrl(), go(Motion::LineEnd))]),
    row("Ctrl-↑ Ctrl-↓", "by paragraphs", &[(key(Up).ctrl(), go(Motion::ParagraphUp)), (key(Down).ctrl(), go(Motion::ParagraphDown))]),
    row("PgUp PgDn", "by pages", &[(key(PageUp), go(Motion::Pages(-1))), (key(PageDown), go(Motion::Pages(1)))]),
    row("Ctrl-Home -End", "the text's ends", &[(key(Home).ctrl(), go(Motion::TextStart)), (key(End).ctrl(), go(Motion::TextEnd))]),
    row("Backspace", "delete back (or Ctrl-H)", &[(key(Backspace), Edit(Delete(Motion::Left))), (ch('h').ctrl(), Edit(Delete(Motion::Left)))]),
    row("Delete Ctrl-D", "delete ahead", &[(key(Code::Delete), Edit(Delete(Motion::Right))), (ch('d').ctrl(), Edit(Delete(Motion::Right)))]),
    row("Alt-Backspace", "cut a word (or Ctrl-W)", &[
        (key(Backspace).alt(), Edit(Kill(Motion::WordLeft))), (ch('h').ctrl().alt(), Edit(Kill(Motion::WordLeft))), (ch('w').ctrl(), Edit(Kill(Motion::WordLeft))),
    ]),
    row("Ctrl-U Ctrl-K", "cut to line start, end", &[(ch('u').ctrl(), Edit(Kill(Motion::LineStart))), (ch('k').ctrl(), Edit(Kill(Motion::LineEnd)))]),
    row("Ctrl-A", "select all", &[(ch('a').ctrl(), Edit(SelectAll))]),
    row("Ctrl-C", "copy selection, or quit", &[(ch('c').ctrl(), CopyOrQuit)]),
    row("Ctrl-X Ctrl-V", "cut, paste", &[(ch('x').ctrl(), Edit(Cut)), (ch('v').ctrl(), Edit(Paste))]),
    row("Ctrl-L", "repaint", &[(ch('l').ctrl(), Repaint)]),
];

/// While a search is open, these come before the editor's own.
#[rustfmt::skip]
pub const SEARCH: &[Row] = &[
    row("Enter ↓ Tab", "next (or Ctrl-F)", &[
        (key(Enter), Edit(FindNext(1))), (key(Down), Edit(FindNext(1))), (key(Tab), Edit(FindNext(1))), (ch('f').ctrl(), Edit(FindNext(1))),
    ]),
    row("↑", "previous", &[(key(Up), Edit(FindNext(-1)))]),
    row("Esc", "done", &[(key(Escape), Edit(EndSearch))]),
];

/// The browser, the help and the log.
#[rustfmt::skip]
pub const LIST: &[Row] = &[
    row("↑ ↓  k j", "by rows", &[(key(Up), Scroll(-1)), (key(Down), Scroll(1)), (ch('k'), Scroll(-1)), (ch('j'), Scroll(1))]),
    row("PgUp PgDn", "by ten", &[(key(PageUp), Scroll(-10)), (key(PageDown), Scroll(10))]),
    row("Home End", "first, last", &[(key(Home), Scroll(-ALL_ROWS)), (key(End), Scroll(ALL_ROWS))]),
    row("Enter", "open the scene", &[(key(Enter), Browse(BrowseAction::Open))]),
];

/// The few that the parameter panel names.
pub const HINTS: &[(&str, &str)] = &[
    ("o O", "octaves"),
    ("g G", "gain"),
    ("↑ ↓", "choose"),
    ("← →", "turn"),
    ("e", "edit"),
    ("?", "help"),
    ("b", "browse"),
    ("q", "quit"),
];

pub fn action(table: &[Row], key: Key) -> Option<Action> {
    table
        .iter()
        .flat_map(|row| row.bindings)
        .find(|(bound, _)| *bound == key.as_command())
        .map(|(_, action)| *action)
}

pub fn editor_action(key: Key, is_searching: bool) -> Option<Action> {
    let search = if is_searching { SEARCH } else { &[] };
    if let Some(listed) = action(search, key).or_else(|| action(EDITOR, key)) {
        return Some(listed);
    }
    match action(
        EDITOR,
        Key {
            shift: false,
            ..key
        },
    ) {
        Some(Edit(Move(motion))) => Some(Edit(Select(motion))),
        // Shift is often still held after a capital.
        Some(slip @ Edit(Delete(_) | NewLine)) => Some(slip),
        _ => key.text().map(|c| Edit(Type(c))),
    }
}

pub fn browser_action(key: Key) -> Option<Action> {
    match action(LIST, key).or_else(|| action(PICTURE, key))? {
        OpenBrowser => Some(Back),
        action @ (Scroll(_) | Browse(_) | Back | Quit | Show(_) | Suspend | Repaint
        | SwitchPixels | View(Pause)) => Some(action),
        _ => None,
    }
}

pub fn described(table: &[Row]) -> Vec<(&'static str, &'static str)> {
    table.iter().map(|row| (row.keys, row.help)).collect()
}

pub fn help() -> [Section<'static>; 4] {
    [
        ("At the picture", PICTURE),
        ("In a list", LIST),
        ("In the editor", EDITOR),
        ("While finding", SEARCH),
    ]
    .map(|(heading, table)| (heading, described(table)))
}
