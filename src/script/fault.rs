//! An error on its way out of Rhai, before it has a place.

use rhai::{Dynamic, EvalAltResult, Position};

use super::diagnostic::{Diagnostic, Place};
use crate::document::Source;
use crate::words::{self, nearest};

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

    pub fn at_offset(self, script: &Source, offset: usize) -> Diagnostic {
        let (line, column) = words::place_of(&script.text, offset);
        let text = script.text.split('\n').nth(line).unwrap_or_default().into();
        let place = Some(Place {
            line: line + 1,
            column: column + 1,
            text,
        });
        Diagnostic {
            file: script.origin.name(),
            place,
            message: self.message,
            hint: self.hint,
        }
    }
}

impl From<Fault> for Box<EvalAltResult> {
    fn from(fault: Fault) -> Self {
        EvalAltResult::ErrorRuntime(Dynamic::from(fault), Position::NONE).into()
    }
}

/// The byte offset of one of Rhai's positions.
pub fn offset_at(script: &Source, position: Position) -> usize {
    let from_zero = |count: Option<usize>| count.unwrap_or(1).saturating_sub(1);
    words::offset_of(
        &script.text,
        (from_zero(position.line()), from_zero(position.position())),
    )
}
