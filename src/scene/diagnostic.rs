//! An error or a warning about a file: where it is, what is wrong, and what to write instead.

use std::fmt;
use std::ops::Range;

use crate::document::{OpenError, Source};
use crate::text::{Columns, line_around, position_of, printable, shorten};

/// A position in a file. Lines and columns count from 1, and a column is a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

/// The part of a file that a message is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    pub range: Range<Position>,
    /// The whole line on which the range starts.
    pub line_text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The file gives no scene.
    Error,
    /// The file gives a scene, but probably not the one that was meant.
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub file: String,
    /// This is `None` where the message is about the whole file. The box keeps every `Result` small.
    pub location: Option<Box<Location>>,
    pub message: String,
    pub hint: Option<String>,
}

impl Diagnostic {
    /// Makes an error about a whole file.
    pub fn about(file: &str, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            file: file.into(),
            location: None,
            message: message.into(),
            hint: None,
        }
    }

    /// Makes an error about a range of bytes in `source`.
    pub fn at(source: &Source, bytes: Range<usize>, message: impl Into<String>) -> Self {
        let position = |offset: usize| {
            let (line, column) = position_of(&source.text, offset);
            Position {
                line: line + 1,
                column: column + 1,
            }
        };
        Self {
            location: Some(Box::new(Location {
                range: position(bytes.start)..position(bytes.end),
                line_text: source.text[line_around(&source.text, bytes.start)].into(),
            })),
            ..Self::about(&source.origin.name(), message)
        }
    }

    pub fn start(&self) -> Option<Position> {
        self.location.as_ref().map(|location| location.range.start)
    }

    /// Returns `path:line:column: message`.
    pub fn headline(&self) -> String {
        let mut file = self.file.clone();
        if let Some(Position { line, column }) = self.start() {
            file += &format!(":{line}:{column}");
        }
        let label = match self.severity {
            Severity::Error => "",
            Severity::Warning => "warning: ",
        };
        let message = shorten(&format!("{label}{}", self.message), 400);
        printable(&format!("{file}: {message}"))
    }

    /// Returns the line, cut to `width` around the problem, and the caret that goes under it.
    pub fn excerpt(&self, width: usize) -> Option<[String; 2]> {
        let Location { range, line_text } = self.location.as_deref()?;
        if line_text.trim().is_empty() {
            return None;
        }
        let chars: Vec<char> = printable(line_text).chars().collect();
        let column = (range.start.column - 1).min(chars.len());
        let start = if column + 8 > width {
            column.saturating_sub(width / 2)
        } else {
            0
        };
        let before: String = chars[start..column].iter().collect();
        Some([
            chars[start..].iter().take(width).collect(),
            " ".repeat(before.columns()) + "^",
        ])
    }

    pub fn hint_line(&self) -> Option<String> {
        self.hint
            .as_ref()
            .map(|hint| printable(&format!("hint: {}", shorten(hint, 400))))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.headline())?;
        for line in self.excerpt(120).iter().flatten() {
            write!(f, "\n  {line}")?;
        }
        self.hint_line()
            .map_or(Ok(()), |hint| write!(f, "\n{hint}"))
    }
}

impl From<OpenError> for Diagnostic {
    fn from(error: OpenError) -> Self {
        Self::about(&error.origin.name(), error.reason())
    }
}

impl std::error::Error for Diagnostic {}
