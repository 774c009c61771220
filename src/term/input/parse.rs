//! Parses one whole escape sequence into an event. termina knows most of them.

use std::time::Instant;

use ratatui::layout::Position;
use termina::Parser;
use termina::event::{KeyCode, KeyEvent, Modifiers, MouseButton, MouseEvent, MouseEventKind};

use super::{Code, Event, Key, Mouse, MouseAction, Reply};
use crate::picture::Size;
use crate::term::detect::Emulator;

pub fn parse_sequence(sequence: &[u8]) -> Option<Event> {
    if let Some(reply) = to_reply(sequence) {
        return Some(Event::Reply(reply));
    }
    if is_control_string(sequence) {
        return None;
    }
    let mut parser = Parser::default();
    parser.parse(&to_usual_form(sequence), false);
    match parser.pop()? {
        termina::Event::Key(key) => to_key(key).map(Event::Key),
        termina::Event::Mouse(mouse) => Some(Event::Mouse(to_mouse(mouse))),
        _ => None,
    }
}

/// Whether the sequence is a reply or a mouse report, and so neither a key nor text.
pub fn is_report(sequence: &[u8]) -> bool {
    is_control_string(sequence)
        || matches!(sequence, [0x1b, b'[', b'?' | b'<', ..])
        || to_reply(sequence).is_some()
}

fn is_control_string(sequence: &[u8]) -> bool {
    matches!(sequence, [0x1b, b'P' | b']' | b'_', ..])
}

fn to_reply(sequence: &[u8]) -> Option<Reply> {
    match sequence {
        [0x1b, b'[', b'?', attributes @ .., b'c'] => Some(Reply::DeviceAttributes {
            number: 0,
            at: Instant::now(),
            // The first number is the kind of terminal.
            has_sixel: attributes
                .split(|&byte| byte == b';')
                .skip(1)
                .any(|attribute| attribute == b"4"),
        }),
        [0x1b, b'[', b'?', parameters @ .., b'S'] => match numbers(parameters)?[..] {
            [1, 0, registers] => Some(Reply::SixelRegisters(registers.into())),
            [2, 0, width, height] => Some(Reply::SixelSize(size(width, height))),
            _ => None,
        },
        [0x1b, b'[', parameters @ .., last @ (b'R' | b't')] => {
            match (last, &numbers(parameters)?[..]) {
                // The half block is probed in the first row, and the size in the last.
                (b'R', &[1, column]) => Some(Reply::GlyphWidth(column.saturating_sub(1))),
                (b't', &[6, height, width]) => Some(Reply::CellSize(size(width, height))),
                (b'R', &[rows, columns]) | (b't', &[8, rows, columns]) => {
                    Some(Reply::Size { columns, rows })
                }
                _ => None,
            }
        }
        [0x1b, b'P', b'>', b'|', name @ ..] => Some(Reply::Name(Emulator::named(name))),
        [0x1b, b'P', reply @ ..] => confirms_true_color(reply).then_some(Reply::TrueColor),
        [0x1b, b'_', reply @ ..] => reply
            .starts_with(b"Gi=31;OK")
            .then_some(Reply::KittyGraphics),
        [0x1b, b']', reply @ ..] => confirms_palette(reply).then_some(Reply::SettablePalette),
        _ => None,
    }
}

fn size(width: u16, height: u16) -> Size {
    Size {
        width: width.into(),
        height: height.into(),
    }
}

fn numbers(parameters: &[u8]) -> Option<Vec<u16>> {
    str::from_utf8(parameters)
        .ok()?
        .split(';')
        .map(|number| number.parse().ok())
        .collect()
}

/// Whether the reply echoes the query's colour whole, or says yes to one of its terminfo flags.
fn confirms_true_color(reply: &[u8]) -> bool {
    let reply = String::from_utf8_lossy(reply).replace(':', ";");
    reply.starts_with("1+r524742")
        || reply.starts_with("1+r5463")
        || reply.contains("$r") && reply.contains(";1;2;3m")
}

