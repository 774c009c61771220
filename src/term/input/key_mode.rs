//! The modes in which a terminal tells Ctrl-Enter from Enter.

use crate::term::detect::Emulator;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KeyMode {
    pub on: &'static str,
    pub off: &'static str,
}

const MODIFY_OTHER_KEYS: KeyMode = KeyMode {
    on: "\x1b[>4;1m",
    off: "\x1b[>4m",
};
const DISAMBIGUATE_KEYS: KeyMode = KeyMode {
    on: "\x1b[>1u",
    off: "\x1b[<u",
};

impl KeyMode {
    /// Other terminals might take these sequences for an underline or a move of the cursor.
    pub fn of(emulator: Emulator) -> Option<Self> {
        match emulator {
            Emulator::Xterm | Emulator::Tmux => Some(MODIFY_OTHER_KEYS),
            Emulator::KittyLike => Some(DISAMBIGUATE_KEYS),
            _ => None,
        }
    }
}
