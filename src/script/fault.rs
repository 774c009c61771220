//! An error on its way out of Rhai, before it has a place.

use rhai::{Dynamic, EvalAltResult, NativeCallContext, Position};

use super::tokens;
use crate::document::Source;
use crate::scene::{Diagnostic, Severity};
use crate::text::{self, nearest};

/// A place in one of a run's files, which are known by their index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Spot {
    pub file: usize,
    pub position: Position,
}

impl Spot {
    pub fn of_call(context: &NativeCallContext) -> Self {
        Self {
            file: file_index(context.call_source()),
            position: context.call_position(),
        }
    }
}

/// Rhai carries a file's index as the name of its source.
pub fn file_index(source: Option<&str>) -> usize {
    source.and_then(|index| index.parse().ok()).unwrap_or(0)
}

#[derive(Clone, Debug)]
pub struct Fault {
    message: String,
    hint: Option<String>,
}

impl Fault {
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            hint: None,
        }
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self {
            hint: Some(hint.into()),
            ..self
        }
    }

    pub fn maybe_hint(self, hint: Option<String>) -> Self {
        Self { hint, ..self }
    }

    pub fn or_hint(self, hint: &str) -> Self {
        if self.hint.is_some() {
            self
        } else {
            self.hint(hint)
        }
    }

    /// Names the nearest of the `known`, or failing that lists them if they are few.
    pub fn unknown<'a>(kind: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Self {
        let known: Vec<&str> = known.collect();
        let near =
            nearest(name, known.iter().copied()).map(|near| format!("did you mean `{near}`?"));
        let list = || {
            (1..=20)
                .contains(&known.len())
                .then(|| format!("there are: {}", known.join(", ")))
        };
        Self {
            message: format!("unknown {kind} `{name}`"),
            hint: near.or_else(list),
        }
    }

    pub fn at(self, place: Position) -> Box<EvalAltResult> {
        EvalAltResult::ErrorRuntime(Dynamic::from(self), place).into()
    }

    pub fn into_warning(self, scripts: &[Source], spot: Spot) -> Diagnostic {
        Diagnostic {
            severity: Severity::Warning,
            ..self.into_error(scripts, spot)
        }
    }

    pub fn into_error(self, scripts: &[Source], spot: Spot) -> Diagnostic {
        let script = &scripts[spot.file];
        self.at_offset(script, offset_at(script, spot.position))
    }

    pub fn at_offset(self, script: &Source, offset: usize) -> Diagnostic {
        // Rhai reports only where a thing starts, so the range is the token that starts there.
        let length = tokens::scan(&script.text[offset..])
            .next()
            .map_or(0, |token| token.end());
        Diagnostic {
            hint: self.hint,
            ..Diagnostic::at(script, offset..offset + length, self.message)
        }
    }
}

impl From<Fault> for Box<EvalAltResult> {
    fn from(fault: Fault) -> Self {
        fault.at(Position::NONE)
    }
}

/// The byte offset of one of Rhai's positions.
pub fn offset_at(script: &Source, position: Position) -> usize {
    let from_zero = |count: Option<usize>| count.unwrap_or(1).saturating_sub(1);
    text::offset_of(
        &script.text,
        (from_zero(position.line()), from_zero(position.position())),
    )
}

/// The inverse of [`offset_at`], for each of some offsets in rising order.
pub fn positions_at(text: &str, offsets: impl IntoIterator<Item = usize>) -> Vec<Position> {
    let (mut line, mut column, mut passed) = (1u16, 1u16, 0);
    let advance = |offset: usize| {
        for c in text[std::mem::replace(&mut passed, offset)..offset].chars() {
            (line, column) = if c == '\n' {
                (line.saturating_add(1), 1)
            } else {
                (line, column.saturating_add(1))
            };
        }
        Position::new(line, column)
    };
    offsets.into_iter().map(advance).collect()
}