/// Whether the reply holds the query's colour, with two digits a channel or more.
fn confirms_palette(reply: &[u8]) -> bool {
    let Some(color) = reply.strip_prefix(b"4;255;rgb:") else {
        return false;
    };
    color
        .split(|&byte| byte == b'/')
        .map(|level| level.get(..2))
        .eq([b"11", b"22", b"33"].map(|level| Some(&level[..])))
}

/// Translates the keys that rxvt, PuTTY and xterm's `modifyOtherKeys` spell in their own way.
fn to_usual_form(sequence: &[u8]) -> Vec<u8> {
    const SHIFT: u8 = b'2';
    const CTRL: u8 = b'5';
    const CTRL_SHIFT: u8 = b'6';
    let spelt = |number: &[u8], modifiers: u8, last: u8| {
        [b"\x1b[", number, &[b';', modifiers, last]].concat()
    };
    match *sequence {
        [0x1b, b'[', arrow @ b'a'..=b'd'] => spelt(b"1", SHIFT, arrow.to_ascii_uppercase()),
        [0x1b, b'O', arrow @ b'a'..=b'd'] => spelt(b"1", CTRL, arrow.to_ascii_uppercase()),
        [0x1b, b'[', b'M', ..] => sequence.into(),
        [
            0x1b,
            b'[',
            b'2',
            b'7',
            b';',
            modifiers,
            b';',
            ref code @ ..,
            b'~',
        ] => spelt(code, modifiers, b'u'),
        [0x1b, b'[', ref number @ .., b'$'] => spelt(number, SHIFT, b'~'),
        [0x1b, b'[', ref number @ .., b'^'] => spelt(number, CTRL, b'~'),
        [0x1b, b'[', ref number @ .., b'@'] => spelt(number, CTRL_SHIFT, b'~'),
        [0x1b, b'O', b'w'] => b"\x1b[F".into(),
        [0x1b, b'O', b'M'] => b"\r".into(),
        _ => sequence.into(),
    }
}

fn to_key(event: KeyEvent) -> Option<Key> {
    let code = match event.code {
        // These are the same keys as in a terminal that cannot tell them apart.
        KeyCode::Char(c @ ('[' | 'i' | 'm')) if event.modifiers == Modifiers::CONTROL => {
            return Some(Key::plain(match c {
                '[' => Code::Escape,
                'i' => Code::Tab,
                _ => Code::Enter,
            }));
        }
        KeyCode::Char(c) => Code::Char(c),
        KeyCode::Enter => Code::Enter,
        KeyCode::Tab | KeyCode::BackTab => Code::Tab,
        KeyCode::Backspace => Code::Backspace,
        KeyCode::Delete => Code::Delete,
        KeyCode::Insert => Code::Insert,
        KeyCode::Escape => Code::Escape,
        KeyCode::Up => Code::Up,
        KeyCode::Down => Code::Down,
        KeyCode::Left => Code::Left,
        KeyCode::Right => Code::Right,
        KeyCode::Home => Code::Home,
        KeyCode::End => Code::End,
        KeyCode::PageUp => Code::PageUp,
        KeyCode::PageDown => Code::PageDown,
        KeyCode::Function(number) => Code::Function(number),
        _ => return None,
    };
    let has = |modifier: Modifiers| event.modifiers.contains(modifier);
    let shift = has(Modifiers::SHIFT) && !matches!(code, Code::Char(_));
    Some(Key {
        code,
        shift,
        ctrl: has(Modifiers::CONTROL),
        alt: has(Modifiers::ALT),
    })
}

fn to_mouse(event: MouseEvent) -> Mouse {
    let action = match event.kind {
        MouseEventKind::Down(MouseButton::Left) => MouseAction::Press,
        MouseEventKind::Drag(MouseButton::Left) => MouseAction::Drag,
        MouseEventKind::Up(_) => MouseAction::Release,
        MouseEventKind::ScrollUp => MouseAction::Wheel(1),
        MouseEventKind::ScrollDown => MouseAction::Wheel(-1),
        _ => MouseAction::Move,
    };
    Mouse {
        action,
        position: Position::new(event.column, event.row),
    }
}
