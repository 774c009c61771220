//! The table of keys. It feeds the key handling, the help and the manual.

use termina::event::KeyCode::{self, BackTab, Down, Escape, Function, Left, Right, Tab, Up};
use termina::event::{KeyEvent, Modifiers};

use self::Action::*;
use self::Chord::{Alt, Char, Ctrl, Plain, Shift};
use crate::ui::dialog::Section;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chord {
    Char(char),
    Ctrl(char),
    Plain(KeyCode),
    Shift(KeyCode),
    Alt(KeyCode),
}

impl From<KeyEvent> for Chord {
    fn from(key: KeyEvent) -> Self {
        match key.code {
            code if key.modifiers.contains(Modifiers::ALT) => Alt(code),
            KeyCode::Char(c) if key.modifiers.contains(Modifiers::CONTROL) => Ctrl(c),
            KeyCode::Char(c) => Char(c),
            code if key.modifiers.contains(Modifiers::SHIFT) => Shift(code),
            code => Plain(code),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    TurnNamed(&'static str, i32),
    Choose(i32),
    Turn(i32),
    Reset,
    ResetAll,
    Pause,
    StepTime(i32),
    Pan(i32, i32),
    Zoom(i32),
    Scan(i32),
    ShowOctaves,
    ShowVariable(i32),
    Edit,
    EditOutside,
    SaveTuned,
    Browse,
    Snapshot,
    HidePanels,
    Log,
    Help,
    Quit,
    Suspend,
    Repaint,
    Back,
    SaveText,
    Complete,
    Outdent,
    TurnNumber(i32),
    Find,
    Undo,
    Redo,
    SelectAll,
    CopyOrQuit,
    Cut,
    Paste,
}

pub struct Row {
    pub keys: &'static str,
    pub help: &'static str,
    bindings: &'static [(Chord, Action)],
}

const fn row(keys: &'static str, help: &'static str, bindings: &'static [(Chord, Action)]) -> Row {
    Row { keys, help, bindings }
}

#[rustfmt::skip]
pub const PICTURE: &[Row] = &[
    row("o O", "octaves down, up", &[(Char('o'), TurnNamed("octaves", -1)), (Char('O'), TurnNamed("octaves", 1))]),
    row("g G", "gain down, up", &[(Char('g'), TurnNamed("gain", -1)), (Char('G'), TurnNamed("gain", 1))]),
    row("↑ ↓  k j", "choose a parameter", &[(Plain(Up), Choose(-1)), (Plain(Down), Choose(1)), (Char('k'), Choose(-1)), (Char('j'), Choose(1))]),
    row("← →  h l", "turn it (Shift: ×10)", &[
        (Plain(Left), Turn(-1)), (Plain(Right), Turn(1)), (Char('h'), Turn(-1)), (Char('l'), Turn(1)),
        (Shift(Left), Turn(-10)), (Shift(Right), Turn(10)), (Char('H'), Turn(-10)), (Char('L'), Turn(10)),
    ]),
    row("r R", "reset it, reset all", &[(Char('r'), Reset), (Char('R'), ResetAll)]),
    row("Space", "pause", &[(Char(' '), Pause)]),
    row(", .", "step time back, on", &[(Char(','), StepTime(-1)), (Char('.'), StepTime(1)), (Char('<'), StepTime(-10)), (Char('>'), StepTime(10))]),
    row("w a s d", "pan (or drag)", &[(Char('w'), Pan(0, 1)), (Char('a'), Pan(-1, 0)), (Char('s'), Pan(0, -1)), (Char('d'), Pan(1, 0))]),
    row("+ -", "zoom (or scroll)", &[(Char('+'), Zoom(1)), (Char('='), Zoom(1)), (Char('-'), Zoom(-1)), (Char('_'), Zoom(-1))]),
    row("[ ]", "scan line down, up", &[(Char('['), Scan(-1)), (Char(']'), Scan(1))]),
    row("c", "plot each octave", &[(Char('c'), ShowOctaves)]),
    row("v V", "next, previous variable", &[(Char('v'), ShowVariable(1)), (Char('V'), ShowVariable(-1)), (Plain(Escape), Back)]),
    row("e", "edit here", &[(Char('e'), Edit)]),
    row("E", "edit in $EDITOR", &[(Char('E'), EditOutside)]),
    row("Ctrl-S", "save, with tuned values", &[(Ctrl('s'), SaveTuned)]),
    row("b", "browse scenes", &[(Char('b'), Browse)]),
    row("p", "save a large PNG", &[(Char('p'), Snapshot)]),
    row("f", "hide the panels", &[(Char('f'), HidePanels)]),
    row("m", "messages (the log)", &[(Char('m'), Log)]),
    row("?", "this help", &[(Char('?'), Help), (Plain(Function(1)), Help)]),
    row("q Ctrl-C", "quit", &[(Char('q'), Quit), (Ctrl('c'), Quit)]),
    row("Ctrl-Z", "suspend", &[(Ctrl('z'), Suspend)]),
    row("Ctrl-L", "repaint", &[(Ctrl('l'), Repaint)]),
];

#[rustfmt::skip]
pub const EDITOR: &[Row] = &[
    row("Esc", "back", &[(Plain(Escape), Back)]),
    row("Ctrl-S", "save", &[(Ctrl('s'), SaveText)]),
    row("Tab", "complete", &[(Plain(Tab), Complete)]),
    row("Alt-↑ Alt-↓", "turn a number", &[(Alt(Up), TurnNumber(1)), (Alt(Down), TurnNumber(-1))]),
    row("Ctrl-F", "find", &[(Ctrl('f'), Find)]),
    row("Ctrl-Z", "undo", &[(Ctrl('z'), Undo)]),
    row("F1", "help", &[(Plain(Function(1)), Help)]),
    row("Ctrl-Y", "redo", &[(Ctrl('y'), Redo)]),
    row("Shift-arrows", "select", &[]),
    row("Shift-Tab", "outdent; Tab indents", &[(Shift(BackTab), Outdent)]),
    row("Ctrl-A", "select all", &[(Ctrl('a'), SelectAll)]),
    row("Ctrl-C", "copy a selection, or quit", &[(Ctrl('c'), CopyOrQuit)]),
    row("Ctrl-X", "cut", &[(Ctrl('x'), Cut)]),
    row("Ctrl-V", "paste", &[(Ctrl('v'), Paste)]),
    row("Ctrl-L", "repaint", &[(Ctrl('l'), Repaint)]),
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

pub fn action(table: &[Row], chord: Chord) -> Option<Action> {
    table.iter().flat_map(|row| row.bindings).find(|(bound, _)| *bound == chord).map(|(_, action)| *action)
}

pub fn described(table: &[Row]) -> Vec<(&'static str, &'static str)> {
    table.iter().map(|row| (row.keys, row.help)).collect()
}

pub fn help() -> [Section<'static>; 2] {
    [("At the picture", described(PICTURE)), ("In the editor", described(EDITOR))]
}
