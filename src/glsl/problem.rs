//! A message about a shader, and the part of the text that it points at.

use std::ops::Range;

use crate::text::nearest;

/// Some bytes of one of a shader's files. The shader itself is file 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(file: u32, range: Range<usize>) -> Self {
        Self {
            file,
            start: range.start as u32,
            end: range.end as u32,
        }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Reaches to the end of `last`, unless a macro or an include has put that somewhere else.
    pub fn to(self, last: Self) -> Self {
        let follows = last.file == self.file && last.end > self.end;
        Self {
            end: if follows { last.end } else { self.end },
            ..self
        }
    }

    /// The empty span just after this one.
    pub fn after(self) -> Self {
        Self {
            start: self.end,
            ..self
        }
    }

    pub fn contains(self, other: Self) -> bool {
        self.file == other.file && self.start <= other.start && other.end <= self.end
    }

    pub fn problem(self, message: impl Into<String>) -> Problem {
        Problem {
            span: self,
            message: message.into(),
            hint: None,
        }
    }
}

/// An error or a warning.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub span: Span,
    pub message: String,
    pub hint: Option<String>,
}

pub type Result<T> = std::result::Result<T, Problem>;

impl Problem {
    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self {
            hint: Some(hint.into()),
            ..self
        }
    }

    /// Adds a hint, if there is one to add and the problem has none yet.
    pub fn or_hint(self, hint: Option<impl Into<String>>) -> Self {
        Self {
            hint: self.hint.or(hint.map(Into::into)),
            ..self
        }
    }

    /// Names the one of `known` that `name` may be a typo for.
    pub fn suggest<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let near = nearest(name, known.into_iter());
        self.or_hint(near.map(|near| format!("did you mean `{near}`?")))
    }
}
