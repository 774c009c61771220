//! What a whole sequence from the terminal means. termina knows most of them.

use std::time::Instant;

use ratatui::layout::Position;
use termina::escape::csi::{Csi, Cursor, Device};
use termina::event::{KeyCode, KeyEvent, Modifiers, MouseButton, MouseEvent, MouseEventKind};

use super::{Code, Event, Key, Mouse, MouseAction, Reply};

pub fn translate(event: termina::Event) -> Option<Event> {
    match event {
        termina::Event::Key(key) => to_key(key).map(Event::Key),
        termina::Event::Mouse(mouse) => Some(Event::Mouse(to_mouse(mouse))),
        termina::Event::Paste(text) => Some(Event::Paste(text)),
        termina::Event::Csi(Csi::Device(Device::DeviceAttributes(_))) => {
            Some(Event::Reply(Reply::Mark(0, Instant::now())))
        }
        termina::Event::Csi(Csi::Cursor(Cursor::ActivePositionReport { col, .. })) => {
            Some(Event::Reply(Reply::GlyphWidth(col.get() - 1)))
        }
        _ => None,
    }
}

fn to_key(event: KeyEvent) -> Option<Key> {
    let code = match event.code {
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
        place: Position::new(event.column, event.row),
    }
}
